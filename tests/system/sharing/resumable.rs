//! `--resumable` campaigns.

use nix::sys::signal::Signal;
use serde_json::json;

use super::{assert_proved, create};
use crate::life::{publish, words};
use crate::support::instances::{LONG_COVER, LONG_TREE, endless, line, tiny};
use crate::support::{Puppet, Site, block_on, honest_report, send, wait_until};

#[test]
fn a_solve_goes_on_after_its_worker_is_stopped_and_after_the_next_is_killed() {
    for long in [LONG_TREE, LONG_COVER] {
        let site = Site::new();
        let coordinator = site.coordinator(&["--lease", "3s"]);
        create(&site, &long.line(), "--resumable --time-limit 1h");
        let mut worker = site.worker(&coordinator, &["--grace", "10ms"]);
        let mut parts = 1;
        for signal in [Signal::SIGTERM, Signal::SIGKILL] {
            let has_begun = format!("store.solves WHERE parts >= {parts}");
            wait_until("a part, or the result", || site.count(&has_begun) + site.count("results") > 0);
            worker.signal(signal);
            wait_until("the worker to end", || !worker.is_running());
            parts += site.count("store.solves");
            worker.restart();
        }
        assert_proved(&site, long);
        assert_eq!(site.count("results WHERE parts > 1 AND solvers = 1"), usize::from(parts > 1));
        assert!(site.ok(&["report", "c"]).contains("the sum of its parts"));
    }
}

#[test]
fn the_time_limit_is_for_all_parts_together_and_a_follow_up_goes_on_from_them() {
    let site = Site::new();
    let mut coordinator = site.coordinator(&[]);
    create(&site, &endless(1), "--resumable --time-limit 1h");
    let mut worker = site.worker(&coordinator, &["--grace", "10ms"]);
    site.wait_for_count("store.solves WHERE seconds > 2", 1);
    worker.signal(Signal::SIGTERM);
    assert_eq!(worker.exit_code(), 0);

    let spent = site.number("SELECT seconds FROM solves");
    let puppet = Puppet::join(&site, &coordinator);
    let task = puppet.lease_resumable();
    assert!(task.continued && (task.time_limit_seconds - (3600.0 - spent)).abs() < 1e-6, "{task:?}");
    puppet.leave();

    let limit = spent.ceil() + 1.0;
    site.sql(&format!("UPDATE store.campaigns SET time_limit_seconds = {limit}"));
    coordinator.restart();
    worker.restart();
    site.wait_until_finished();
    assert_eq!(
        site.count(&format!("results WHERE status = 'feasible' AND parts = 2 AND seconds >= {limit}")),
        1
    );

    let refusal = site.fails(2, &words(&format!("campaign create same --from c --time-limit {limit}s")));
    assert!(refusal.contains("its time limit is for both together"), "{refusal}");
    site.ok(&words(&format!("campaign create later --from c --time-limit {}s", limit + 2.0)));
    site.wait_until_finished();
    let is_continued = "results a, results b WHERE (a.campaign, b.campaign, b.parts) = ('c', 'later', 3)
                        AND b.makespan <= a.makespan AND b.bound >= a.bound AND b.seconds > a.seconds";
    assert_eq!(site.count(is_continued), 1);

    publish(&site, "c");
    let other = Site::new();
    other.ok(&["campaign", "import", site.path("published.zip").to_str().unwrap()]);
    let kept = "SELECT resumable, spread, parts, solvers FROM results JOIN campaigns USING (campaign) WHERE campaign = 'c'";
    assert_eq!(other.rows(kept), ["t|1|2|1"]);
}

#[test]
fn a_solver_that_hangs_is_replaced_and_its_solve_goes_on() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    create(&site, &endless(1), "--resumable --time-limit 1h");
    let worker = site.worker(&coordinator, &[]);
    site.wait_for_count("store.solves", 1);
    send(worker.busy_solver(), Signal::SIGSTOP);
    site.wait_for_count("store.solves WHERE parts = 2", 1);
    assert_eq!(site.count("attempts WHERE outcome = 'crashed' AND detail LIKE '%silent for 15s%'"), 1);
}

#[test]
fn without_the_flag_a_solve_is_shown_as_it_runs_and_starts_afresh() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "3s"]);
    create(&site, &endless(1), "--time-limit 1h");
    let mut worker = site.worker(&coordinator, &["--grace", "10ms"]);
    site.wait_for_count(
        "solves WHERE objective > bound AND gap > 0 AND open_cases IS NULL AND workers = 1",
        1,
    );
    for command in ["campaign status c", "show c endless-0"] {
        let shown = site.ok(&words(command)).to_lowercase();
        assert!(
            ["best", "bound", "gap", "1 solver on 1 worker"].iter().all(|word| shown.contains(word)),
            "{shown}"
        );
    }
    worker.signal(Signal::SIGTERM);
    assert_eq!((worker.exit_code(), site.count("solves"), site.count("store.solves")), (0, 0, 0));
    let task = Puppet::join(&site, &coordinator).lease(1).remove(0);
    assert_eq!((task.resumable, task.continued, task.time_limit_seconds), (false, false, 3600.0));
}

#[test]
fn a_worker_that_cannot_save_progress_gets_only_the_other_methods() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.write("instances.jsonl", tiny(2));
    site.ok(&words("campaign create c --instances instances.jsonl --methods bnb,milp --spread 4"));
    let (puppet, mut methods) = (Puppet::join(&site, &coordinator), Vec::new());
    wait_until("both tasks of milp", || {
        methods.extend(puppet.lease(4).into_iter().map(|task| task.method));
        methods.len() >= 2
    });
    assert_eq!((methods, block_on(puppet.ask(4, 0.0)).unwrap()), (vec!["milp".to_owned(); 2], Vec::new()));

    // Easy instances are one task each, and save nothing.
    let task = puppet.lease_resumable();
    puppet.report(honest_report(&task));
    assert_eq!(site.rows("SELECT method, certified, parts IS NULL FROM results"), ["bnb|t|t"]);
}

#[test]
fn news_that_is_false_or_malformed_ends_the_lease_and_is_not_stored() {
    let draft = |steps| {
        let part = json!({"place": [], "steps": steps, "gifts": 0, "is_kept": true});
        json!({"drafts": [{"search": "tree", "number": 1, "value": 6, "size": 0, "parts": [part], "held": [], "is_hungry": false}]})
    };
    let falsehoods = [
        (json!({"assignment": [0, 1]}), "2 entries for 5 jobs"),
        (json!({"bound": [7, ["level"]]}), "false"),
        (json!({"bound": [6, []]}), "open"),
        (draft(json!(["level"])), "false"),
        (json!({"more": 1}), "cannot be read"),
    ];
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let instances = (0..falsehoods.len()).map(|index| line(&format!("i{index}"), 2, &[3, 3, 2, 2, 2]));
    create(&site, &String::from_iter(instances), "--resumable");
    for (index, (news, cause)) in falsehoods.into_iter().enumerate() {
        let puppet = Puppet::join(&site, &coordinator);
        let task = puppet.lease_resumable();
        let refusal = puppet.exchange(&task, 1, &news).unwrap_err();
        assert!(refusal.contains(cause), "{news}: {refusal}");
        assert_eq!(puppet.exchange(&task, 2, &json!({})), Err("the lease has ended".to_owned()));
        assert_eq!(site.count("attempts WHERE outcome = 'refused'"), index + 1);
        assert_eq!(site.count("store.solves WHERE bound > 0 OR value > 0") + site.count("store.drafts"), 0);
    }
}
