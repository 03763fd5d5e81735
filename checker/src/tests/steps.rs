//! Random steps that fit a case well enough to be accepted often, with numbers both likely and extreme.

use evenload_problem::certificate::{Cap, Hold, MAX_CLUSTERS, MAX_PRICE_SUM, Measure, Prices, Step};
use fastrand::Rng;

use crate::case::Case;
use crate::ranking::Ranking;
use crate::room::Room;
use crate::{Check, jobs, window};

const STEP_WORK: u64 = 100_000;

/// The cases that `step` leaves, unless it is refused.
pub(super) fn cases_after<'b>(step: &Step, case: &Case<'b>) -> Option<Vec<Case<'b>>> {
    case.budget.leave_work(STEP_WORK);
    let mut check = Check::new(case.budget);
    check.apply(step, case.copy().unwrap()).ok()?;
    Some(std::iter::from_fn(|| check.open.pop()).collect())
}

pub(super) fn random_step(case: &Case, rng: &mut Rng) -> Step {
    let Some(room) = case.room else { return Step::Level };
    if let Some(ranking) = case.ranking.as_ref().filter(|_| rng.u8(..10) > 0) {
        return if rng.bool() { Step::Search } else { hold(case, ranking, rng) };
    }
    let (jobs, kinds) = (jobs::job_count(&case.kinds).unwrap(), case.kinds.len());
    let counted = [jobs, rng.usize(..=jobs), up_to(u64::MAX, rng) as usize][rng.usize(..3)];
    // Sand cannot follow a cap, so it gets more chances before the first.
    let may_be_first = case.level.is_none() && case.rules.is_empty();
    match rng.u8(..if may_be_first { 23 } else { 20 }) {
        0 => Step::Level,
        1 => Step::Crowding { jobs: counted },
        2..=4 => Step::Prices(prices(case, room, rng)),
        5 => Step::Search,
        6 => Step::Cover(prices(case, room, rng)),
        7 => Step::Largest { kinds: rng.usize(..=kinds) },
        8 | 9 => Step::Cap(cap(case, room, rng)),
        10 => Step::Pair(rng.usize(..=kinds), rng.usize(..=kinds)),
        11 | 20.. => {
            let levels = [load(room, rng), up_to(room.total, rng), room.total];
            Step::Sand { kinds: rng.usize(..=kinds), level: levels[rng.usize(..3)] }
        }
        12 | 13 => tightest_list(case, prices(case, room, rng)),
        14 => {
            let bounds = [load(room, rng).into(), rng.u128(..12), u128::MAX >> rng.u32(..128)];
            Step::Sides { jobs: counted, bound: bounds[rng.usize(..3)] }
        }
        15 => fill(case, room, rng),
        16 | 17 => clusters(kinds, rng),
        18 | 19 => Step::Rank(prices(case, room, rng)),
    }
}

/// Mostly at a set that is listed, and at times just beside one.
fn hold(case: &Case, ranking: &Ranking, rng: &mut Rng) -> Step {
    let Some(set) = rng.choice(&*ranking.search.sets) else { return Step::Search };
    let kind_of = |job| ranking.search.first_bits.iter().rposition(|&first| first <= job).unwrap();
    let mut jobs: Vec<_> = set.jobs.members().map(kind_of).collect();
    let family =
        [None, rng.choice(jobs.iter().copied()), Some(rng.usize(..=case.kinds.len()))][rng.usize(..3)];
    if rng.u8(..8) == 0 {
        jobs.pop();
    }
    Step::Hold(Hold { charge: set.charge + [0, 0, 0, 0, -1, 1][rng.usize(..6)], jobs, family })
}

/// Any clusters and counts for `kinds` kinds, which may leave some loose. At times there is a kind too many.
pub(super) fn clusters(kinds: usize, rng: &mut Rng) -> Step {
    let (clusters, most) = [(1, 1), (1, 9), (2, 1), (2, 3), (3, 1), (MAX_CLUSTERS, 1)][rng.usize(..6)];
    let given = [kinds, kinds, rng.usize(..=kinds + 1)][rng.usize(..3)];
    let kind = |_| (rng.usize(..clusters), if rng.u8(..6) == 0 { 0 } else { rng.usize(1..=most) });
    Step::Clusters { kinds: (0..given).map(kind).collect(), narrow: up_to(u64::MAX, rng) }
}

/// Often one of the ends, and otherwise of any magnitude.
fn up_to(most: u64, rng: &mut Rng) -> u64 {
    [0, most, most.saturating_sub(1), most >> rng.u32(..64), rng.u64(..=most)][rng.usize(..5)]
}

