//! The file, who is given which task, and the pin.

use evenload_proto::v1;

use super::{BEST, POOR, declare, says, study};
use crate::support::{Puppet, Site, block_on, honest_report, wait_until};

#[test]
fn a_bad_file_is_refused_with_its_line_and_cause() {
    let site = Site::closed();
    declare(&site, &[]);
    let entry = |name: &str, rest: &str| format!("\n[solvers.{name}]\nversion = '1'\n{rest}");
    let cases = [
        (entry("mine", "command = 'a b'\nobjective = 'range'"), "line 4: invalid type: string"),
        (entry("mine", "command = ['true']\nobjectve = 'range'"), "line 5: unknown field `objectve`"),
        (entry("mine", "command = ['true']"), "line 2: solver \"mine\": missing field `objective`"),
        (
            entry("mine", "command = ['true']\nobjective = 'bnb'"),
            "line 2: solver \"mine\": the objective \"bnb\" is not one of",
        ),
        (
            entry("mine", "command = ['true', '{secs}']\nobjective = 'range'"),
            "line 2: solver \"mine\": {secs} is not a placeholder",
        ),
        (entry("mine", "command = []\nobjective = 'range'"), "line 2: solver \"mine\": the command must be"),
        (
            entry("mine", "command = ['true']\nobjective = 'range'\ninput = 'lp'"),
            "line 2: solver \"mine\": the input lp needs",
        ),
        (
            entry("MILP", "command = ['true']\nobjective = 'range'"),
            "line 2: solver \"MILP\": \"MILP\" is a built-in method",
        ),
        (
            entry("mine", "command = ['true']\nobjective = 'range'\nsignal_at_limit = 'KILL'"),
            "line 2: solver \"mine\": the signal \"KILL\" is not one of SIGTERM,",
        ),
        (
            entry("mine", "command = ['true']\nobjective = 'range'\nversion_command = []"),
            "line 2: solver \"mine\": the version command must be a program",
        ),
        (
            entry("mine", "command = ['true']\nobjective = 'range'\nversion_command = ['echo', '{seed}']"),
            "line 2: solver \"mine\": the version command can have no placeholder but {here}",
        ),
        (
            "[solvers.mine]\ncommand = ['true']\nobjective = 'range'".to_owned(),
            "line 1: solver \"mine\": it needs `version`",
        ),
        (entry("'a,b'", "command = ['true']\nobjective = 'range'"), "line 2: solver \"a,b\": the name"),
    ];
    let solve = ["solve", "one.jsonl", "--solvers", "solvers.toml", "--method", "mine"];
    for (text, message) in cases {
        site.write("solvers.toml", text);
        let error = site.fails(2, &solve);
        assert!(error.contains(&format!("solvers.toml: {message}")), "{error}");
    }
    site.write("solvers.toml", entry("mine", "command = ['sh mine.sh']\nobjective = 'range'"));
    assert!(site.fails(2, &solve).contains("no shell splits it"));
    assert!(site.fails(2, &study(&["run"], "mien", &[])).contains("bnb-makespan, mine"));
}

#[test]
fn a_worker_gets_only_what_it_offers_and_status_says_what_waits() {
    let site = Site::new();
    declare(&site, &[("mine", &says(BEST))]);
    site.ok(&study(&["campaign", "create"], "mine,bnb", &["--repeats", "2"]));
    let coordinator = site.coordinator(&[]);
    // It speaks as a worker of the first release does.
    let released = Puppet::join(&site, &coordinator);
    let [task]: [v1::Task; 1] = released.lease(10).try_into().unwrap();
    assert_eq!((&*task.method, task.seed), ("bnb", 0));
    released.report(honest_report(&task));
    assert_eq!(block_on(released.ask(10, 0.2)).unwrap(), []);
    let status = || site.ok(&["campaign", "status", "study"]);
    assert!(status().contains("No worker offers bnb with a seed, for which 1 task waits."), "{}", status());

    site.write("mine.sh", says(POOR));
    let _changed = site.worker(&coordinator, &["--solvers", "solvers.toml"]);
    site.wait_for_count("results", 2);
    assert!(
        status().contains("No worker offers mine 1, for which 2 tasks wait. The worker on"),
        "{}",
        status()
    );

    site.write("mine.sh", says(BEST));
    let _same = site.worker(&coordinator, &["--solvers", "solvers.toml"]);
    site.wait_until_finished();
    assert_eq!(
        site.rows("SELECT seed, makespan FROM results WHERE method = 'mine' ORDER BY 1"),
        ["0|10", "1|10"]
    );

    // The workers that offer it describe it, once they agree.
    wait_until("one definition to be offered", || site.count("workers WHERE 'mine' = ANY (solvers)") == 1);
    site.ok(&["campaign", "create", "second", "--instances", "one.jsonl", "--methods", "mine"]);
    site.wait_until_finished();
    assert_eq!(site.count("(SELECT DISTINCT digest FROM solvers) digests"), 1);
}

#[test]
fn a_changed_solver_cannot_resume_a_campaign() {
    let site = Site::new();
    declare(&site, &[("mine", &says(BEST))]);
    let (run, file) =
        (study(&["run"], "mine", &[]), std::fs::read_to_string(site.path("solvers.toml")).unwrap());
    site.ok(&run);
    site.ok(&run);
    site.write("solvers.toml", file.replace("\"1\"", "\"2\""));
    assert!(site.fails(2, &run).contains("the version of solver mine is pinned as 1, not 2"));
    site.write("solvers.toml", file.replace("{seed}", "7"));
    assert!(site.fails(2, &run).contains("the definition of solver mine is pinned as"));
    declare(&site, &[("mine", &says(POOR))]);
    assert!(site.fails(2, &run).contains("the definition of solver mine is pinned as"));
}

#[test]
fn a_script_that_changes_during_a_run_gives_no_result() {
    let site = Site::new();
    declare(&site, &[("mine", &format!("{}; echo >> \"$0\"", says(BEST)))]);
    assert!(site.fails(1, &study(&["run"], "mine", &[])).contains("mine.sh has changed since it was pinned"));
    assert_eq!(site.count("results"), 0);
}
