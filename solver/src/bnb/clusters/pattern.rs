//! Finds the clusters among sizes.
//!
//! A cluster is some jobs whose sizes are near multiples of one unit. It is taken if it explains more bits of those
//! sizes than it takes to name it, which chance seldom does.

use std::cmp::Reverse;

use evenload_problem::certificate::{MAX_CLUSTERED_COUNT, MAX_CLUSTERS};

use crate::bnb::limits::Stop;
use crate::bnb::progress::Progress;
use crate::bnb::reduce::Kind;

pub(super) struct Pattern {
    /// For each kind, its cluster and what a job of it counts as. A loose job counts as 0.
    pub(super) kinds: Vec<(usize, usize)>,
    pub(super) clusters: usize,
    /// The bits that the clusters explain, for each job, and how far their sizes are from the multiples in all.
    pub(super) bits: f64,
    pub(super) scatter: u64,
}

/// The sizes within `scatter` of a multiple of `unit`, up to `most` units.
#[derive(Clone, Copy, Default)]
struct Lattice {
    unit: f64,
    scatter: f64,
    most: f64,
    bits: f64,
}

impl Lattice {
    /// The nearest multiple, and the distance from it.
    #[inline]
    fn nearest(&self, size: u64) -> (f64, f64) {
        let count = ((size as i64 as f64 / self.unit + 0.5) as i64 as f64).clamp(1.0, self.most);
        (count, (size as i64 as f64 - count * self.unit).abs())
    }

    /// With the scatter that explains the most bits of the sizes of `kinds`. `ways[k]` is the bits that name k jobs.
    fn fitted(mut self, kinds: &[Kind], ways: &[f64], widest: usize) -> Self {
        let mut by_scatter = [0; 64];
        for kind in kinds {
            by_scatter[(self.nearest(kind.size).1 as i64 | 1).ilog2() as usize] += kind.count as usize;
        }
        let (unit_bits, mut jobs) = ((self.unit as u64).ilog2() as usize, 0);
        for (scatter_bits, &more) in by_scatter[..unit_bits.saturating_sub(2).min(widest)].iter().enumerate()
        {
            jobs += more;
            // One job has given the unit. A bit a job is not enough to part the loads of whole machines.
            let each = (unit_bits - scatter_bits) as f64 - 3.5 + self.unit / (1u64 << unit_bits) as f64;
            let bits = (jobs as f64 - 1.0) * each - ways[jobs] - 10.0;
            if bits > self.bits {
                (self.bits, self.scatter) = (bits, (2u64 << scatter_bits) as f64);
            }
        }
        self
    }

    /// The one that explains the most, if any explains anything. A scatter beyond the spread of the loads would hide
    /// all that decides the optimum.
    fn best(kinds: &[Kind], most: usize, progress: &mut Progress) -> Result<Option<Self>, Stop> {
        let (jobs, mut ways) = (kinds.iter().map(|kind| kind.count as usize).sum::<usize>(), vec![0.0]);
        (1..=jobs).for_each(|k| ways.push(ways[k - 1] + rough_log((jobs + 1 - k) as f64 / k as f64)));
        let (mut best, widest) = (Self::default(), (progress.best.spread() | 1).ilog2() as usize + 1);
        for anchor in kinds.iter().step_by(kinds.len() / progress.tuning.unit_anchors + 1) {
            for units in 1..=most.min(anchor.size as usize) {
                let unit = anchor.size as f64 / units as f64;
                let next = Self { unit, most: most as f64, ..Self::default() }.fitted(kinds, &ways, widest);
                best = if next.bits > best.bits { next } else { best };
            }
            progress.spend((most * (4 * kinds.len() + 100)) as u64)?;
        }
        Ok(Some(best).filter(|best| best.bits > 0.0))
    }
}

/// Within 0.1 of log₂, and unlike that the same on every platform.
fn rough_log(value: f64) -> f64 {
    value.to_bits() as f64 / (1u64 << 52) as f64 - 1023.0
}

/// Each member's kind and count, and how far they are from the multiples.
struct Cluster {
    members: Vec<(Kind, usize)>,
    scatter: f64,
}

impl Cluster {
    fn single(kind: Kind) -> Self {
        Self { members: vec![(kind, 1)], scatter: 0.0 }
    }

    fn count(&self) -> usize {
        self.members.iter().map(|(kind, count)| kind.count as usize * count).sum()
    }
}

impl Pattern {
    /// Clusters in which each job counts as 1: tight ones, and then bands. With none, the large kinds must be few.
    pub(super) fn of_equals(progress: &mut Progress) -> Result<Option<Self>, Stop> {
        let (mut clusters, mut left, mut bits) = find(1, progress)?;
        if 2 * progress.large(&left) > progress.core.sizes.len() {
            let (bands, contrast) = bands(&left, MAX_CLUSTERS - clusters.len());
            if contrast >= progress.tuning.band_contrast {
                let jobs = bands.iter().map(|band| band.members.len()).sum();
                (left, bits) = (left.split_off(jobs), bits + jobs as f64 * rough_log(contrast / 2.0));
                clusters.extend(bands);
            }
        }
        let singles = &left[..progress.large(&left)];
        let is_suited = !clusters.is_empty() || (1..=left.len() / 2).contains(&singles.len());
        Ok(Self::new(clusters, singles, bits, progress).filter(|_| is_suited))
    }

