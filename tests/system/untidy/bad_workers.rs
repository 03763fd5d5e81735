//! One bad node does not spoil the rest, and one bad task does not spoil the nodes.

use evenload_proto::v1::{self, Ending};

use crate::support::instances::{random, tiny};
use crate::support::{Coordinator, Puppet, Site, block_on, honest_report};

fn join(site: &Site, coordinator: &Coordinator, is_sole: bool) -> Puppet {
    let limits = Some(v1::WorkerLimits { is_sole, ..Default::default() });
    Puppet::join_as(site, coordinator, v1::Worker { limits, ..Default::default() })
}

/// Leases a task, and crashes on it. Returns its id.
fn crash(puppet: &Puppet) -> i64 {
    let lease = puppet.lease(1).remove(0).lease;
    puppet.report(v1::Report { lease: lease.clone(), ending: Ending::Crashed.into(), ..Default::default() });
    lease.unwrap().task_id
}

#[test]
fn a_worker_under_a_low_ulimit_is_set_aside_and_its_crashes_fail_no_task() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &random("wide", 4, 20, 5000, 1000), "milp", "1h");
    let worker = ["worker", "--slots", "1", "--exit-when-idle", "3s", "--coordinator", &coordinator.url];
    let mut limited = site.limited("-d 30000", &worker);
    limited.env("TOKIO_WORKER_THREADS", "1");
    let mut bad = site.start(limited);
    site.wait_for_count("workers WHERE set_aside IS NOT NULL", 1);
    assert_eq!(bad.exit_code(), 1);
    assert!(bad.log().contains("this worker is set aside: it failed 3 tasks"), "{}", bad.log());
    assert_eq!(site.rows("SELECT DISTINCT state, failures FROM tasks"), ["queued|0"]);
    assert_eq!(
        site.rows("SELECT DISTINCT outcome, excused, detail ~ 'alloc' FROM attempts"),
        ["crashed|t|t"]
    );
    assert!(site.ok(&["workers", "--all"]).contains("set aside: it failed 3 tasks"));

    site.shorten_time_limit();
    let _healthy = site.worker(&coordinator, &["--grace", "100ms"]);
    site.wait_until_finished();
}

#[test]
fn a_retry_waits_for_another_worker_while_there_is_one() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &tiny(2), "bnb", "1m");
    let [first, second] = [(); 2].map(|()| join(&site, &coordinator, false));
    assert_eq!(crash(&first), 1);
    let next = first.lease(5);
    assert_eq!(next.iter().map(|task| task.lease.as_ref().unwrap().task_id).collect::<Vec<_>>(), [2]);
    assert_eq!(block_on(first.ask(5, 0.1)).unwrap(), []);
    assert_eq!(crash(&second), 1);
    assert_eq!(crash(&first), 1);
    assert_eq!(site.rows("SELECT state FROM tasks ORDER BY task_id"), ["failed", "running"]);
}

#[test]
fn a_worker_that_keeps_being_refused_is_set_aside_and_status_says_so() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &tiny(6), "bnb", "1m");
    let (liar, _honest) = (join(&site, &coordinator, true), join(&site, &coordinator, false));
    for task in liar.lease(4) {
        let mut report = honest_report(&task);
        report.schedule.as_mut().unwrap().assignment.fill(0);
        assert_eq!(liar.report(report).verdict(), v1::Verdict::Refused);
    }
    assert_eq!(block_on(liar.ask(1, 0.1)).unwrap(), []);
    assert_eq!(site.count("tasks WHERE failures > 0"), 0);
    assert!(
        site.ok(&["campaign", "status", "c"])
            .contains("is set aside: it failed 3 tasks in short order. The last: the claimed")
    );
    assert!(site.ok(&["workers"]).contains(" set aside "));
}

#[test]
fn tasks_that_crash_everywhere_fail_and_clear_the_worker_that_met_them_first() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &tiny(4), "bnb", "1m");
    let [first, second] = [(); 2].map(|()| join(&site, &coordinator, false));
    assert_eq!([(); 3].map(|()| crash(&first)), [1, 2, 3]);
    assert_eq!(site.count("workers WHERE set_aside IS NOT NULL"), 1);
    assert_eq!(crash(&second), 1);
    assert_eq!(site.count("workers WHERE set_aside IS NOT NULL"), 0);
    crate::support::wait_until("every task to fail", || {
        for puppet in [&first, &second] {
            for task in block_on(puppet.ask(1, 0.0)).unwrap() {
                puppet.report(v1::Report {
                    lease: task.lease,
                    ending: Ending::Crashed.into(),
                    ..Default::default()
                });
            }
        }
        site.count("tasks WHERE state = 'failed'") == 4
    });
}

#[test]
fn neither_a_rare_crash_nor_the_only_worker_of_run_is_set_aside() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("poison", &tiny(4), "bnb", "1m");
    let sole = join(&site, &coordinator, true);
    assert_eq!([(); 12].map(|()| crash(&sole)), [1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4]);
    sole.leave();

    site.campaign("unlucky", &tiny(24), "bnb", "1m");
    let unlucky = join(&site, &coordinator, false);
    for _ in 0..4 {
        crash(&unlucky);
        unlucky.lease(6).iter().for_each(|task| drop(unlucky.report(honest_report(task))));
    }
    assert_eq!(site.count("workers WHERE set_aside IS NOT NULL"), 0);
    assert_eq!(site.rows("SELECT state FROM campaigns ORDER BY 1"), ["failed", "finished"]);
}
