//! No certificate takes more than the stated memory, or work that is not counted. `benches/limits.rs` times them.

mod shapes;

use evenload_checker::{Effort, Limit, Reason};

use shapes::{
    Claim, ON_MEMORY, ON_WORK, a_mix_for_every_machine, a_set_of_every_kind, each_alone,
    more_machines_than_jobs, peak_megabytes,
};

fn reason(claim: Claim, effort: Effort) -> Option<Reason> {
    claim.check(effort, &mut |_| {}).err().map(|rejection| rejection.reason)
}

#[test]
fn memory_runs_out_within_300_mb() {
    each_alone(&ON_MEMORY, &["--exact", "memory_runs_out_within_300_mb"], |name, claim| {
        assert_eq!(reason(claim, Effort::QUICK), Some(Reason::TooLarge(Limit::Memory)), "{name}");
        assert!(peak_megabytes() <= 300, "{name}: {} MB", peak_megabytes());
    });
}

#[test]
fn every_kind_of_work_is_counted() {
    for (name, shape) in ON_WORK {
        assert_eq!(reason(shape(), Effort::BRIEF), Some(Reason::TooLarge(Limit::Work)), "{name}");
    }
}

#[test]
fn no_certificate_needs_a_deep_stack() {
    let on_a_small_stack = |shape: fn() -> Claim| {
        let thread = std::thread::Builder::new().stack_size(1 << 20);
        thread.spawn(move || reason(shape(), Effort::QUICK)).unwrap().join().unwrap()
    };
    assert_eq!(on_a_small_stack(a_set_of_every_kind), Some(Reason::PricesTooLow { load: 4096 * 4097 / 2 }));
    assert_eq!(on_a_small_stack(a_mix_for_every_machine), Some(Reason::BetterSchedule));
    assert_eq!(on_a_small_stack(more_machines_than_jobs), Some(Reason::TooLarge(Limit::Depth)));
}
