//! The LaTeX compiles in one pass and fits its pages, whatever the names in it.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::support::Site;

const NAME: &str = r#"50%_a&b $#{}~^\input <|>"` é ß Ł þ 漢 -- [x]"#;

#[track_caller]
fn assert_compiles(site: &Site, arguments: &[&str]) {
    site.write("report.tex", site.ok(&[arguments, &["--format", "latex"]].concat()));
    let _ = fs::remove_file(site.path("report.aux"));
    compile(site);
    if arguments[0] == "report" {
        site.ok(&[arguments, &["--latex", "."]].concat());
        // The labels are for a paper that refers to them, and would ask for a second pass.
        compile_once(site);
        compile(site);
    }
}

fn compile_once(site: &Site) -> bool {
    let mut pdflatex = Command::new("pdflatex");
    pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "report.tex"]);
    pdflatex.current_dir(site.path("")).output().expect("pdflatex is installed").status.success()
}

#[track_caller]
fn compile(site: &Site) {
    let has_succeeded = compile_once(site);
    let log = String::from_utf8_lossy(&fs::read(site.path("report.log")).unwrap()).into_owned();
    assert!(
        has_succeeded && ["Overfull", "Missing character", "Rerun"].iter().all(|flaw| !log.contains(flaw)),
        "{log}"
    );
}

#[test]
fn awkward_names_compile() {
    let site = Site::new();
    let instance = |dataset: &str| json!({"name": dataset, "dataset": dataset, NAME: dataset, "machines": 3, "processing_times": [4, 5, 6, 7]});
    let path =
        site.write("odd.jsonl", format!("{}\n{}\n{}", instance(NAME), instance("[1em]"), instance("*")));
    site.ok(&["run", "--name", NAME, "--instances", &path]);
    assert_compiles(&site, &["report", NAME]);
    assert_compiles(&site, &["report", NAME, "--by", "machines", "--by", NAME]);
    assert_compiles(&site, &["compare", NAME, NAME]);
}

#[test]
fn the_widest_and_longest_tables_fit() {
    let site = Site::new();
    let methods = "milp,miq1,miq2,bnb,bnb-range,bnb-makespan";
    site.ok(&["run", "--name", "all", "--per-cell", "1", "--methods", "bnb", "--time-limit", "1s"]);
    site.ok(&["campaign", "create", "queued", "--per-cell", "1", "--methods", methods]);
    assert_compiles(&site, &["report", "all", "--published"]);
    assert_compiles(&site, &["report", "queued", "--published"]);
}
