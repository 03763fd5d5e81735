//! What the coordinator makes of repeated, late and false reports.

use evenload_problem::{Bound, Instance, Method, Outcome, Schedule};
use evenload_proto::v1::{self, Verdict};
use tonic::Code;

use crate::support::instances::{line, tiny};
use crate::support::{Puppet, Site, block_on, honest_report, wait_until};

/// The best split is 6 and 6.
const TIMES: [u64; 5] = [3, 3, 2, 2, 2];

/// Loads of 7 and 5, said to be optimal.
fn false_optimum(honest: &v1::Report) -> v1::Report {
    let schedule = Schedule::new(&Instance::new(2, TIMES.into()).unwrap(), vec![0, 1, 0, 1, 0]).unwrap();
    let outcome = Outcome::new(Method::Bnb, Some(schedule), Bound::SumSquares(74));
    v1::Report { lease: honest.lease.clone(), certificate: honest.certificate.clone(), ..(&outcome).into() }
}

#[test]
fn a_repeated_report_gets_the_same_answer_and_changes_nothing() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &tiny(1), "bnb", "1s");
    let puppet = Puppet::join(&site, &coordinator);
    let report = honest_report(&puppet.lease(1)[0]);
    let receipts = block_on(puppet.send(vec![report.clone(), report.clone()])).unwrap();
    assert_eq!(receipts.iter().map(v1::Receipt::verdict).collect::<Vec<_>>(), [Verdict::Stored; 2]);
    let stored = site.rows("SELECT * FROM results");
    assert_eq!(puppet.report(v1::Report { seconds: 99.0, ..report }).verdict(), Verdict::Stored);
    assert_eq!(site.rows("SELECT * FROM results"), stored);
    assert_eq!(site.rows("SELECT outcome FROM attempts"), ["completed"]);
}

#[test]
fn a_report_on_an_expired_lease_changes_nothing_before_or_after_the_result() {
    let site = Site::new();
    let (reaper, patient) = (site.coordinator(&["--lease", "1s"]), site.coordinator(&["--lease", "1h"]));
    site.campaign("c", &tiny(1), "bnb", "1s");
    let (slow, quick) = (Puppet::join(&site, &reaper), Puppet::join(&site, &patient));
    let late = v1::Report { seconds: 99.0, ..honest_report(&slow.lease(1)[0]) };
    site.wait_for_count("attempts WHERE outcome = 'expired'", 1);
    assert_eq!(slow.report(late.clone()).verdict(), Verdict::Stale);
    let task = quick.lease(1).remove(0);
    let old_lease = vec![late.lease.clone().unwrap()];
    assert_eq!(block_on(slow.heartbeat(old_lease.clone())).unwrap(), old_lease);
    assert_eq!(slow.report(late.clone()).verdict(), Verdict::Stale);
    assert_eq!(quick.report(honest_report(&task)).verdict(), Verdict::Stored);
    assert_eq!(slow.report(late).verdict(), Verdict::Stale);
    assert_eq!(site.rows("SELECT seconds FROM results"), ["0"]);
}

#[test]
fn whichever_of_the_reaper_and_a_completion_takes_the_row_first_wins_alone() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    site.campaign("c", &tiny(2), "bnb", "1s");
    let puppet = Puppet::join(&site, &coordinator);
    let tasks = puppet.lease(2);
    let waiting = |count| site.wait_for_count("pg_stat_activity WHERE wait_event_type = 'Lock'", count);
    for (task, reaper_first) in tasks.iter().zip([true, false]) {
        let (id, report) = (task.lease.as_ref().unwrap().task_id, honest_report(task));
        site.sql(&format!("UPDATE store.tasks SET lease_expires_at = now() - interval '1s' WHERE id = {id}"));
        site.sql("UPDATE store.workers SET seen_at = now() - interval '1h'");
        site.sql("UPDATE store.service SET seen_at = now() + interval '1h'");
        // Both contenders queue for the row behind this lock, in a known order.
        let lock = site.lock(&format!("SELECT FROM store.tasks WHERE id = {id} FOR UPDATE"));
        let verdict = std::thread::scope(|scope| {
            let early_reaper = reaper_first.then(|| site.coordinator(&["--lease", "1h"]));
            waiting(usize::from(reaper_first));
            let completion = scope.spawn(|| puppet.report(report).verdict());
            waiting(usize::from(reaper_first) + 1);
            let _reaper = early_reaper.unwrap_or_else(|| site.coordinator(&["--lease", "1h"]));
            waiting(2);
            drop(lock);
            waiting(0);
            completion.join().unwrap()
        });
        let outcomes = site.rows(&format!(
            "SELECT outcome, state FROM attempts JOIN tasks USING (task_id) WHERE task_id = {id}"
        ));
        let expected = if reaper_first {
            (Verdict::Stale, "expired|queued")
        } else {
            (Verdict::Stored, "completed|done")
        };
        assert_eq!((verdict, outcomes), (expected.0, vec![expected.1.to_owned()]));
    }
}

