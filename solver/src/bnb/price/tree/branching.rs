//! Ways to cut off a fractional solution, most promising first.

use std::collections::BTreeMap;

use evenload_problem::certificate::{Cap, Measure};

use crate::bnb::price::relaxation::{Branch, Case, Lot, Solution, WHOLE};

/// A machine's shape is the sizes of this many of its largest jobs.
const RANKS: u32 = 6;

/// Under the range criterion: a branch on the least load, if the loads in use are too far apart.
/// Either no machine is that light, or none can be much heavier.
pub(super) fn on_range(solution: &Solution, range: u64) -> Option<Branch> {
    let least = solution.used().map(|(_, load, _)| load).min()?;
    let most = solution.used().map(|(_, load, _)| load).max()?;
    let limit = (most - least > range).then(|| least.midpoint(most - range - 1))?;
    Some(Branch::Cap(Cap { measure: Measure::Load, above: false, limit, at_most: 0 }))
}

/// How far a value is from an integer.
fn fraction(value: f64) -> f64 {
    (value - value.round()).abs()
}

/// Caps on the number of machines up to some load, where that is fractional.
pub(super) fn on_loads(solution: &Solution, machines: usize) -> Vec<Branch> {
    let loads = solution.used().map(|(_, load, value)| (load, value)).collect();
    best_first(caps_between(loads, machines, |limit| (Measure::Load, limit)))
}

/// Caps on the number of machines with more than a few jobs from some size up. With two or three
/// jobs a machine, the LP's gap is mostly half a machine of one shape and half of another.
pub(super) fn on_shapes(solution: &Solution, case: &Case, machines: usize) -> Vec<Branch> {
    let shapes: Vec<(Vec<u64>, f64)> = (solution.used())
        .map(|(lots, _, value)| {
            let sizes = lots
                .iter()
                .flat_map(|lot| (0..lot.count.min(RANKS)).map(|_| case.kinds[lot.kind as usize].size));
            let mut sizes: Vec<u64> = sizes.collect();
            sizes.sort_unstable_by(|a, b| b.cmp(a));
            (sizes, value)
        })
        .collect();
    // Caps of one rank are much alike, so each further one counts for less.
    let scored = (1..RANKS).flat_map(|rank| {
        let ranked =
            shapes.iter().map(|(sizes, value)| (sizes.get(rank as usize).copied().unwrap_or(0), *value));
        let mut caps =
            caps_between(ranked.collect(), machines, |size| (Measure::JobsFrom(size + 1), rank.into()));
        caps.sort_by(|a, b| b.0.total_cmp(&a.0));
        caps.into_iter().zip(1..).map(|((score, branch), place)| (score / f64::from(place), branch))
    });
    best_first(scored.collect())
}

/// Puts a cap in each gap between keys that has a fractional number of machines below it. Its first
/// half is the one nearer to the solution. A wide gap scores high, as it makes either half pay more.
fn caps_between(
    mut keyed: Vec<(u64, f64)>,
    machines: usize,
    measure_at: impl Fn(u64) -> (Measure, u64),
) -> Vec<(f64, Branch)> {
    keyed.sort_by_key(|&(key, _)| key);
    let (mut below, mut scored) = (0.0, Vec::new());
    for pair in keyed.windows(2) {
        let ((key, value), (next, _)) = (pair[0], pair[1]);
        below += value;
        if key < next && fraction(below) > 100.0 * WHOLE && below < machines as f64 {
            let ((measure, limit), above) = (measure_at(key.midpoint(next - 1)), below.fract() > 0.5);
            let at_most = if above { machines - below as usize - 1 } else { below as usize };
            scored.push((
                fraction(below) * (next - key) as f64,
                Branch::Cap(Cap { measure, above, limit, at_most }),
            ));
        }
    }
    scored
}

/// For each two kinds, how many machines have a job of each, and whether all their patterns are used whole.
pub(super) type Pairs = BTreeMap<(u32, u32), (f64, bool)>;

pub(super) fn pairs(solution: &Solution) -> Pairs {
    let mut shared = BTreeMap::new();
    for (lots, _, value) in solution.used() {
        let is_whole = fraction(value) <= WHOLE;
        for (index, first) in lots.iter().enumerate() {
            for second in &lots[index + usize::from(first.count == 1)..] {
                let entry = shared
                    .entry((first.kind.min(second.kind), first.kind.max(second.kind)))
                    .or_insert((0.0, true));
                *entry = (entry.0 + value, entry.1 && is_whole);
            }
        }
    }
    shared
}

/// Branches on two kinds sharing a machine. Fractional pairs come first, large jobs among them.
pub(super) fn on_pairs(pairs: &Pairs, case: &Case) -> Vec<Branch> {
    let scored = pairs.iter().map(|(&(a, b), &(value, is_whole))| {
        let size = (case.kinds[a as usize].size + case.kinds[b as usize].size) as f64;
        let weight = match value {
            _ if is_whole => 1e-9,
            // Joining the pair leaves the solution standing, but brings its fraction to the top.
            _ if value > 1.0 - WHOLE => 1e-3 * (fraction(value) + 1e-3),
            _ => value * (1.0 - value),
        };
        (weight * size * size, Branch::Pair(a, b))
    });
    best_first(scored.collect())
}

/// A branch on a pair as a cap, which keeps the case's list. Its first half has more machines with the pair.
pub(super) fn as_cap(branch: Branch, solution: &Solution, machines: usize) -> Option<Branch> {
    let Branch::Pair(a, b) = branch else { return Some(branch) };
    let count = |lot: &Lot| if lot.kind == a || lot.kind == b { lot.count } else { 0 };
    let shared = solution.machines_with(|lots, _| lots.iter().map(count).sum::<u32>() > 1);
    let (measure, at_most) =
        (Measure::Among([a, b, b].map(|kind| kind as usize)), machines.checked_sub(shared as usize + 1)?);
    (fraction(shared) > 100.0 * WHOLE).then_some(Branch::Cap(Cap {
        measure,
        above: false,
        limit: 1,
        at_most,
    }))
}

fn best_first(mut scored: Vec<(f64, Branch)>) -> Vec<Branch> {
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().map(|(_, branch)| branch).collect()
}
