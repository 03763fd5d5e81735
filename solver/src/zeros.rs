//! Jobs of time 0 change no criterion, but each still costs its user something, such as starting a test.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use evenload_problem::{Instance, Schedule};

/// `schedule` with its jobs of time 0 dealt out so that the machines' job counts are as even as they can be,
/// or `None` if there are no such jobs or that would break a rule. No other job moves, so the loads, and any proof about them, stay.
pub fn spread_zero_times(instance: &Instance, schedule: &Schedule) -> Option<Schedule> {
    if !instance.times().contains(&0) {
        return None;
    }
    let (mut assignment, mut counts) = (schedule.assignment().to_vec(), vec![0u32; instance.machines()]);
    for (&machine, &time) in assignment.iter().zip(instance.times()) {
        *counts.get_mut(machine as usize)? += u32::from(time > 0);
    }
    let machines = counts.into_iter().zip(schedule.loads()).zip(0u32..);
    let mut emptiest: BinaryHeap<_> =
        machines.map(|((count, &load), machine)| Reverse((count, load, machine))).collect();
    for (place, _) in assignment.iter_mut().zip(instance.times()).filter(|&(_, &time)| time == 0) {
        let Reverse((count, _, machine)) = &mut *emptiest.peek_mut()?;
        (*place, *count) = (*machine, *count + 1);
    }
    Schedule::new(instance, assignment).ok()
}
