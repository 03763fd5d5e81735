//! A campaign's whole life: it grows, is followed up, is published, moves house and is deleted.

mod archives;
mod following;
mod forgeries;
mod growing;
mod races;
mod tidying;

use crate::support::instances::{endless, random};
use crate::support::{Site, succeed};

/// Rows that refer to something that is gone, and tasks that are outside their campaign's settings.
pub(crate) fn misfits(site: &Site) -> usize {
    site.count("store.results WHERE task_id NOT IN (SELECT id FROM store.tasks)")
        + site.count("store.tasks WHERE campaign_id NOT IN (SELECT id FROM store.campaigns)")
        + site.count("store.tasks WHERE instance_id NOT IN (SELECT id FROM store.instances)")
        + site.count(
            "store.tasks t JOIN store.campaigns c ON c.id = campaign_id JOIN store.instances i ON i.id = instance_id
             WHERE method <> ALL (methods) OR seed >= repeats OR (c.id, i.set_id) NOT IN (TABLE store.sets_in_use)",
        )
}

/// Reports the campaign, exports it and checks the archive.
#[track_caller]
pub(crate) fn publish(site: &Site, name: &str) {
    site.ok(&["report", name]);
    site.ok(&["campaign", "export", name, "published.zip"]);
    site.ok(&["verify", "published.zip"]);
}

pub(crate) fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn a_campaign_is_run_extended_followed_up_exported_verified_imported_and_deleted() {
    let site = Site::new();
    // The last has times too large for a proof, and so many jobs that one machine is crowded.
    let instances = random("small", 4, 3, 9, 100) + &endless(1) + include_str!("../../released/open.jsonl");
    site.write("study.jsonl", instances);
    site.ok(&words("run --name study --instances study.jsonl --methods bnb --time-limit 100ms"));
    let first =
        "SELECT task_id, finished_at FROM results WHERE campaign = 'study' AND method = 'bnb' ORDER BY 1";
    let before = site.rows(first);

    let wider =
        words("run --name study --instances study.jsonl --methods bnb,bnb-makespan --time-limit 100ms");
    assert!(site.fails(2, &wider).contains("`evenload campaign extend study --methods bnb-makespan`"));
    site.ok(&words("campaign extend study --methods bnb-makespan"));
    site.ok(&wider);
    assert_eq!((site.rows(first), site.count("results")), (before, 12));

    let unproved = |campaign: &str, view: &str, condition: &str| {
        site.rows(&format!(
            "SELECT instance, method FROM {view} WHERE campaign = '{campaign}' AND {condition} ORDER BY 1, 2"
        ))
    };
    let follow_up = words("run --name longer --from study --only unproved --time-limit 300ms");
    site.ok(&follow_up);
    site.ok(&follow_up);
    let open = unproved("study", "results", "status <> 'optimal'");
    assert!(open.len() >= 2);
    assert_eq!(unproved("longer", "tasks", "true"), open);
    let both = site.ok(&words("report study --with longer"));
    assert!(
        both.contains("12 of 12 tasks")
            && both.contains(&format!("longer, with a time limit of 0.3 s: {} results", open.len())),
        "{both}"
    );
    let limits = site.ok(&words("report study --with longer --format csv"));
    assert!(limits.contains(",0.1,") && limits.contains(",0.3,"), "{limits}");
    assert!(site.fails(2, &words("report longer --with study")).contains("say with --prefer first"));

    // The referee has no Postgres, and the other laboratory is reached over gRPC.
    let (referee, elsewhere) = (Site::closed(), Site::new());
    let coordinator = elsewhere.coordinator(&[]);
    let remotely =
        |line: &str| elsewhere.ok(&[&words(line)[..], &["--coordinator", &coordinator.url]].concat());
    for name in ["study", "longer"] {
        let archive = site.path(&format!("{name}.zip")).display().to_string();
        site.ok(&["campaign", "export", name, &archive]);
        let verdict =
            succeed(referee.command(&["verify", &archive]).env("EVENLOAD_POSTGRES_BIN", "/nowhere"));
        let bounds =
            site.count(&format!("results WHERE campaign = '{name}' AND bound_certificate IS NOT NULL"));
        assert!(bounds > 0 && verdict.contains(&format!("{bounds} other bounds certified")), "{verdict}");
        remotely(&format!("campaign import {archive}"));
    }
    assert!(!referee.data_dir().exists());
    let contents = |site: &Site| {
        site.rows("SELECT to_jsonb(r) - '{task_id,instance_id}'::text[] FROM results r ORDER BY campaign, instance, method")
    };
    assert_eq!(contents(&elsewhere), contents(&site));
    assert_eq!(remotely("report study --with longer --format csv"), limits);
    assert_eq!(remotely("show study small-0"), site.ok(&words("show study small-0")));
    elsewhere.ok(&words("verify --campaign study"));

    for line in [
        "campaign rename study first",
        "campaign delete first --yes",
        "campaign delete longer --yes",
        "sets delete --unused --yes",
    ] {
        remotely(line);
    }
    for table in ["campaigns", "tasks", "results", "ended_attempts", "instances", "instance_sets", "solvers"]
    {
        assert_eq!(elsewhere.count(&format!("store.{table}")), 0, "{table}");
    }
}
