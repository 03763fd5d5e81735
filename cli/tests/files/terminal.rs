//! How the commands behave in a pipeline and in a shell.

use std::process::Command;

use crate::{SMALL_OPTIMA, evenload, run, stdout};

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    for (arguments, file) in [
        ("generate", None),
        ("completions bash", None),
        ("solve --json", Some(SMALL_OPTIMA)),
        ("solve --format csv", Some(SMALL_OPTIMA)),
        ("export-model --method milp --instance small-0", Some(SMALL_OPTIMA)),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = evenload(arguments).args(file).stdout(writer).output().unwrap();
        let is_quiet = String::from_utf8_lossy(&output.stderr).lines().all(|line| line.starts_with("note: "));
        assert!(output.status.success() && is_quiet, "{arguments}: {output:?}");
    }
}

#[test]
fn there_is_no_progress_bar_without_a_terminal() {
    let output = run("solve - --method miq1 --machines 3", "28 38 35 50 23 40 94 87");
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

/// The commands that `--help` lists.
fn commands() -> Vec<String> {
    let help = stdout("--help", "");
    let list =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names =
        list.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next());
    names.filter(|&name| name != "help").map(str::to_owned).collect()
}

#[test]
fn every_command_has_examples_in_its_help() {
    assert!(commands().len() > 5);
    for command in commands() {
        assert!(stdout(&format!("{command} --help"), "").contains("Example"), "{command}");
    }
}

#[test]
fn bash_completes_a_flags_values() {
    let script = stdout("completions bash", "")
        + "\nCOMP_WORDS=(evenload solve --objective ma); COMP_CWORD=3; _evenload evenload ma --objective; echo ${COMPREPLY[*]}";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, script).unwrap();
    let output = Command::new("bash").arg(file.path()).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "makespan\n");
}
