//! Extensions, priorities and the order of the tasks.

use super::words;
use crate::support::instances::{line, random, tiny};
use crate::support::{Puppet, Site, wait_for};

#[test]
fn an_extension_queues_only_what_is_new_and_can_be_repeated() {
    let site = Site::new();
    site.write("mine.jsonl", tiny(5));
    site.ok(&words("campaign create c --instances mine.jsonl --methods bnb --per-cell 2"));
    let extended = |flags: &str| {
        let command = format!("campaign extend c {flags}");
        site.ok(&words(&command));
        assert!(site.fails(0, &words(&command)).contains("tasks added: 0"));
        assert_eq!(
            site.count("(SELECT DISTINCT instance, method, seed FROM tasks) kinds"),
            site.count("tasks")
        );
        site.count("tasks")
    };
    assert_eq!(extended("--per-cell 3"), 3);
    assert_eq!(extended("--methods milp,bnb"), 6);
    assert_eq!(extended("--repeats 2"), 12);
    site.write("mine.jsonl", tiny(5) + &line("other", 3, &[1, 2, 3, 4]));
    assert_eq!(extended("--instances mine.jsonl"), 16);
    site.ok(&words("campaign create c --instances mine.jsonl --methods milp,bnb --per-cell 3 --repeats 2"));

    site.write("mine.jsonl", line("other", 3, &[1, 2, 3, 5]));
    for (flags, cause) in [
        ("--instances mine.jsonl --methods miq1", "another instance named \"other\""),
        ("--repeats 1", "new total"),
        ("--methods mien", "unknown method"),
    ] {
        assert!(site.fails(2, &words(&format!("campaign extend c {flags}"))).contains(cause), "{flags}");
    }
    assert_eq!(site.rows("SELECT methods, tasks FROM campaigns"), ["{milp,bnb}|16"]);
}

#[test]
fn a_campaign_of_higher_priority_passes_an_older_one() {
    let site = Site::new();
    site.campaign("large", &tiny(1000), "bnb", "1s");
    site.ok(&words("campaign create urgent --instances instances.jsonl --methods bnb --priority 5"));
    let coordinator = site.coordinator(&[]);
    let puppet = Puppet::join(&site, &coordinator);
    assert_eq!(puppet.lease(1)[0].campaign, "urgent");
    site.ok(&words("campaign priority urgent -1"));
    wait_for("the change to be heard", || puppet.lease(1).pop().filter(|task| task.campaign == "large"));
    assert!(site.count("tasks WHERE campaign = 'urgent' AND state = 'queued'") > 0);
}

#[test]
fn the_first_tasks_are_a_fair_sample_and_the_last_are_the_smallest() {
    let site = Site::new();
    site.campaign(
        "c",
        &[random("a", 100, 2, 10, 9), random("b", 200, 3, 20, 9), random("c", 100, 4, 30, 9)].concat(),
        "milp,miq1",
        "1s",
    );
    let shares = "SELECT count(*) FROM (SELECT * FROM tasks ORDER BY task_id LIMIT 160) first GROUP BY jobs, method ORDER BY jobs, method";
    let counts: Vec<i32> = site.rows(shares).iter().map(|count| count.parse().unwrap()).collect();
    assert!(
        counts.len() == 6
            && counts.iter().zip([20, 20, 40, 40, 20, 20]).all(|(count, due)| (count - due).abs() <= 2),
        "{counts:?}"
    );
    let last = site.rows("SELECT jobs FROM tasks ORDER BY task_id DESC LIMIT 70");
    assert!(last.is_sorted() && last[0] == "10" && last[69] == "30", "{last:?}");
}

#[test]
fn a_follow_up_needs_something_unproved_and_takes_no_other_method() {
    let site = Site::new();
    site.ok(&["run", "--name", "c", "--methods", "bnb", "--instances", &site.write("tiny.jsonl", tiny(2))]);
    assert!(site.fails(2, &words("campaign create f --from c --only unproved")).contains("no unproved task"));
    assert!(
        site.fails(2, &words("campaign create f --from c --methods milp")).contains("none of its methods")
    );
    assert!(site.fails(2, &words("campaign create f --from d")).contains("no campaign named \"d\""));
    assert_eq!(site.count("campaigns"), 1);
}
