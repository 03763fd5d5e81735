//! Lists the migrations, so that each file in `migrations/` is compiled in with no list to keep.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=../migrations");
    let mut list = String::new();
    for entry in fs::read_dir("../migrations")? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let Some(stem) = name.strip_suffix(".sql") else { continue };
        let (version, words) = stem.split_once('_').ok_or("a migration is named like 0001_store.sql")?;
        let (version, sql) = (version.parse::<i64>()?, fs::read_to_string(&path)?);
        writeln!(list, "({version}, {:?}, {sql:?}),", words.replace('_', " "))?;
    }
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("migrations.rs"), format!("&[{list}]"))?)
}
