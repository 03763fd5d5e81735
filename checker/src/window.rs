//! Finds every job set with a load in a window, by meeting in the middle.
//!
//! The kinds are dealt into four lists of subsets, and a set is one subset from each. Two lists make the left
//! half of a set and two the right. Left halves are gathered for one short range of loads at a time, and each
//! right half that could complete one looks up its partners.

use crate::case::{Case, Kind};
use crate::list::Part;
use crate::{Limit, Reason, Work};

/// An outer list is about this many times shorter than an inner one.
const SHORTER: usize = 256;
/// Subsets are counted in this many bands of loads.
const BANDS: usize = 64;

/// Subsets in ascending order of load. Each but the empty one is an earlier subset with a part more.
struct Subsets {
    loads: Vec<u64>,
    /// For each, its place in `links`.
    places: Vec<u32>,
    links: Vec<(u32, Part)>,
}

impl Subsets {
    fn parts(&self, index: u32) -> impl Iterator<Item = Part> {
        let places =
            std::iter::successors(Some(self.places[index as usize]), |&at| Some(self.links[at as usize].0));
        places.take_while(|&at| at > 0).map(|at| self.links[at as usize].1)
    }
}

struct Half {
    outer: Subsets,
    inner: Subsets,
    /// For each outer subset, where the last visit began in `inner`.
    starts: Vec<usize>,
}

impl Half {
    /// Shows `visit` each load in `low..=high` with its two subsets.
    #[inline]
    fn visit(
        &mut self,
        (low, high): (u64, u64),
        work: &mut Work,
        mut visit: impl FnMut(u64, (u32, u32)) -> Result<(), Reason>,
    ) -> Result<(), Reason> {
        let (inner, mut steps) = (&self.inner.loads, 0);
        for (outer, (&load, start)) in self.outer.loads.iter().zip(&mut self.starts).enumerate() {
            let before = *start;
            while *start > 0 && load + inner[*start - 1] >= low {
                *start -= 1;
            }
            while inner.get(*start).is_some_and(|inner| load + inner < low) {
                *start += 1;
            }
            let mut at = *start;
            while let Some(load) = inner.get(at).map(|inner| load + inner).filter(|&load| load <= high) {
                visit(load, (outer as u32, at as u32))?;
                at += 1;
            }
            steps += 8 + before.abs_diff(*start) + 8 * (at - *start);
        }
        work.spend(steps)
    }

    fn parts(&self, (outer, inner): (u32, u32)) -> impl Iterator<Item = Part> {
        self.outer.parts(outer).chain(self.inner.parts(inner))
    }
}

/// Shows `visit` each set of the case's jobs with a load in `low..=high`.
pub(crate) fn visit_sets(
    case: &Case,
    (low, high): (u64, u64),
    work: &mut Work,
    mut visit: impl FnMut(&[Part], &mut Work) -> Result<(), Reason>,
) -> Result<(), Reason> {
    let [mut left, mut right] = halves(case, high, work)?;
    let wanted = 8 * (left.starts.len() + right.starts.len()) + 64;
    let (mut from, mut width, mut gathered, mut set) = (0, high / 1024 + 1, Vec::new(), Vec::new());
    while from <= high {
        let (to, most) =
            (high.min(from + width - 1), if width == 1 { work.most_sets() / 4 } else { 4 * wanted });
        gathered.clear();
        let mut is_whole = true;
        left.visit((from, to), work, |load, subsets| {
            is_whole = gathered.len() < most;
            gathered.extend(is_whole.then_some((load, subsets, u32::MAX)));
            Ok(())
        })?;
        if !is_whole {
            Limit::Memory.require(width > 1)?;
            width = width.div_ceil(4);
            continue;
        }
        // Left halves with nearly the same load are chained together.
        let shift = ((to - from) / (8 * gathered.len() as u64 + 1) + 1).next_power_of_two().ilog2();
        let mut chains = vec![u32::MAX; ((to - from) >> shift) as usize + 1];
        for (index, (load, _, next)) in gathered.iter_mut().enumerate() {
            *next = std::mem::replace(&mut chains[((*load - from) >> shift) as usize], index as u32);
        }
        let (mut found, mut misses, most) = (Vec::new(), 0, work.most_sets());
        right.visit((low.saturating_sub(to), high - from), work, |load, subsets| {
            let (least, most_left) = (low.saturating_sub(load).max(from), (high - load).min(to));
            for chain in (least - from) >> shift..=(most_left - from) >> shift {
                let mut next = chains[chain as usize];
                while let Some(&(other, other_subsets, after)) = gathered.get(next as usize) {
                    found.extend((least..=most_left).contains(&other).then_some((other_subsets, subsets)));
                    (next, misses) = (after, misses + 1);
                }
                misses += 1;
            }
            Limit::Memory.require(found.len() <= most / 2).and(Limit::Work.require(misses <= 64 * most))
        })?;
        work.spend(2 * misses)?;
        for (left_subsets, right_subsets) in found {
            set.clear();
            set.extend(left.parts(left_subsets).chain(right.parts(right_subsets)));
            visit(&set, work)?;
        }
        from = to + 1;
        width =
            if gathered.len() < wanted { (width + width / 2 + 1).min(high + 1) } else { width - width / 4 };
    }
    Ok(())
}

