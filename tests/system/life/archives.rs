//! Exports and imports.

use std::fs;

use evenload_proto::v1;

use super::forgeries::{Files, pack};
use super::words;
use crate::support::instances::{line, tiny};
use crate::support::{CHECKOUT, Puppet, Site, honest_report, succeed};

#[test]
fn an_export_replaces_only_an_archive_and_leaves_nothing_when_it_is_killed() {
    let site = Site::new();
    site.campaign("c", &tiny(2), "bnb", "1s");
    let workbook = pack(&Files::from([("xl/workbook.xml".to_owned(), String::new())]));
    for content in [&b"my only copy"[..], &workbook] {
        let path = site.write("out/c.zip", content);
        assert!(
            site.fails(2, &["campaign", "export", "c", &path]).contains("c.zip: that file is not an archive")
        );
        assert_eq!(fs::read(path).unwrap(), content);
    }
    let path = site.write("out/c.zip", "");
    for _ in 0..2 {
        site.ok(&["campaign", "export", "c", &path]);
        site.ok(&["verify", &path]);
    }

    let (before, _held) = (fs::read(&path).unwrap(), site.lock("LOCK store.results"));
    let mut export = site.spawn(&["campaign", "export", "c", &path]);
    site.wait_for_count("pg_locks WHERE NOT granted", 1);
    export.kill();
    assert_eq!((fs::read_dir(site.path("out")).unwrap().count(), fs::read(&path).unwrap()), (1, before));
}

#[test]
fn an_unfinished_campaign_arrives_paused_with_its_attempts_and_its_solvers_and_can_go_on() {
    let (site, elsewhere) = (Site::new(), Site::new());
    let solvers = format!("{CHECKOUT}/solvers/solvers.toml");
    site.ok(&[
        &words("campaign create c --methods bnb,swaps --per-cell 1 --repeats 2 --solvers")[..],
        &[&solvers],
    ]
    .concat());
    let coordinator = site.coordinator(&[]);
    let puppet = Puppet::join(&site, &coordinator);
    let (lease, ending) = (puppet.lease(2).remove(0).lease, v1::Ending::Crashed.into());
    puppet.report(v1::Report {
        lease,
        ending,
        detail: "oh".into(),
        log: "é\n\"".into(),
        ..Default::default()
    });
    site.ok(&words("campaign export c c.zip"));
    elsewhere.ok(&["campaign", "import", site.path("c.zip").to_str().unwrap()]);

    assert_eq!(elsewhere.rows("SELECT state, instance_set, queued FROM campaigns"), ["paused|paper|264"]);
    for query in [
        "SELECT * FROM solvers",
        "SELECT instance, outcome, detail, host, ended_at, log FROM attempts WHERE outcome = 'crashed'",
    ] {
        assert_eq!(elsewhere.rows(query), site.rows(query));
    }
    elsewhere.ok(&words("campaign resume c"));
    let coordinator = elsewhere.coordinator(&[]);
    let _worker = elsewhere.worker(&coordinator, &[]);
    elsewhere.wait_for_count("results WHERE method = 'bnb'", 132);
    assert_eq!(elsewhere.count("tasks WHERE state = 'queued'"), 132);
}

#[test]
fn a_late_result_keeps_its_times_and_its_notes() {
    let (site, elsewhere) = (Site::new(), Site::new());
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &(line("soon", 2, &[7, 5, 5, 1]) + &line("late", 2, &[7, 5, 5, 1])), "bnb", "1s");
    let puppet = Puppet::join(&site, &coordinator);
    for (task, proved_seconds) in puppet.lease(2).iter().zip([0.5, 3.0]) {
        let report = honest_report(task);
        let objective = (2.0f64).sqrt() / 9.0;
        puppet.report(v1::Report {
            seconds: 4.0,
            cpu_seconds: 4.0,
            improvements: vec![v1::Improvement { seconds: 0.1, objective }],
            proved_seconds: Some(proved_seconds),
            notes: vec!["one".into(), "two".into()],
            ..report
        });
    }
    site.ok(&words("campaign export c c.zip"));
    let warnings = site.fails(0, &words("verify c.zip"));
    assert!(warnings.contains("Late: in 1 of 2 results") && warnings.contains("bnb: two"), "{warnings}");
    elsewhere.ok(&["campaign", "import", site.path("c.zip").to_str().unwrap()]);
    let results = "SELECT proved_seconds, late, notes FROM results ORDER BY 1";
    assert_eq!(elsewhere.rows(results), ["0.5|f|{one,two}", "3|t|{one,two}"]);
}

#[test]
fn verify_takes_a_few_kilobytes_a_task_even_if_each_instance_is_a_cell() {
    let site = Site::new();
    let cells: String =
        (1..=10_000).map(|machines| line(&format!("on-{machines}"), machines, &[3, 2, 2])).collect();
    site.campaign("c", &cells, "milp,miq1,miq2,bnb", "1s");
    site.ok(&words("campaign export c c.zip"));
    assert!(succeed(site.limited("-d 100000", &words("verify c.zip"))).contains("is whole"));
}
