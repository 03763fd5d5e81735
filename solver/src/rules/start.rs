//! Schedules that are made in one pass.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use evenload_problem::bundles::{Bundle, Bundles};

/// The free bundles' numbers, by falling `key`.
fn falling<K: Ord>(bundles: &Bundles, key: impl Fn(Bundle) -> K) -> Vec<u32> {
    let mut keyed =
        Vec::from_iter(bundles.free.iter().zip(0..).map(|(&bundle, at)| (Reverse(key(bundle)), at)));
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, number)| number).collect()
}

/// LPT: each bundle goes on the lightest machine that can take it and still leave the others their fewest jobs. Under
/// limits on counts the largest groups come first. It heeds no capacity, and fails only where there are groups.
pub(super) fn lightest_first(bundles: &Bundles) -> Option<Vec<u32>> {
    let (&Bundles { least, most, .. }, limit_counts) = (bundles, bundles.limit_counts());
    let lacking: usize = bundles.bases.iter().map(|base| least.saturating_sub(base.jobs)).sum();
    let mut surplus = bundles.free.iter().map(|bundle| bundle.jobs).sum::<usize>().checked_sub(lacking)?;
    let machines = bundles.bases.iter().zip(0..).map(|(base, at)| Reverse((base.time, base.jobs, at)));
    let (mut open, mut places) = (BinaryHeap::from_iter(machines), vec![0; bundles.free.len()]);
    // A machine that cannot take a bundle cannot take a later one with as many jobs.
    let (mut closed, mut closed_to) = (Vec::new(), usize::MAX);
    for number in falling(bundles, |bundle| (if limit_counts { bundle.jobs } else { 0 }, bundle.time)) {
        let bundle = bundles.free[number as usize];
        if bundle.jobs < std::mem::replace(&mut closed_to, bundle.jobs) {
            open.extend(closed.drain(..));
        }
        loop {
            let machine @ Reverse((load, jobs, at)) = open.pop()?;
            let beyond_fewest = bundle.jobs.saturating_sub(least.saturating_sub(jobs));
            if jobs + bundle.jobs <= most && beyond_fewest <= surplus {
                (surplus, places[number as usize]) = (surplus - beyond_fewest, at);
                open.push(Reverse((load + bundle.time, jobs + bundle.jobs, at)));
                break;
            }
            closed.push(machine);
        }
    }
    Some(places)
}

/// Karmarkar and Karp's differencing in the form that keeps the counts equal, after Michiels, Korst, Aarts and van
/// Leeuwen. The sorted jobs are cut into rows with one for each machine. The two rows that vary the most are joined, the
/// largest of one with the smallest of the other, until one is left. It applies with no groups and no pinned jobs.
pub(super) fn differencing(bundles: &Bundles) -> Option<Vec<u32>> {
    let machines = bundles.machines();
    if bundles.free.len() < bundles.jobs() {
        return None;
    }
    // The bases are a row too, and are numbered first. Blanks fill the last row.
    let order = falling(bundles, |bundle| bundle.time);
    let times = bundles.bases.iter().map(|base| base.time);
    let mut times = Vec::from_iter(times.chain(order.iter().map(|&at| bundles.free[at as usize].time)));
    times.resize(times.len().next_multiple_of(machines), 0);
    let entries = Vec::from_iter(times.iter().copied().zip(0u32..));
    let with_spread = |mut row: Vec<(u64, u32)>| {
        row.sort_unstable();
        (row[machines - 1].0 - row[0].0, row)
    };
    let mut rows = BinaryHeap::from_iter(entries.chunks(machines).map(|row| with_spread(row.to_vec())));
    // A joined entry keeps the lower number, so each ends with that of a base.
    let mut joined = Vec::from_iter(0..times.len() as u32);
    while let (Some((_, mut row)), Some((_, other))) = (rows.pop(), rows.pop()) {
        for (entry, &(time, number)) in row.iter_mut().zip(other.iter().rev()) {
            joined[entry.1.max(number) as usize] = entry.1.min(number);
            *entry = (entry.0 + time, entry.1.min(number));
        }
        rows.push(with_spread(row));
    }
    (machines..joined.len()).for_each(|entry| joined[entry] = joined[joined[entry] as usize]);
    let mut places = vec![0; order.len()];
    order.iter().zip(&joined[machines..]).for_each(|(&number, &machine)| places[number as usize] = machine);
    Some(places)
}

/// Best fit, decreasing: each bundle goes on the fullest machine that has room for it, or else on a new one. It heeds
/// only the upper limits. Returns the number of machines too.
pub(super) fn fullest_first(bundles: &Bundles, capacity: u64, most_jobs: usize) -> (usize, Vec<u32>) {
    /// Each machine that is passed over for its count of jobs takes time.
    const MOST_PASSED: usize = 64;
    let room =
        |held: Bundle, at: u32| (held.jobs < most_jobs).then_some((capacity.saturating_sub(held.time), at));
    let (mut held, mut places) = (bundles.bases.clone(), vec![0; bundles.free.len()]);
    let mut rooms = BTreeSet::from_iter(held.iter().zip(0..).filter_map(|(&base, at)| room(base, at)));
    for number in falling(bundles, |bundle| bundle.time) {
        let bundle = bundles.free[number as usize];
        let mut roomy = rooms.range((bundle.time, 0)..).take(MOST_PASSED).copied();
        let fullest = roomy.find(|&(_, at)| held[at as usize].jobs + bundle.jobs <= most_jobs);
        let at = fullest.map_or(held.len() as u32, |(_, at)| at);
        match fullest {
            Some(fullest) => _ = rooms.remove(&fullest),
            None => held.push(Bundle::default()),
        }
        let machine = &mut held[at as usize];
        (machine.time, machine.jobs) = (machine.time + bundle.time, machine.jobs + bundle.jobs);
        rooms.extend(room(*machine, at));
        places[number as usize] = at;
    }
    (held.len(), places)
}
