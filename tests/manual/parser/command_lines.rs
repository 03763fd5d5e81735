//! Every `evenload` command in the manual is one that the parser accepts, even if no test can run it.

use clap::Parser;

use super::commands;
use super::pages::Page;

/// The calls of `evenload` in a line of shell, each from the program's name to its last argument.
fn calls(line: &str) -> Vec<Vec<String>> {
    static NAMES: std::sync::LazyLock<Vec<String>> =
        std::sync::LazyLock::new(|| commands().iter().map(|command| command.get_name().to_owned()).collect());
    let line = line.split("<<'EOF'").next().unwrap().replace("\\\n", " ").replace("; ", " ; ");
    let words = shlex::split(&line).unwrap_or_else(|| panic!("a quote is not closed in {line:?}"));
    let is_operator =
        |word: &String| ["|", "||", "&", "&&", ";", "<", ">", ">>", "2>", "2>&1"].contains(&&**word);
    let call = |words: &[String]| {
        // After another program, such as `kubectl exec`, the word may also be the name of a user or a package.
        let start = (0..words.len()).find(|&at| {
            words[at].rsplit('/').next() == Some("evenload")
                && !words[at].contains('=')
                && words.get(at + 1).is_some_and(|next| at == 0 || NAMES.contains(next))
        })?;
        let appended = (words[0] == "xargs").then(|| "argument".to_owned());
        Some(words[start..].iter().cloned().chain(appended).collect())
    };
    words.split(is_operator).filter_map(call).collect()
}

fn fault(call: &[String]) -> Option<String> {
    let error = crate::Cli::try_parse_from(call).err().filter(clap::Error::use_stderr)?;
    Some(format!("{}\n{error}", call.join(" ")))
}

#[test]
fn every_command_line_in_the_manual_parses() {
    let (mut count, mut faults) = (0, Vec::new());
    for page in Page::all() {
        let examples = page.blocks.iter().flat_map(|block| block.examples());
        for call in examples.filter(|it| it.command.contains("evenload")).flat_map(|it| calls(&it.command)) {
            count += 1;
            faults.extend(fault(&call).map(|fault| format!("{}: {fault}", page.path.display())));
        }
    }
    assert!(count > 100 && faults.is_empty(), "of {count}:\n{}", faults.join("\n"));
}

#[test]
fn a_wrong_command_line_is_found_wherever_it_stands() {
    for line in [
        "evenload slove jobs.txt",
        "bin/evenload run --methods bnb",
        "echo 1 2 | evenload solve - \\\n --machine 2 > out",
        "sudo -u evenload evenload campaign lst",
    ] {
        assert!(matches!(&calls(line)[..], [call] if fault(call).is_some()), "{line}");
    }
    assert!(calls("cargo install evenload --locked  # evenload run").is_empty());
}