fn load(room: Room, rng: &mut Rng) -> u64 {
    let (low, high) = room.window();
    match rng.u8(..6) {
        0 => up_to(room.total, rng),
        1 => [room.total, up_to(u64::MAX, rng)][rng.usize(..2)],
        2 => room.mean(),
        _ => (low + up_to(high - low, rng)).saturating_sub(rng.u64(..2)),
    }
}

fn cap(case: &Case, room: Room, rng: &mut Rng) -> Cap {
    let jobs = if rng.u8(..10) == 0 { up_to(u64::MAX, rng) } else { rng.u64(..3) };
    let (measure, limit) = match rng.u8(..4) {
        0 => (Measure::JobsFrom(rng.choice(&*case.kinds).map_or(0, |kind| kind.size)), jobs),
        1 => (Measure::Among([(); 3].map(|()| rng.usize(..=case.kinds.len()))), jobs),
        _ => (Measure::Load, load(room, rng)),
    };
    Cap { measure, above: rng.bool(), limit, at_most: up_to(room.machines as u64, rng) as usize }
}

fn prices(case: &Case, room: Room, rng: &mut Rng) -> Prices {
    let terms = jobs::job_count(&case.kinds).unwrap() + case.rules.len();
    let most = (MAX_PRICE_SUM / terms.max(1) as u128) as u64;
    let (style, scale) = (rng.u8(..5), [1, 1, 1, up_to(most, rng) as i64 / 8][rng.usize(..4)]);
    let (flat, from) = (rng.i64(-1..=1), rng.choice(&*case.kinds).map_or(0, |kind| kind.size));
    let price = |size: u64| match style {
        0 => scale * flat,
        1 => scale * i64::from(size >= from),
        2 => scale * rng.i64(-3..=6),
        3 => (size as i64).min(most as i64 - 1) * flat + rng.i64(-1..=1),
        _ => up_to(most, rng) as i64 * [-1, 1][rng.usize(..2)],
    };
    let kinds = case.kinds.iter().filter(|kind| kind.count > 0).map(|kind| kind.size).map(price).collect();
    let caps = case.rules.iter().map(|_| scale * [-1, 0, 0, 1, 1, 1, 2, 5][rng.usize(..8)]).collect();
    let bits = (room.window().1 + 1).ilog2() as u8;
    let grain = [0, rng.u8(..4), rng.u8(..64)][rng.usize(..3)].max(bits.saturating_sub(7));
    let exponent = [0, 0, rng.i8(-2..=2), -100, -100, 100, rng.i8(..)][rng.usize(..7)];
    Prices { exponent, grain, kinds, caps }
}

/// With the highest `least` that is accepted, which gives the shortest list.
fn tightest_list(case: &Case, prices: Prices) -> Step {
    let list = |least| Step::List { prices: prices.clone(), least };
    let is_accepted = |least| cases_after(&list(least), case).is_some();
    let mut ladder = [1 << 5, 1 << 12, i64::MAX].into_iter();
    let Some(reach) = ladder.find(|&reach| is_accepted(-reach)) else { return list(i64::MIN) };
    let (mut accepted, mut refused) = (-reach, reach);
    while refused.abs_diff(accepted) > 1 {
        let middle = accepted.midpoint(refused);
        *(if is_accepted(middle) { &mut accepted } else { &mut refused }) = middle;
    }
    list(accepted)
}

/// The sets that the checker itself finds, and at times one fewer or one more.
fn fill(case: &Case, room: Room, rng: &mut Rng) -> Step {
    let Some(&(largest, _)) = case.largest_first().unwrap().first() else { return Step::Fill(Vec::new()) };
    let mut sets = Vec::new();
    case.budget.leave_work(STEP_WORK);
    let _ = window::visit_sets_with(&case.kinds, largest, room.window(), case.budget, |parts| {
        case.budget.spend_each(jobs::sum_over(parts, |_| 1u64)? as usize, 100)?;
        let mut set: Vec<_> = parts.iter().flat_map(|part| (0..part.count()).map(|_| part.kind())).collect();
        set.sort_unstable();
        sets.push(set);
        Ok(())
    });
    rng.shuffle(&mut sets);
    match rng.u8(..4) {
        0 => drop(sets.pop()),
        1 => sets.push((0..=case.kinds.len()).filter(|_| rng.u8(..3) == 0).collect()),
        _ => {}
    }
    Step::Fill(sets)
}
