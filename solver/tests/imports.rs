//! The imports of `bnb` point one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module's path below `bnb`.
type Module = Vec<String>;

/// For each module, the ones beside it or above it that it or its own modules use.
type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// Adds the modules at `path` and below, each with its source.
fn read(path: &Path, module: Module, sources: &mut BTreeMap<Module, String>) {
    if path.is_file() {
        let source = fs::read_to_string(path).unwrap();
        sources.insert(module, source.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned());
        return;
    }
    for path in fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()) {
        match path.file_stem().unwrap().to_str().unwrap() {
            "tests" => {}
            "mod" => read(&path, module.clone(), sources),
            name => read(&path, [&module[..], &[name.to_owned()]].concat(), sources),
        }
    }
}

/// The paths that `text` starts with: one, or one for each entry in braces.
fn paths(text: &str) -> Vec<Module> {
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_' && c != ':').unwrap_or(text.len());
    let stem = || text[..end].split("::").filter(|name| !name.is_empty()).map(str::to_owned);
    match text[end..].strip_prefix('{').and_then(|rest| rest.split_once('}')) {
        Some((entries, _)) => {
            let entries = entries.split(',').map(str::trim).filter(|entry| !entry.is_empty());
            entries.flat_map(paths).map(|path| stem().chain(path).collect()).collect()
        }
        None => vec![stem().collect()],
    }
}

fn imports(sources: &BTreeMap<Module, String>) -> Imports {
    let mut imports = Imports::new();
    for (module, source) in sources.iter().filter(|(module, _)| !module.is_empty()) {
        // A module uses those within it, so none of them may use an item of its own.
        imports.entry(module[..module.len() - 1].to_vec()).or_default().insert(module.clone());
        for (prefix, base) in [("crate::bnb::", &[][..]), ("super::", &module[..module.len() - 1])] {
            let uses = source.split(prefix).skip(1).filter(|rest| !rest.starts_with('*'));
            for mut used in uses.flat_map(paths).map(|path| [base, &path].concat()) {
                while !sources.contains_key(&used) {
                    used.pop();
                }
                let shared = module.iter().zip(&used).take_while(|(a, b)| a == b).count();
                let beside = |path: &Module| path[..path.len().min(shared + 1)].to_vec();
                imports.entry(beside(module)).or_default().insert(beside(&used));
            }
        }
    }
    imports
}

/// The modules that are in a circle, or lead to one.
fn circling(mut imports: Imports) -> Vec<String> {
    while let Some((leaf, _)) =
        imports.iter().find(|(_, used)| !used.iter().any(|it| imports.contains_key(it)))
    {
        imports.remove(&leaf.clone());
    }
    imports.keys().map(|module| module.join("::")).collect()
}

#[test]
fn no_modules_of_bnb_import_each_other_in_a_circle() {
    let mut sources = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/bnb"), Vec::new(), &mut sources);
    assert_eq!(circling(imports(&sources)), [""; 0]);

    for (module, planted) in [
        ("price/relaxation/case", "use super::{master, rows::Rows};"),
        ("price/relaxation/rows", "use crate::bnb::price::tree::Forest;"),
        ("price/dives", "use super::outline;"),
    ] {
        let mut sources = sources.clone();
        sources.get_mut(&module.split('/').map(str::to_owned).collect::<Module>()).unwrap().push_str(planted);
        assert!(!circling(imports(&sources)).is_empty(), "{planted} in {module} is not noticed");
    }
}
