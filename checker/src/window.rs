//! Finds every job set with a load in a window, by meeting in the middle.
//!
//! The kinds are dealt into four lists of subsets, and a set is one subset from each. Two lists make the left
//! half of a set and two the right. Left halves are gathered for one short range of loads at a time, and each
//! right half that could complete one looks up its partners.

use std::cell::Cell;

use crate::exact::Exact;
use crate::jobs::{self, Kind, Part, take_job};
use crate::{Budget, Held, Reason};

/// An outer list is about this many times shorter than an inner one.
const SHORTER: usize = 256;
/// Subsets are counted in this many bands of loads.
const BANDS: usize = 64;
/// The end of a chain.
const NONE: u32 = u32::MAX;

/// Is given chains of left halves, the loads that are wanted of them, and the subsets of a right half.
type Join<'a> = &'a mut dyn FnMut(&[u32], (u64, u64), (u32, u32)) -> Result<(), Reason>;

/// Subsets in ascending order of load. Each but the empty one is an earlier subset with a part more.
struct Subsets<'b> {
    /// For each, its load and its place in `links`.
    loads: Held<'b, (u64, u32)>,
    links: Held<'b, (u32, Part)>,
}

impl<'b> Subsets<'b> {
    fn of_nothing(budget: &'b Budget<'b>) -> Result<Self, Reason> {
        Ok(Self { loads: budget.collect([(0, 0)])?, links: budget.collect([(0, Part::default())])? })
    }

    /// Adds each subset with some jobs of `kind` more, up to the load `high`. The loads are left unsorted.
    fn add_kind(&mut self, number: usize, kind: Kind, high: u64, budget: &Budget) -> Result<(), Reason> {
        budget.spend_each(self.loads.len(), 64)?;
        for earlier in 0..self.loads.len() {
            let (mut load, place) = self.loads[earlier];
            for count in 1..=kind.count {
                load = load.plus(kind.size)?;
                if load > high {
                    break;
                }
                budget.spend(64)?;
                self.loads.push((load, self.links.len().to()?))?;
                self.links.push((place, Part::new(number, count)?))?;
            }
        }
        Ok(())
    }

    fn parts(&self, place: u32) -> impl Iterator<Item = Part> {
        let places = std::iter::successors(Some(place), |&at| Some(self.links[at as usize].0));
        places.take_while(|&at| at > 0).map(|at| self.links[at as usize].1)
    }
}

struct Half<'b> {
    outer: Subsets<'b>,
    inner: Subsets<'b>,
    /// For each outer subset, where the last visit began in `inner`.
    starts: Held<'b, Cell<usize>>,
}

impl<'b> Half<'b> {
    fn new(kinds: &[(usize, Kind)], high: u64, budget: &'b Budget<'b>) -> Result<Self, Reason> {
        let (mut outer, mut inner) = (Subsets::of_nothing(budget)?, Subsets::of_nothing(budget)?);
        for &(number, kind) in kinds {
            let is_inner = outer.loads.len().times(SHORTER)? > inner.loads.len();
            (if is_inner { &mut inner } else { &mut outer }).add_kind(number, kind, high, budget)?;
        }
        outer.loads.sort_unstable_by_key(|&(load, _)| load);
        inner.loads.sort_unstable_by_key(|&(load, _)| load);
        Ok(Self { starts: budget.collect(outer.loads.iter().map(|_| Cell::new(0)))?, outer, inner })
    }

