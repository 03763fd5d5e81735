//! The subsets of one side of a listing. As in Schroeppel and Shamir's method they are never stored: each is
//! a pair from two short sorted lists.

use super::jobs::Jobs;
use crate::bnb::limits::Stop;
use crate::bnb::progress::Progress;
use crate::bnb::reduce::Kind;
use crate::bnb::simd::LANES;
use crate::bnb::sums::merge_shifted;

/// No listing of N jobs can do without lists of about 2^(N/4). Up to this length they are made whatever the memory.
const ALWAYS_ALLOWED: usize = 1 << 16;

/// Subsets in ascending order of a key. Some more keys, beyond any range, end `keys`.
pub(super) struct Sums<const WORDS: usize> {
    pub(super) keys: Vec<u64>,
    pub(super) jobs: Vec<Jobs<WORDS>>,
}

impl<const WORDS: usize> Sums<WORDS> {
    pub(super) fn keys(&self) -> &[u64] {
        &self.keys[..self.jobs.len()]
    }
}

pub(super) struct Side<const WORDS: usize> {
    pub(super) outer: Sums<WORDS>,
    pub(super) inner: Sums<WORDS>,
}

impl<const WORDS: usize> Side<WORDS> {
    /// Keys are loads up to `top`. On the right each list has `top` less the load, so that both sides go upwards.
    /// The inner list is the longer, so that a scan reads it in long runs. No list has more than `most`, if it can be helped.
    pub(super) fn new(
        parts: &[(Kind, usize)],
        subsets: f64,
        most: usize,
        top: u64,
        is_right: bool,
        progress: &mut Progress,
    ) -> Result<Option<Self>, Stop> {
        let bits = (subsets as u64).max(1).ilog2();
        let wanted =
            most.min(1 << (bits * 3 / 4 + 1).min(21)).max(ALWAYS_ALLOWED.max(most).min(1 << (bits / 2 + 1)));
        let (inner, rest) = subsets_of(parts, wanted, top, progress)?;
        let (outer, rest) = subsets_of(rest, most.max(ALWAYS_ALLOWED), top, progress)?;
        let sums = |mut sets: Vec<(u64, Jobs<WORDS>)>| {
            if is_right {
                sets.reverse();
            }
            let keys = sets.iter().map(|set| if is_right { top - set.0 } else { set.0 });
            Sums {
                keys: keys.chain([u64::MAX / 4; LANES]).collect(),
                jobs: sets.iter().map(|set| set.1).collect(),
            }
        };
        Ok(rest.is_empty().then(|| Self { outer: sums(outer), inner: sums(inner) }))
    }

    pub(super) fn bytes(&self) -> usize {
        (self.outer.keys.len() + self.inner.keys.len()) * size_of::<(u64, Jobs<WORDS>)>()
    }

    /// How many runs of the inner list a scan reads.
    pub(super) fn runs(&self) -> usize {
        self.outer.jobs.len()
    }
}

type Subsets<'a, const WORDS: usize> = (Vec<(u64, Jobs<WORDS>)>, &'a [(Kind, usize)]);

/// The subsets up to the load `top`, by load, of as many of the last `parts` as give `most` at most; and
/// the other parts.
fn subsets_of<'a, const WORDS: usize>(
    mut parts: &'a [(Kind, usize)],
    most: usize,
    top: u64,
    progress: &mut Progress,
) -> Result<Subsets<'a, WORDS>, Stop> {
    let (mut sets, mut merged) = (vec![(0, Jobs::NONE)], Vec::new());
    while let Some((&(kind, first), rest)) = parts.split_last() {
        let fitting = |count: u32| sets.partition_point(|set| set.0 + u64::from(count) * kind.size <= top);
        if (0..=kind.count).map(fitting).sum::<usize>() > most {
            break;
        } else if kind.count == 1 {
            merge_shifted(&sets, &mut merged, top, kind.size, Jobs::run(first, 1));
            std::mem::swap(&mut sets, &mut merged);
        } else {
            for (count, fitting) in (1..=kind.count).map(|count| (count, fitting(count))).collect::<Vec<_>>()
            {
                let start = sets.len();
                sets.extend_from_within(..fitting);
                let (load, jobs) = (u64::from(count) * kind.size, Jobs::run(first, count as usize));
                sets[start..].iter_mut().for_each(|set| *set = (set.0 + load, set.1 | jobs));
            }
            sets.sort_by_key(|set| set.0);
        }
        parts = rest;
        progress.spend(6 * sets.len() as u64)?;
    }
    Ok((sets, parts))
}