    /// Clusters of near multiples. A short one whose scatter would hide what another cluster shows, or what the best
    /// schedule lacks, is taken apart. `None` if that is the same as [`Self::of_equals`].
    pub(super) fn of_multiples(progress: &mut Progress) -> Result<Option<Self>, Stop> {
        let (mut clusters, left, bits) =
            find(progress.tuning.most_units.min(MAX_CLUSTERED_COUNT / progress.core.sizes.len()), progress)?;
        let singles = &left[..progress.large(&left)];
        let finest = clusters.iter().map(|cluster| cluster.scatter).fold(f64::INFINITY, f64::min);
        let (widest, found) = ((16.0 * finest).min(progress.best.spread() as f64 / 16.0), clusters.len());
        for place in (1..found).rev() {
            let Cluster { members, scatter } = &clusters[place];
            let fits = clusters.len() + members.len() + singles.len() <= MAX_CLUSTERS;
            if *scatter > widest && members.len() <= MAX_CLUSTERS / 2 && fits {
                let members = clusters.remove(place).members;
                clusters.extend(members.into_iter().map(|(kind, _)| Cluster::single(kind)));
            }
        }
        let has_multiples = clusters.iter().flat_map(|cluster| &cluster.members).any(|member| member.1 > 1);
        let differs = has_multiples || clusters.len() > found;
        Ok(Self::new(clusters, singles, bits, progress).filter(|_| differs))
    }

    /// Each of `singles` gets a cluster of its own. If there are not enough for that, the clusters tell too little.
    fn new(mut clusters: Vec<Cluster>, singles: &[Kind], bits: f64, progress: &Progress) -> Option<Self> {
        let core = progress.core;
        clusters.extend(singles.iter().copied().map(Cluster::single));
        if clusters.len() > MAX_CLUSTERS {
            return None;
        }
        // A deal chooses the counts in this order, and the window leaves the last few choices.
        clusters.sort_by_key(|cluster| (cluster.count(), Reverse(cluster.members[0].0.size)));
        let mut kinds = vec![(0, 0); core.kinds.len()];
        for (number, cluster) in clusters.iter().enumerate() {
            for (member, count) in &cluster.members {
                kinds[core.kinds.partition_point(|kind| kind.size > member.size)] = (number, *count);
            }
        }
        let scatter = clusters.iter().map(|cluster| cluster.scatter).sum::<f64>() as u64;
        Some(Self { kinds, clusters: clusters.len(), bits: bits / core.sizes.len() as f64, scatter })
    }
}

/// Takes the best cluster of up to `most` units until there is none. Also returns the other kinds, and the bits explained.
fn find(most: usize, progress: &mut Progress) -> Result<(Vec<Cluster>, Vec<Kind>, f64), Stop> {
    let (mut clusters, mut left, mut bits) = (Vec::new(), progress.core.kinds.clone(), 0.0);
    while clusters.len() < MAX_CLUSTERS
        && let Some(lattice) = Lattice::best(&left, most, progress)?
    {
        // A few members lie further out than most, and left out they would blur what the cluster shows.
        let scatter = (4.0 * lattice.scatter).min(lattice.unit / 8.0).max(lattice.scatter);
        let members = left.extract_if(.., |kind| lattice.nearest(kind.size).1 < scatter);
        let members = members.map(|kind| (kind, lattice.nearest(kind.size).0 as usize)).collect();
        clusters.push(Cluster { members, scatter: lattice.scatter });
        bits += lattice.bits;
    }
    Ok((clusters, left, bits))
}

/// Cuts `kinds` at their widest gaps, in up to `most` bands: at as many as stand out most from the next widest, and by
/// what factor. The kinds that no cut parts from zero are in no band.
fn bands(kinds: &[Kind], most: usize) -> (Vec<Cluster>, f64) {
    let gap_before = |end: usize| kinds[end - 1].size - kinds.get(end).map_or(0, |kind| kind.size);
    let mut ends: Vec<usize> = (1..=kinds.len()).collect();
    ends.sort_by_key(|&end| Reverse(gap_before(end)));
    let contrasts = ends.windows(2).map(|pair| gap_before(pair[0]) as f64 / gap_before(pair[1]) as f64);
    let (cuts, contrast) = (1..=most).zip(contrasts).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 0.0));
    ends.truncate(cuts);
    ends.push(0);
    ends.sort_unstable();
    let band = |ends: &[usize]| Cluster {
        members: kinds[ends[0]..ends[1]].iter().map(|&kind| (kind, 1)).collect(),
        scatter: (kinds[ends[0]].size - kinds[ends[1] - 1].size) as f64,
    };
    (ends.windows(2).map(band).collect(), contrast)
}
