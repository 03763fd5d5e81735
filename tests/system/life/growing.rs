//! Extensions, priorities and the order of the tasks.

use evenload_proto::v1;

use super::words;
use crate::support::instances::{line, random, tiny};
use crate::support::{Puppet, Site, honest_report, wait_for};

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
        ("--instances mine.jsonl --methods miq1", "a different instance named \"other\""),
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
        site.fails(2, &words("campaign create f --from c --methods milp"))
            .contains("not one of that campaign's methods")
    );
    assert!(site.fails(2, &words("campaign create f --from d")).contains("no campaign named \"d\""));
    assert_eq!(site.count("campaigns"), 1);
}

#[test]
fn an_imported_campaign_takes_more_of_a_cell_only_from_the_whole_set() {
    let (site, elsewhere) = (Site::new(), Site::new());
    let instances = site.write("mine.jsonl", tiny(5) + &line("alone", 3, &[1, 2, 3, 4]));
    for (name, set) in [("c", &*instances), ("sample", "paper")] {
        site.ok(&["campaign", "create", name, "--instances", set, "--methods", "bnb", "--per-cell", "2"]);
        site.ok(&["campaign", "export", name, "c.zip"]);
        elsewhere.ok(&["campaign", "import", site.path("c.zip").to_str().unwrap()]);
    }
    let (deeper, size) =
        (words("campaign extend c --per-cell 3"), "SELECT per_cell, tasks FROM campaigns ORDER BY campaign");
    let refusal = elsewhere.fails(2, &deeper);
    assert!(refusal.contains("only the first 2") && refusal.contains("--instances"), "{refusal}");
    assert_eq!(elsewhere.rows(size), site.rows(size));
    for site in [&site, &elsewhere] {
        site.ok(&[&deeper[..], &["--instances", &instances]].concat());
        site.ok(&words("campaign extend c --per-cell 4"));
        site.ok(&words("campaign extend sample --per-cell 3"));
    }
    assert_eq!((elsewhere.rows(size), &*site.rows(size)[0]), (site.rows(size), "4|5"));
}

#[test]
fn an_imported_campaign_goes_on_in_the_order_that_it_had() {
    let site = Site::new();
    site.campaign("c", &(random("a", 40, 2, 10, 9) + &random("b", 40, 3, 8, 9)), "bnb,bnb-range", "1s");
    let coordinator = site.coordinator(&[]);
    let puppet = Puppet::join(&site, &coordinator);
    let tasks = puppet.lease(12);
    tasks[..10].iter().for_each(|task| drop(puppet.report(honest_report(task))));
    puppet.report(v1::Report {
        lease: tasks[10].lease.clone(),
        ending: v1::Ending::Crashed.into(),
        ..Default::default()
    });
    puppet.leave();
    site.ok(&words("campaign export c c.zip"));
    site.ok(&words("campaign import c.zip --name copy"));
    let left = |name: &str| {
        site.rows(&format!(
            "SELECT instance, method, (SELECT count(*) FROM attempts a WHERE a.task_id = t.task_id)
             FROM tasks t WHERE campaign = '{name}' AND state = 'queued' ORDER BY task_id"
        ))
    };
    assert!(left("c").len() == 150 && left("c").iter().any(|task| task.ends_with("|1")));
    assert_eq!(left("copy"), left("c"));
}