    /// Shows `visit` each load in `low..=high` with its two subsets, until it answers false. Returns whether it
    /// saw all.
    // On its own, its loop keeps its values in registers.
    #[inline(never)]
    fn visit(
        &self,
        (low, high): (u64, u64),
        budget: &Budget,
        mut visit: impl FnMut(u64, (u32, u32)) -> Result<bool, Reason>,
    ) -> Result<bool, Reason> {
        let inner = &*self.inner.loads;
        budget.spend_each(self.starts.len(), 8)?;
        for (&(load, outer), start) in self.outer.loads.iter().zip(&*self.starts) {
            let (least, mut at) = (low.saturating_sub(load), start.get());
            while let Some(before) = at.checked_sub(1).filter(|&before| inner[before].0 >= least) {
                budget.spend(1)?;
                at = before;
            }
            while inner.get(at).is_some_and(|&(more, _)| more < least) {
                budget.spend(1)?;
                at = at.plus(1)?;
            }
            start.set(at);
            let Some(most) = high.checked_sub(load) else { continue };
            for &(more, place) in inner[at..].iter().take_while(|&&(more, _)| more <= most) {
                budget.spend(9)?;
                if !visit(load.plus(more)?, (outer, place))? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn parts(&self, (outer, inner): (u32, u32)) -> impl Iterator<Item = Part> {
        self.outer.parts(outer).chain(self.inner.parts(inner))
    }
}

/// Shows `visit` each set of the jobs of `kinds` with a load in `low..=high`.
pub(crate) fn visit_sets<'b>(
    kinds: &[Kind],
    (low, high): (u64, u64),
    budget: &'b Budget<'b>,
    mut visit: impl FnMut(&[Part]) -> Result<(), Reason>,
) -> Result<(), Reason> {
    let mut kinds = jobs::largest_first(kinds, budget)?;
    kinds.retain(|(_, kind)| kind.size <= high);
    let (left, right) = kinds.split_at(left_kinds(&kinds, high, budget)?);
    let (left, right) = (Half::new(left, high, budget)?, Half::new(right, high, budget)?);
    let wanted = left.starts.len().plus(right.starts.len())?.plus(8)?.times(8)?;
    let (mut gathered, mut chains, mut set) = (budget.empty(), budget.empty(), budget.empty());
    let (mut from, mut width) = (0, (high / 1024).plus(1)?);
    while from <= high {
        let to = high.min(from.plus(width)?.minus(1)?);
        let most = if width == 1 { usize::MAX } else { wanted.times(4)? };
        gathered.truncate(0);
        let gather = |load, subsets| gathered.push((load, subsets, NONE)).map(|()| gathered.len() <= most);
        if !left.visit((from, to), budget, gather)? {
            width = width.div_ceil(4);
            continue;
        }
        // Left halves with nearly the same load are chained together.
        let loads_a_chain = to.minus(from)?.over((gathered.len() as u64).times(8)?.plus(1)?)?.plus(1)?;
        let shift = loads_a_chain.next_power_of_two().ilog2();
        let chain_of = |load: u64| (load.minus(from)? >> shift).to::<usize>();
        chains.refill(NONE, chain_of(to)?.plus(1)?)?;
        for (index, (load, _, next)) in gathered.iter_mut().enumerate() {
            *next = std::mem::replace(&mut chains[chain_of(*load)?], index.to()?);
        }
        // Most right halves meet an empty chain, and never come here.
        let join: Join = &mut |chains, (least, most), subsets| {
            for &first in chains {
                let mut next = first;
                while let Some(&(other, other_subsets, after)) = gathered.get(next as usize) {
                    budget.spend(2)?;
                    if (least..=most).contains(&other) {
                        set.truncate(0);
                        set.extend(left.parts(other_subsets).chain(right.parts(subsets)))?;
                        visit(&set)?;
                    }
                    next = after;
                }
                budget.spend(2)?;
            }
            Ok(())
        };
        right.visit((low.saturating_sub(to), high.minus(from)?), budget, |load, subsets| {
            let (least, most) = (low.saturating_sub(load).max(from), high.minus(load)?.min(to));
            match chains[chain_of(least)?..=chain_of(most)?] {
                [NONE] => Ok(true),
                ref chains => join(chains, (least, most), subsets).map(|()| true),
            }
        })?;
        from = to.plus(1)?;
        width = match gathered.len() < wanted {
            true => width.plus(width / 2)?.min(high).plus(1)?,
            false => width.minus(width / 4)?,
        };
    }
    Ok(())
}

/// As [`visit_sets`], for the sets that hold a job of `kind`.
pub(crate) fn visit_sets_with<'b>(
    kinds: &[Kind],
    kind: usize,
    (low, high): (u64, u64),
    budget: &'b Budget<'b>,
    mut visit: impl FnMut(&[Part]) -> Result<(), Reason>,
) -> Result<(), Reason> {
    budget.spend_each(kinds.len(), 64)?;
    let (mut company, mut set) = (budget.collect(kinds.iter().copied())?, budget.empty());
    let size = take_job(&mut company, kind)?;
    let Some(most) = high.checked_sub(size) else { return Ok(()) };
    visit_sets(&company, (low.saturating_sub(size), most), budget, |parts| {
        let others = parts.iter().find(|part| part.kind() == kind).map_or(0, |part| part.count() as usize);
        set.truncate(0);
        set.extend(parts.iter().copied().filter(|part| part.kind() != kind))?;
        set.push(Part::new(kind, others.plus(1)?)?)?;
        visit(&set)
    })
}

/// How many of `kinds`, the largest, go to the left half: as many as leave the two halves the fewest subsets up to
/// the load `high`. The counts are rough, which can cost only time.
fn left_kinds<'b>(kinds: &[(usize, Kind)], high: u64, budget: &'b Budget<'b>) -> Result<usize, Reason> {
    let width = high.over(BANDS as u64)?.plus(1)?;
    let counts = |kinds: &mut dyn Iterator<Item = &(usize, Kind)>| {
        let (mut bands, mut counts) = ([0u128; BANDS], budget.collect([1u128])?);
        bands[0] = 1;
        for (_, kind) in kinds {
            budget.spend_each(kind.count, const { 2 * BANDS })?;
            let before = bands;
            for taken in 1..=kind.count as u64 {
                let above =
                    bands.iter_mut().skip(kind.size.times(taken)?.plus(width / 2)?.over(width)?.to()?);
                above.zip(before).for_each(|(band, before)| *band = band.saturating_add(before));
            }
            counts.push(bands.into_iter().fold(0, u128::saturating_add))?;
        }
        Ok::<_, Reason>(counts)
    };
    let (left, right) = (counts(&mut kinds.iter())?, counts(&mut kinds.iter().rev())?);
    let both = left.iter().zip(right.iter().rev()).map(|(left, right)| left.saturating_add(*right));
    Ok(both.enumerate().min_by_key(|&(_, subsets)| subsets).map_or(0, |(split, _)| split))
}
