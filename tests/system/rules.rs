//! Campaigns on instances with rules.

use crate::life::words;
use crate::support::{Puppet, Site, block_on};

/// The same jobs under different rules, with the least ranges 0, 4, 6 and none.
const INSTANCES: &str = r#"{"name": "free", "machines": 2, "processing_times": [9, 4, 3, 2]}
{"name": "two", "machines": 2, "processing_times": [9, 4, 3, 2], "max_jobs": 2}
{"name": "apart", "processing_times": [9, 4, 3, 2], "pinned": [null, 0, 1, null], "start_loads": [1, 1], "machine_names": ["<a>", "b"]}
{"name": "none", "machines": 2, "processing_times": [9, 4, 3, 2], "max_jobs": 1}
"#;

#[test]
fn rules_are_part_of_an_instance_in_the_views_and_in_an_archive() {
    let site = Site::new();
    site.write("all.jsonl", INSTANCES);
    site.ok(&words("run --name c --instances all.jsonl --methods milp,bnb-range"));
    site.ok(&words("campaign export c c.zip"));
    site.ok(&words("verify c.zip"));
    site.ok(&words("campaign import c.zip --name copy"));
    for campaign in ["c", "copy"] {
        let rows = site.rows(&format!(
            "SELECT instance, range, certified, infeasible FROM results
             WHERE campaign = '{campaign}' AND method = 'bnb-range' ORDER BY 1"
        ));
        assert_eq!(rows, ["apart|6|t|f", "free|0|t|f", "none||f|t", "two|4|t|f"]);
        site.ok(&["verify", "--campaign", campaign]);
    }
    assert_eq!(site.count("contradictions"), 0);
    assert_eq!(
        site.rows("SELECT verdict, count(*) FROM verdicts WHERE method = 'milp' GROUP BY 1"),
        ["confirmed|6"]
    );
    assert_eq!(
        site.rows("SELECT DISTINCT rules FROM instances WHERE instance = 'two'"),
        [r#"{"max_jobs": 2}"#]
    );

    let shown = site.ok(&words("show copy apart"));
    for part in ["Rules: 2 pinned jobs, 2 starting loads", "machine <a>", "starting load (1)"] {
        assert!(shown.contains(part), "{shown}");
    }
    assert!(site.ok(&words("show c none")).contains("no schedule keeps the rules"));
    for format in ["text", "html", "json", "latex"] {
        site.ok(&["report", "c", "--statistics", "--format", format]);
    }
}

#[test]
fn a_worker_that_knows_no_rules_gets_only_the_plain_instance() {
    let site = Site::new();
    site.campaign("c", INSTANCES, "bnb", "60s");
    let coordinator = site.coordinator(&[]);
    let puppet = Puppet::join(&site, &coordinator);
    let tasks = puppet.lease(10);
    assert!(tasks.len() == 1 && tasks[0].instance.as_ref().unwrap().rules.is_none());
    assert_eq!(block_on(puppet.ask(10, 0.1)).unwrap(), []);
    puppet.leave();
    let _worker = site.worker(&coordinator, &[]);
    site.wait_until_finished();
}

#[test]
fn a_declared_solver_gets_rules_only_if_it_says_that_it_keeps_them() {
    let site = Site::new();
    site.write("two.jsonl", INSTANCES.lines().nth(1).unwrap());
    site.write("s.sh", "cat\necho '{\"assignment\": [0, 1, 1, 1]}'");
    let declaration =
        "[solvers.s]\ncommand = [\"sh\", \"{here}/s.sh\"]\nobjective = \"range\"\nversion = \"1\"\n";
    site.write("s.toml", declaration);
    let run = words("run --name c --instances two.jsonl --solvers s.toml --methods s");
    for command in [&run, &words("solve two.jsonl --solvers s.toml --method s")] {
        assert!(site.fails(2, command).contains("rules = true"));
    }
    assert_eq!(site.count("campaigns"), 0);

    site.write("s.toml", format!("{declaration}rules = true\n"));
    site.ok(&run);
    assert_eq!(site.rows("SELECT status, fault FROM results"), ["no_solution|bad_answer"]);
    assert!(site.ok(&words("log c two s")).contains(r#""max_jobs":2"#));
}

#[test]
fn a_campaign_that_would_drop_a_rule_is_refused() {
    let site = Site::new();
    site.write("all.jsonl", INSTANCES);
    for (flags, cause) in
        [("--instances all.jsonl --resumable", "cannot be resumed"), ("--equal-counts", "is a stored set")]
    {
        assert!(site.fails(2, &words(&format!("campaign create c --methods bnb {flags}"))).contains(cause));
    }
    assert_eq!(site.count("campaigns"), 0);
}
