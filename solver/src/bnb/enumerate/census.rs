//! About how many subsets have each load. It plans a listing, and a wrong count costs only time.

use std::ops::{Range, RangeInclusive};

use crate::bnb::reduce::Kind;

/// The most bands of loads that are counted apart.
const MOST_BANDS: usize = 64;

/// How the kinds are split in two sides, and where the work of matching them lies.
pub(super) struct Census {
    /// The kinds before this one are the left side.
    pub(super) split: usize,
    /// About how many subsets of each side are not above the window, and how many can be part of a set in it.
    pub(super) fitting: [f64; 2],
    subsets: [f64; 2],
    /// Bands of the left side's loads, each with its work. Those with the most sets for their work come first.
    pub(super) bands: Vec<(Range<u64>, f64)>,
}

/// The work of matching a subset.
pub(super) const WORK: f64 = 1.5;

impl Census {
    /// `kinds` are largest first. Large jobs together have few subsets that fit, so the left side is the longer.
    pub(super) fn take(kinds: &[Kind], window: &RangeInclusive<u64>) -> Self {
        let (low, high) = (*window.start(), *window.end());
        let width = high / (1 << (kinds.len() / 6).min(MOST_BANDS.ilog2() as usize)) + 1;
        let count = (high / width) as usize + 1;
        let left = running_counts(kinds.iter(), width, count);
        let mut right = running_counts(kinds.iter().rev(), width, count);
        right.reverse();

        // A subset that is too light even with all of the other side is never looked at.
        let useful = |(counts, _): &(Vec<f64>, u64), (_, other): &(Vec<f64>, u64)| {
            counts[(low.saturating_sub(*other) / width) as usize..].iter().sum::<f64>()
        };
        let subsets = |at: usize| [useful(&left[at], &right[at]), useful(&right[at], &left[at])];
        let works = (0..=kinds.len()).map(|at| (work_of(subsets(at)), at));
        let split = works.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, at)| at);

        let ((left_counts, left_total), (right_counts, right_total)) = (&left[split], &right[split]);
        let reach = low.saturating_sub(*right_total)..high.min(*left_total) + 1;
        let band = |band: usize| {
            let loads = (band as u64 * width).max(reach.start)..((band as u64 + 1) * width).min(reach.end);
            let pair = [left_counts[band] + 1.0, right_counts[count - 1 - band] + 1.0];
            (pair[0] * pair[1] / work_of(pair), loads, work_of(pair))
        };
        let mut bands: Vec<_> = (0..count).map(band).filter(|band| !band.1.is_empty()).collect();
        bands.sort_by(|a, b| b.0.total_cmp(&a.0));
        let bands = bands.into_iter().map(|(_, loads, work)| (loads, work)).collect();
        Self {
            split,
            fitting: [left_counts.iter().sum(), right_counts.iter().sum()],
            subsets: subsets(split),
            bands,
        }
    }

    /// The bands, joined with their neighbours into about `count` of equal work.
    pub(super) fn pooled(mut self, count: usize) -> Vec<(Range<u64>, f64)> {
        let share = self.bands.iter().map(|band| band.1).sum::<f64>() / count as f64;
        self.bands.sort_by_key(|band| band.0.start);
        self.bands.dedup_by(|(loads, work), pool| {
            let fits = pool.1 + *work / 2.0 < share;
            if fits {
                *pool = (pool.0.start..loads.end, pool.1 + *work);
            }
            fits
        });
        self.bands
    }

    /// About the work of the listing, but for the sets that it finds.
    pub(super) fn work(&self) -> u64 {
        work_of(self.subsets) as u64
    }
}

fn work_of([left, right]: [f64; 2]) -> f64 {
    WORK * (left + right)
}

/// For no kind, the first, the first two and so on: the subsets in each band, and the sum of all the jobs.
fn running_counts<'a>(
    kinds: impl Iterator<Item = &'a Kind>,
    width: u64,
    bands: usize,
) -> Vec<(Vec<f64>, u64)> {
    let (mut counts, mut total) = (vec![0.0; bands], 0);
    counts[0] = 1.0;
    let mut all = vec![(counts.clone(), total)];
    for kind in kinds {
        let before = &all[all.len() - 1].0;
        for taken in 1..=u64::from(kind.count) {
            // Rounded each on its own, nearly equal times would all err one way, and leave the fullest bands empty.
            let band = |load: u64| (load + width / 2) / width;
            let shift = (band(total + taken * kind.size) - band(total)).min(bands as u64) as usize;
            counts[shift..].iter_mut().zip(before).for_each(|(count, before)| *count += before);
        }
        total += u64::from(kind.count) * kind.size;
        all.push((counts.clone(), total));
    }
    all
}