#[test]
fn each_kind_of_wrong_report_is_refused_and_recorded_with_its_reason() {
    type Lie = fn(&mut v1::Report);
    let lies: [(Lie, &str); 10] = [
        (|report| report.schedule.as_mut().unwrap().assignment.truncate(4), "4 entries for 5 jobs"),
        (|report| report.schedule.as_mut().unwrap().assignment[1] = 2, "assignment[1] is machine 2"),
        (|report| report.schedule.as_mut().unwrap().assignment.fill(0), "which has sum_squares 144"),
        (|report| report.bound = Some(Bound::SumSquares(73).into()), "bound is above"),
        (
            |report| (report.schedule, report.bound) = (None, Some(Bound::SumSquares(u128::MAX).into())),
            "bound is above",
        ),
        (|report| report.bound = Some(Bound::Range(0).into()), "not on the objective of bnb"),
        (|report| *report = false_optimum(report), "the certificate is false"),
        (|report| report.certificate = "{\0".into(), "certificate"),
        (|report| report.seconds = f64::NAN, "not finite"),
        (|report| report.ending = 99, "does not say how"),
    ];
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    let instances: String = (0..lies.len()).map(|index| line(&format!("i{index}"), 2, &TIMES)).collect();
    site.campaign("c", &instances, "bnb", "1s");
    let puppet = Puppet::join(&site, &coordinator);
    for (task, (lie, reason)) in puppet.lease(100).iter().zip(lies) {
        let mut report = honest_report(task);
        lie(&mut report);
        let receipt = puppet.report(report.clone());
        assert!(
            receipt.verdict() == Verdict::Refused && receipt.reason.contains(reason),
            "{reason}: {receipt:?}"
        );
        assert_eq!(puppet.report(report), receipt);
        let id = task.lease.as_ref().unwrap().task_id;
        let recorded = site.rows(&format!("SELECT outcome, host, detail FROM attempts WHERE task_id = {id}"));
        assert_eq!(recorded, [format!("refused|puppet|{}", receipt.reason)]);
    }
    assert_eq!(site.count("workers WHERE set_aside IS NOT NULL"), 1);
    assert_eq!(site.count("tasks WHERE state = 'queued' AND failures = 0"), lies.len());
    let _worker = site.worker(&coordinator, &[]);
    site.wait_until_finished();
    assert_eq!(site.rows("SELECT DISTINCT sum_squares, certified FROM results"), ["72|t"]);
}

#[test]
fn an_optimum_with_no_proof_or_too_large_a_one_is_stored_uncertified() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &tiny(2), "bnb", "1s");
    let puppet = Puppet::join(&site, &coordinator);
    let oversized = " ".repeat(evenload_problem::certificate::MAX_LONG_BYTES + 1);
    for (task, certificate) in puppet.lease(2).iter().zip([String::new(), oversized]) {
        assert_eq!(
            puppet.report(v1::Report { certificate, ..honest_report(task) }).verdict(),
            Verdict::Stored
        );
    }
    assert_eq!(site.rows("SELECT status, certified, certificate FROM results"), ["optimal|f|"; 2]);
}

#[test]
fn in_a_batch_of_unlike_reports_each_keeps_its_own_values_and_its_own_nulls() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    let instances: String = (1..=6).map(|jobs| line(&format!("i{jobs}"), 1, &vec![1; jobs])).collect();
    site.campaign_in_order("c", &instances, "bnb-makespan", "1s");
    let puppet = Puppet::join(&site, &coordinator);
    let mut reports: Vec<_> = puppet.lease(6).iter().map(honest_report).collect();
    reports.sort_by_key(|report| report.schedule.as_ref().unwrap().assignment.len());
    for index in [0, 2, 3] {
        (reports[index].schedule, reports[index].certificate) = (None, String::new());
    }
    (reports[0].ending, reports[1].log) = (v1::Ending::MemoryLimit.into(), "a log".to_owned());
    reports[0].peak_memory_bytes = u64::MAX;
    (reports[3].ending, reports[4].ending) = (v1::Ending::Released.into(), v1::Ending::Crashed.into());
    block_on(puppet.send(reports)).unwrap();
    assert_eq!(
        site.rows("SELECT bound_makespan, makespan, assignment, certified, killed_for, log FROM store.results ORDER BY 1"),
        ["1|||f|memory_limit|", "2|2|{0,0}|t||a log", "3|||f||", "6|6|{0,0,0,0,0,0}|t||"]
    );
    assert_eq!(
        site.rows("SELECT outcome, sum_squares, assignment FROM store.ended_attempts ORDER BY 1"),
        ["crashed|25|{0,0,0,0,0}", "released||"]
    );
}

#[test]
fn a_worker_that_leaves_frees_its_leases_and_gets_no_more() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    site.campaign("c", &tiny(3), "bnb", "1s");
    let puppet = Puppet::join(&site, &coordinator);
    puppet.lease(2);
    puppet.leave();
    assert_eq!(site.count("tasks WHERE state = 'queued' AND failures + expiries = 0"), 3);
    assert_eq!(block_on(puppet.ask(1, 10.0)).unwrap_err().code(), Code::FailedPrecondition);
}

#[test]
fn a_lease_that_never_reached_its_worker_costs_the_task_nothing() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "4s"]);
    site.campaign("c", &tiny(1), "bnb", "1s");
    let puppet = Puppet::join(&site, &coordinator);
    drop(puppet.lease(1));
    wait_until("the task to be queued again", || {
        block_on(puppet.heartbeat(Vec::new())).unwrap();
        site.count("tasks WHERE state = 'queued'") == 1
    });
    assert_eq!((site.count("attempts"), site.count("tasks WHERE expiries > 0")), (0, 0));
}

#[test]
fn a_task_whose_every_lease_runs_out_fails_in_the_end() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1s"]);
    site.campaign("c", &tiny(1), "bnb", "1s");
    site.sql("UPDATE store.tasks SET expiries = 8");
    let puppet = Puppet::join(&site, &coordinator);
    puppet.lease(1);
    puppet.lease(1);
    site.wait_for_count("tasks WHERE state = 'failed' AND expiries = 10", 1);
}
