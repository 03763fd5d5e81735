//! An instance's page, and `evenload show`.

use evenload_proto::v1;

use super::browser::Browser;
use super::{assert_says, get, lease_all, unproved};
use crate::support::instances::random;
use crate::support::{Puppet, Site, block_on};

const TIMED: &str = "job,time\nbuild <all>,1:30:00\nlint,0:20:05\ntest,1:00:00\ndocs,0:45:00\n";

/// Runs the campaign `name` on `text` as the file `ci.csv`.
fn run(site: &Site, name: &str, text: &str) {
    let file = site.write("ci.csv", text);
    site.ok(&["run", "--name", name, "--instances", &file, "--machines", "2", "--methods", "bnb-makespan"]);
}

#[track_caller]
fn assert_has_names_and_units(text: &str) {
    let text = text.replace("&lt;", "<").replace("&gt;", ">");
    let parts = [
        "build <all> (1:30:00), lint (0:20:05)",
        "test (1:00:00), docs (0:45:00)",
        "1:50:05",
        "3:35:05 in all",
    ];
    parts.iter().for_each(|part| assert_says(&text, part));
}

#[test]
fn an_instance_has_its_jobs_names_and_its_files_unit_as_solve_does() {
    let site = Site::new();
    run(&site, "c", TIMED);
    let (shown, solved) = (site.ok(&["show", "c", "ci"]), site.ok(&["solve", "ci.csv", "--machines", "2"]));
    assert_has_names_and_units(&shown);
    assert_says(&solved, "1:50:05  build <all> (1:30:00), lint (0:20:05)");
    // The range, the makespan and the bound.
    assert_says(&shown.split_whitespace().collect::<Vec<_>>().join(" "), " 0:05:05 1:50:05 1:50:05 ");

    let coordinator = site.coordinator(&[]);
    assert_has_names_and_units(&get(&site, &coordinator, "?campaign=c&instance=ci"));
    Browser::at(&site, &coordinator, "?campaign=c&instance=ci").see("build <all>", "named-jobs");
}

#[test]
fn the_unit_goes_through_an_archive() {
    let (site, other) = (Site::new(), Site::new());
    run(&site, "c", TIMED);
    let archive = site.path("c.zip").display().to_string();
    site.ok(&["campaign", "export", "c", &archive]);
    other.ok(&["campaign", "import", &archive]);
    assert_has_names_and_units(&other.ok(&["show", "c", "ci"]));
}

#[test]
fn an_instance_stored_without_its_unit_is_the_same_instance_and_gains_it() {
    let site = Site::new();
    run(&site, "plain", "job,time\nbuild <all>,5400\nlint,1205\ntest,3600\ndocs,2700\n");
    assert_says(&site.ok(&["show", "plain", "ci"]), "build <all> (5400), lint (1205)");
    run(&site, "timed", TIMED);
    assert_eq!(site.count("instances"), 1);
    assert_has_names_and_units(&site.ok(&["show", "timed", "ci"]));
}

#[test]
fn a_schedule_beyond_a_pages_room_is_cut_and_says_so() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    site.campaign(
        "c",
        &(random("long", 1, 2, 150_000, 100) + &random("wide", 1, 5000, 5001, 100)),
        "bnb",
        "60s",
    );
    let puppet = Puppet::join(&site, &coordinator);
    lease_all(&puppet, 2).iter().for_each(|task| drop(puppet.report(unproved(task))));
    for (name, cut, last) in
        [("long-0", " more jobs]", " 149999 ("), ("wide-0", "of the 5000 machines", "machine 4998 ")]
    {
        let page = get(&site, &coordinator, &format!("?campaign=c&instance={name}"));
        assert!(page.contains(cut) && page.contains("the column assignment") && page.len() < 2 << 20);
        assert!(site.ok(&["show", "c", name]).contains(last), "show has room for {name}");
    }
}

#[test]
fn every_way_to_write_times_is_shown_as_it_was_read() {
    let site = Site::new();
    let times = ["2.25", "3:45", "1:05:15", "1-02:00:00", "1h 20m", "1.5MB", "1.5M"];
    for (place, time) in times.iter().enumerate() {
        site.write(&format!("all/{place}.csv"), format!("job,time\nonly,{time}\n"));
    }
    site.ok(&["run", "--name", "c", "--instances", "all", "--machines", "1", "--methods", "bnb"]);
    for (place, time) in times.iter().enumerate() {
        assert_says(&site.ok(&["show", "c", &place.to_string()]), &format!("only ({time})"));
    }
}

#[test]
fn a_client_that_names_an_unknown_style_is_refused() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let instance = Some(v1::Instance { machines: 1, processing_times: vec![1], rules: None });
    let named =
        v1::NamedInstance { name: "x".into(), instance, time_style: "weeks".into(), ..Default::default() };
    let request =
        v1::ImportInstancesRequest { instance_set: "s".into(), instances: vec![named], commit: true };
    let remote = site.remote(&coordinator, "admin");
    let answer =
        block_on(async { remote.campaign_client().import_instances(tokio_stream::iter([request])).await });
    assert_says(
        answer.unwrap_err().message(),
        "instance \"x\": the time style \"weeks\" is none of minutes,",
    );
    assert_eq!(site.count("instances"), 0);
}
