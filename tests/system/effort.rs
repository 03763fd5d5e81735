//! Proofs that need more than the coordinator's check.

use evenload_problem::certificate::{Cap, Certificate, MAX_WORK, Measure, Step};
use evenload_problem::{Bound, Instance, Method, Outcome, Schedule};
use evenload_proto::v1::{self, Verdict};
use serde_json::Value;

use crate::life::words;
use crate::support::instances::line;
use crate::support::{Puppet, Site, honest_report};

/// Level loads exist, and every step is counted as 64 units of work for each size.
const SIZES: u64 = 20_000;

fn instance(name: &str) -> String {
    line(name, 2, &Vec::from_iter(1..=SIZES))
}

/// The level bound, after branches that prove nothing and take about this share of the quick check's work.
fn padded(share: f64) -> String {
    let empty_half =
        [Step::Cap(Cap { measure: Measure::Load, above: true, limit: 0, at_most: 0 }), Step::Level];
    let tree = |depth| (0..depth).flat_map(|_| empty_half.clone()).chain([Step::Level]).collect::<Vec<_>>();
    let branches = (share * MAX_WORK as f64) as u64 / (2 * 64 * SIZES);
    // A chain of them all would be too deep, so the first halves have most.
    let steps = (0..10).flat_map(|_| [empty_half[0].clone()].into_iter().chain(tree(branches / 10)));
    Certificate::new(steps.chain([Step::Level]).collect()).to_json()
}

/// All jobs on one machine, said to be optimal.
fn false_report(task: &v1::Task) -> v1::Report {
    let instance = Instance::try_from(task.instance.clone().unwrap()).unwrap();
    let schedule = Schedule::new(&instance, vec![0; instance.jobs()]).unwrap();
    let outcome = Outcome::new(Method::BnbMakespan, Some(schedule), Bound::Makespan(instance.total()));
    v1::Report { lease: task.lease.clone(), ..(&outcome).into() }
}

#[test]
fn a_dear_proof_is_kept_until_more_effort_certifies_it_here_and_in_an_archive() {
    let (site, elsewhere) = (Site::new(), Site::new());
    let coordinator = site.coordinator(&["--lease", "1h"]);
    site.campaign_in_order("c", &(instance("middling") + &instance("dear")), "bnb-makespan", "1h");
    let puppet = Puppet::join(&site, &coordinator);
    let mut tasks = puppet.lease(2);
    tasks.sort_by_key(|task| task.lease.as_ref().unwrap().task_id);
    for (task, share) in tasks.iter().zip([0.1, 1.2]) {
        let report = v1::Report { certificate: padded(share), ..honest_report(task) };
        assert_eq!(puppet.report(report).verdict(), Verdict::Stored);
    }
    let standing =
        "SELECT instance, status, certified, certificate IS NULL, unchecked_certificate IS NULL, effort
                    FROM results ORDER BY 1";
    let before = ["dear|optimal|f|t|f|", "middling|optimal|t|f|t|"];
    assert_eq!(site.rows(standing), before);
    let status = site.exits(0, &words("campaign status c"));
    assert!(String::from_utf8_lossy(&[status.stdout, status.stderr].concat()).contains("Not yet certified"));
    assert!(site.ok(&words("verify --campaign c")).contains("Too large for this effort: 1"));
    site.ok(&words("campaign export c before.zip"));
    assert!(site.ok(&words("verify before.zip")).contains("2 optimal, 1 of them certified"));
    assert!(site.ok(&words("verify --effort before.zip")).contains("2 optimal, 2 of them certified"));

    assert!(site.ok(&words("verify --campaign c --effort 2")).contains("2 optimal, 2 certified"));
    assert_eq!(site.rows(standing), ["dear|optimal|t|f|t|2", before[1]]);
    assert!(site.ok(&words("verify --campaign c")).contains("2 optimal, 2 certified"));
    site.ok(&words("campaign export c after.zip"));
    assert!(site.fails(1, &words("verify after.zip")).contains("to check them, give --effort 2"));
    site.ok(&words("verify after.zip --effort 2"));
    elsewhere.ok(&["campaign", "import", &site.path("after.zip").display().to_string()]);
    assert_eq!(elsewhere.rows(standing), before);
}

#[test]
fn a_false_proof_is_refused_as_soon_as_the_effort_reaches_its_fault() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    site.campaign("c", &instance("lie"), "bnb-makespan", "1h");
    let puppet = Puppet::join(&site, &coordinator);
    for (share, verdict) in [(0.1, Verdict::Refused), (1.2, Verdict::Stored)] {
        let report = v1::Report { certificate: padded(share), ..false_report(&puppet.lease(1)[0]) };
        assert_eq!(puppet.report(report).verdict(), verdict);
    }
    let output = site.exits(1, &words("verify --campaign c --effort"));
    assert!(String::from_utf8_lossy(&output.stdout).contains("lie (bnb-makespan): the certificate is false"));
    assert_eq!(site.count("results WHERE certified"), 0);
}

/// An earlier checker accepted some false proofs, and counted less of the work of some true ones.
#[test]
fn a_stored_proof_keeps_its_mark_if_it_is_dearer_now_and_loses_it_if_it_is_false() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    let puppet = Puppet::join(&site, &coordinator);
    for (name, report) in [("true", honest_report as fn(&v1::Task) -> v1::Report), ("false", false_report)] {
        site.campaign(name, &instance(name), "bnb-makespan", "1h");
        puppet.report(v1::Report { certificate: padded(1.2), ..report(&puppet.lease(1)[0]) });
    }
    site.sql("UPDATE store.results SET certified = true, certificate = unchecked_certificate, unchecked_certificate = NULL");
    assert!(site.ok(&words("verify --campaign true")).contains("1 optimal, 1 certified"));
    site.ok(&words("campaign export true true.zip"));
    assert!(site.ok(&words("verify true.zip")).contains("1 optimal, 1 of them certified"));

    let output = site.exits(1, &words("verify --campaign false"));
    assert!(
        String::from_utf8_lossy(&output.stdout).contains("false (bnb-makespan): the certificate is false")
    );
    let standing = "SELECT campaign, certified, unchecked_certificate IS NULL FROM results ORDER BY 1";
    assert_eq!(site.rows(standing), ["false|f|f", "true|t|t"]);
}

#[test]
fn a_line_with_a_dear_proof_says_what_to_do() {
    let site = Site::closed();
    site.write("c.jsonl", instance("dear"));
    let mut line: Value =
        serde_json::from_str(&site.ok(&words("solve c.jsonl --json --certificate"))).unwrap();
    line["certificate"] = serde_json::from_str(&padded(1.2)).unwrap();
    site.write("dear.jsonl", line.to_string());
    assert!(site.fails(1, &words("verify dear.jsonl")).contains("a larger --effort may check it"));
    assert!(site.ok(&words("verify dear.jsonl --effort")).contains("1 optimal and certified"));
    assert!(site.fails(2, &words("verify --effort 0 dear.jsonl")).contains("from 1 to 1000000"));
}