/// As [`visit_sets`], for the sets that hold a job of `kind`, of which the case has one.
pub(crate) fn visit_sets_with(
    case: &Case,
    kind: usize,
    (low, high): (u64, u64),
    work: &mut Work,
    mut visit: impl FnMut(&[Part], &mut Work) -> Result<(), Reason>,
) -> Result<(), Reason> {
    let (mut company, size, mut set) = (case.clone(), case.kinds[kind].size, Vec::new());
    company.kinds[kind].count -= 1;
    work.spend(64 * case.footprint())?;
    let Some(most) = high.checked_sub(size) else { return Ok(()) };
    visit_sets(&company, (low.saturating_sub(size), most), work, |parts, work| {
        let others = parts.iter().find(|part| part.0 == kind as u32).map_or(0, |part| part.1);
        set.clear();
        set.extend(parts.iter().filter(|part| part.0 != kind as u32).chain(&[(kind as u32, others + 1)]));
        visit(&set, work)
    })
}

/// How many of `kinds`, the largest, go to the left half: as many as leave the two halves the fewest subsets up to
/// the load `high`. The counts are rough, which can cost only time.
fn left_kinds(kinds: &[(usize, Kind)], high: u64) -> usize {
    let counts = |kinds: &mut dyn Iterator<Item = &(usize, Kind)>| {
        let (width, mut bands, mut counts) = (high / BANDS as u64 + 1, [0u128; BANDS], vec![1u128]);
        bands[0] = 1;
        for (_, kind) in kinds {
            let before = bands;
            for taken in 1..=kind.count as u64 {
                let above = bands.iter_mut().skip(((taken * kind.size + width / 2) / width) as usize);
                above.zip(before).for_each(|(band, before)| *band = band.saturating_add(before));
            }
            counts.push(bands.into_iter().fold(0, u128::saturating_add));
        }
        counts
    };
    let (left, right) = (counts(&mut kinds.iter()), counts(&mut kinds.iter().rev()));
    (0..=kinds.len()).min_by_key(|&split| left[split].saturating_add(right[kinds.len() - split])).unwrap_or(0)
}

fn halves(case: &Case, high: u64, work: &mut Work) -> Result<[Half; 2], Reason> {
    let mut lists: [Vec<(u64, (u32, Part))>; 4] = std::array::from_fn(|_| vec![(0, (0, (0, 0)))]);
    let kinds: Vec<_> = case.largest_first().into_iter().filter(|(_, kind)| kind.size <= high).collect();
    work.spend(4 * BANDS * kinds.iter().map(|(_, kind)| kind.count).sum::<usize>())?;
    let split = left_kinds(&kinds, high);
    for (rank, (number, kind)) in kinds.into_iter().enumerate() {
        let outer = if rank < split { 0 } else { 2 };
        let list = &mut lists[outer + usize::from(SHORTER * lists[outer].len() > lists[outer + 1].len())];
        for index in 0..list.len() {
            let load = list[index].0;
            let with =
                |count| (load + count as u64 * kind.size, (index as u32, (number as u32, count as u32)));
            list.extend((1..=kind.count).map(with).take_while(|subset| subset.0 <= high));
            Limit::Memory.require(list.len() <= work.most_sets() / 2)?;
        }
        work.spend(64 * list.len())?;
    }
    let [a, b, c, d] = lists.map(|list| {
        let mut order: Vec<_> = list.iter().map(|subset| subset.0).zip(0..).collect();
        order.sort_unstable();
        let (loads, places) = order.into_iter().unzip();
        Subsets { loads, places, links: list.into_iter().map(|subset| subset.1).collect() }
    });
    Ok([(a, b), (c, d)].map(|(outer, inner)| Half { starts: vec![0; outer.loads.len()], outer, inner }))
}
