//! Declared solvers. Most here are shell scripts, so that they start at once.

mod answers;
mod containment;
mod declaring;
mod figures;
mod late;
mod outages;
mod output;
mod signals;
mod study;
mod sweeps;

use serde_json::Value;

use crate::support::{CHECKOUT, Site, instances};

/// Its least makespan is 10, which is above the level bound of 9.
const TIMES: [u64; 4] = [7, 5, 5, 1];
/// Schedules of makespan 10, 12 and 18.
const BEST: &str = r#""assignment": [0, 1, 1, 0]"#;
const POOR: &str = r#""assignment": [0, 0, 1, 1]"#;
const WORST: &str = r#""assignment": [0, 0, 0, 0]"#;

/// The shell command that prints a report with these fields.
fn says(fields: &str) -> String {
    format!("echo '{{{fields}}}'")
}

/// Writes `solvers.toml`, with a makespan solver for each name and script. A script gets the instance, the
/// seconds, the seed and the site's folder as its arguments.
fn declare(site: &Site, solvers: &[(&str, &str)]) {
    let entry = |(name, script): &(&str, &str)| {
        site.write(&format!("{name}.sh"), script);
        let command =
            format!(r#"["sh", "{{here}}/{name}.sh", "{{instance}}", "{{seconds}}", "{{seed}}", "{{here}}"]"#);
        format!("[solvers.{name}]\ncommand = {command}\nobjective = \"makespan\"\nversion = \"1\"\n")
    };
    site.write("solvers.toml", solvers.iter().map(entry).collect::<String>());
    site.write("one.jsonl", instances::line("one", 2, &TIMES));
}

/// Adds `line` to each solver of `solvers.toml`.
fn add_to_declarations(site: &Site, line: &str) {
    let file = std::fs::read_to_string(site.path("solvers.toml")).unwrap();
    site.write("solvers.toml", file.replace("\nobjective", &format!("\n{line}\nobjective")));
}

/// The line of JSON and the warnings of a solve.
fn solve(site: &Site, instance: &str, solvers: &str, method: &str, limit: &str) -> (Value, String) {
    let output = site.exits(
        0,
        &["solve", instance, "--solvers", solvers, "--method", method, "--time-limit", limit, "--json"],
    );
    (serde_json::from_slice(&output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

fn input(name: &str) -> String {
    format!("{CHECKOUT}/tests/system/solvers/inputs/{name}")
}

/// As [`solve`], with a solver of the folder `inputs`. The least makespan of its instance is 13.
fn solve_input(method: &str, limit: &str) -> (Value, String) {
    solve(&Site::closed(), &input("five.json"), &input("solvers.toml"), method, limit)
}

/// The flags of a campaign of `methods` on the one instance.
fn study<'a>(command: &[&'a str], methods: &'a str, more: &[&'a str]) -> Vec<&'a str> {
    let settings =
        ["--name", "study", "--instances", "one.jsonl", "--solvers", "solvers.toml", "--methods", methods];
    [command, &settings, more].concat()
}
