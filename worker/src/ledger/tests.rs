use super::*;

const QUICK: Duration = Duration::from_micros(20);

fn lease(task_id: i64) -> v1::Lease {
    v1::Lease { task_id, token: vec![0; 16] }
}

fn tasks(ids: std::ops::Range<i64>) -> Vec<v1::Task> {
    ids.map(|id| v1::Task { lease: Some(lease(id)), ..v1::Task::default() }).collect()
}

/// Runs `count` tasks that each take `each` on slot 0, and has them acknowledged.
fn work(ledger: &mut Ledger, count: i64, each: Duration, now: Instant) {
    ledger.receive(tasks(0..count), now);
    while let Some(task) = ledger.start(0, now).pop() {
        ledger.finish(
            0,
            vec![v1::Report { lease: task.lease, ..v1::Report::default() }],
            Vec::new(),
            now + each,
        );
    }
    assert_eq!(ledger.outbox.take_batch().len(), count as usize);
    ledger.outbox.end_batch(Some(&lease(0)), Vec::new(), Vec::new());
}

#[test]
fn slow_tasks_are_asked_for_one_a_slot() {
    let (mut ledger, now) = (Ledger::new(4), Instant::now());
    assert_eq!(ledger.wanted(), 4);
    work(&mut ledger, 100, Duration::from_secs(1), now);
    assert_eq!(ledger.wanted(), 4);
    ledger.receive(tasks(0..4), now);
    assert_eq!(ledger.wanted(), 0);
}

#[test]
fn quick_tasks_earn_spares_until_the_queue_runs_dry() {
    let (mut ledger, now) = (Ledger::new(1), Instant::now());
    work(&mut ledger, 10, QUICK, now);
    assert_eq!(ledger.wanted(), 11);
    work(&mut ledger, 2000, QUICK, now);
    work(&mut ledger, 3000, QUICK, now);
    assert_eq!(ledger.wanted(), 1 + MAX_SPARE);
    ledger.receive(Vec::new(), now);
    assert_eq!(ledger.wanted(), 1);
}

#[test]
fn spares_stuck_behind_a_slow_task_are_handed_back() {
    let (mut ledger, now) = (Ledger::new(1), Instant::now());
    work(&mut ledger, 100, QUICK, now);
    ledger.receive(tasks(0..8), now);
    ledger.start(0, now);
    ledger.shed_if_stalled(now + HORIZON / 2);
    assert!(!ledger.outbox.has_batch());
    ledger.shed_if_stalled(now + 2 * HORIZON);
    let endings: Vec<_> = ledger.outbox.take_batch().iter().map(v1::Report::ending).collect();
    assert_eq!(endings, [v1::Ending::NotStarted; 7]);
    assert_eq!(ledger.wanted(), 0);
}

#[test]
fn a_lease_is_held_until_its_report_is_acknowledged() {
    let (mut ledger, now) = (Ledger::new(1), Instant::now());
    ledger.receive(tasks(7..8), now);
    assert_eq!(ledger.held(), [lease(7)]);
    ledger.start(0, now);
    assert_eq!(ledger.held(), [lease(7)]);
    ledger.finish(0, vec![v1::Report { lease: Some(lease(7)), ..v1::Report::default() }], Vec::new(), now);
    ledger.revoke(&[lease(7)]);
    let deferred = ledger.outbox.take_batch();
    assert_eq!(ledger.held(), [lease(7)]);
    ledger.outbox.end_batch(Some(&lease(7)), deferred, Vec::new());
    assert_eq!(ledger.outbox.take_batch().len(), 1);
    ledger.outbox.end_batch(Some(&lease(7)), Vec::new(), Vec::new());
    assert!(ledger.is_empty());
}

#[test]
fn a_burst_holds_all_its_leases_and_what_it_leaves_goes_alone() {
    let (mut ledger, now) = (Ledger::new(1), Instant::now());
    work(&mut ledger, 100, QUICK, now);
    let tiny = |task| v1::Task {
        method: "bnb".into(),
        instance: Some(Default::default()),
        time_limit_seconds: 1.0,
        ..task
    };
    ledger.receive(tasks(0..8).into_iter().map(tiny).collect(), now);
    let mut burst = ledger.start(0, now);
    assert_eq!((burst.len(), ledger.held().len()), (8, 8));
    let rest = burst.split_off(2);
    ledger.finish(
        0,
        burst.into_iter().map(|task| v1::Report { lease: task.lease, ..Default::default() }).collect(),
        rest,
        now,
    );
    assert_eq!(ledger.held().len(), 8);
    assert_eq!(ledger.start(0, now).into_iter().map(|task| task.lease).collect::<Vec<_>>(), [Some(lease(2))]);
}

#[test]
fn a_task_of_several_cores_waits_for_as_many_slots_and_gives_them_back() {
    let (mut ledger, now) = (Ledger::new(3), Instant::now());
    ledger.receive(tasks(0..2).into_iter().map(|task| v1::Task { cores: 2, ..task }).collect(), now);
    assert_eq!(ledger.wanted(), 0);
    assert_eq!(ledger.start(1, now).len(), 1);
    assert_eq!(ledger.borrowed_by(1).collect::<Vec<_>>(), [0]);
    assert!(!ledger.can_start(0) && !ledger.can_start(2));
    ledger.finish(1, vec![v1::Report::default()], Vec::new(), now + Duration::from_secs(1));
    assert!(ledger.can_start(0) && ledger.wanted() == 1);
}

#[test]
fn a_slot_stays_idle_while_its_proof_is_checked_on_this_machine() {
    let (mut ledger, now) = (Ledger::new(2), Instant::now());
    ledger.receive(tasks(0..1), now);
    ledger.start(0, now);
    ledger.await_check(lease(0));
    let report = v1::Report { lease: Some(lease(0)), ..v1::Report::default() };
    ledger.finish(0, vec![report], Vec::new(), now + Duration::from_secs(1));
    ledger.outbox.take_batch();
    assert_eq!(ledger.wanted(), 1);
    ledger.outbox.end_batch(Some(&lease(0)), Vec::new(), Vec::new());
    assert_eq!(ledger.wanted(), 2);
}

#[test]
fn a_revocation_touches_only_its_own_leases() {
    let (mut ledger, now) = (Ledger::new(2), Instant::now());
    ledger.receive(tasks(0..4), now);
    ledger.start(0, now);
    ledger.start(1, now);
    ledger.revoke(&[lease(1), lease(2), v1::Lease { task_id: 0, token: vec![1; 16] }]);
    assert_eq!((ledger.recall(0).is_some(), ledger.recall(1).is_some()), (false, true));
    assert_eq!(
        ledger.outbox.take_batch().into_iter().map(|report| report.lease).collect::<Vec<_>>(),
        [Some(lease(2))]
    );
}
