//! Proofs of optimality, as data. `docs/internals/proofs.md` gives the format and the argument for each step.

#![deny(clippy::arithmetic_side_effects, clippy::cast_possible_truncation)]
#![deny(clippy::cast_possible_wrap, clippy::cast_precision_loss, clippy::cast_sign_loss)]

use std::cmp::Ordering;
use std::ops::Range;

use serde::{Deserialize, Serialize};

/// The latest version of the format. This release reads every version up to it.
pub const VERSION: u32 = 3;
/// The most bytes of JSON in a certificate that is read whole. A single solve gives none rather than a larger one.
pub const MAX_BYTES: usize = 8 << 20;
/// The same for a *long* certificate, which a solve with checkpoints may give, and which is checked as a stream.
pub const MAX_LONG_BYTES: usize = 200 << 20;
/// The most branches on the way from the root to a leaf.
pub const MAX_DEPTH: usize = 2048;
/// The most kinds of job in a case that is split or priced.
pub const MAX_KINDS: usize = 4096;
/// The most that the magnitudes of every job's price and every penalty may add up to.
pub const MAX_PRICE_SUM: u128 = 1 << 60;
/// The most cells in the table of one [`Step::Prices`].
pub const MAX_TABLE_CELLS: u64 = 1 << 24;
/// [`MAX_MEMORY`] is enough for this many job sets in a [`Step::Search`] of up to 128 jobs.
pub const MAX_SETS: usize = 1 << 22;
/// The most jobs in the case of a [`Step::Search`] or a [`Step::Cover`].
pub const MAX_COVERED_JOBS: usize = 256;
/// The most jobs in the case of a [`Step::Rank`].
pub const MAX_RANKED_JOBS: usize = 128;
/// The most clusters in a [`Step::Clusters`].
pub const MAX_CLUSTERS: usize = 24;
/// The most that its jobs count as, together.
pub const MAX_CLUSTERED_COUNT: usize = 4096;
/// The most jobs in its case.
pub const MAX_CLUSTERED_JOBS: usize = 128;
/// The most machines in its case.
pub const MAX_CLUSTERED_MACHINES: usize = 32;
/// The most jobs in the instance that a [`Step::Lift`] makes.
pub const MAX_LIFTED_JOBS: usize = 2_000_000;
/// The most work in checking one certificate. A unit is one table cell, about a nanosecond.
pub const MAX_WORK: u64 = 8_000_000_000;
/// The most bytes that are live in checking one certificate, its own among them.
pub const MAX_MEMORY: u64 = 260_000_000;

/// A proof that no schedule beats a given one: a tree of cases, none of which holds a better schedule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Certificate {
    /// The format's version.
    pub version: u32,
    /// The tree in preorder: a branch is followed by the proof of its first case, then its second.
    pub steps: Vec<Step>,
}

/// A leaf, which shows that its case is empty; a branch, which splits it; or a step that widens or narrows it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Step {
    /// Leaf: even level loads would be no better.
    Level,
    /// Leaf: the machines that get the most of the largest jobs are too heavy.
    Crowding {
        /// How many of the largest jobs are counted.
        jobs: usize,
    },
    /// Leaf: at these prices the jobs are worth more than a better schedule may cost.
    Prices(Prices),
    /// Leaf: the job sets that one machine could hold do not combine into a better schedule.
    Search,
    /// Branch: the cap holds, or it does not.
    Cap(Cap),
    /// Branch: some machine holds a job of each of these two kinds, or none does.
    Pair(usize, usize),
    /// Relaxation: the smaller jobs may be cut into units, and shared among machines at will.
    Sand {
        /// How many kinds, the largest, stay whole.
        kinds: usize,
        /// The load from which prices measure costs, in place of the mean.
        level: u64,
    },
    /// Narrowing: at these prices, only some job sets can be in a better schedule.
    List {
        /// As in [`Step::Prices`].
        prices: Prices,
        /// No job set is charged less.
        least: i64,
    },
    /// Branch: the machines that get the most of the largest jobs must hold the smallest of those. On
    /// their own they stay below `bound`, or else the other machines make do on their own with what is left.
    Sides {
        /// How many of the largest jobs are counted.
        jobs: usize,
        /// Under NSSWD a ΣC² above that of level loads, and otherwise a largest load.
        bound: u128,
    },
    /// Leaf: as [`Step::Search`], and a machine that is charged no more than its share at these prices may
    /// be filled first.
    Cover(Prices),
    /// Branch: the machine with the largest job holds one of these sets, each given as the kind of each of its
    /// jobs in ascending order. For each, a case of the other jobs and machines follows.
    Fill(Vec<Vec<usize>>),
    /// Leaf: as [`Step::Search`], with the machines of the largest jobs filled first. The sets of the other jobs
    /// are listed only for what those leave.
    Largest {
        /// How many kinds, the largest, come first.
        kinds: usize,
    },
    /// Leaf: however much of each cluster of sizes each machine holds, the loads are too uneven.
    Clusters {
        /// For each kind in turn, the number of its cluster and what one of its jobs counts as there. The jobs that
        /// count as 0, and those of any later kinds, are in no cluster.
        kinds: Vec<(usize, usize)>,
        /// Machines get their jobs early if fewer loads than this are open to them. It changes the work, not the
        /// verdict.
        narrow: u64,
    },
    /// Puts the job sets in the order of their charges at these prices. [`Step::Hold`] and [`Step::Search`] follow it.
    Rank(Prices),
    /// Branch: some machine holds a set that ranks before this one, or else one holds this set, or else none does.
    Hold(Hold),
    /// Only as the first step: the steps after it are about an instance with no rules, which has every schedule of
    /// the claimed one with each load raised by the same amount.
    Lift(Lift),
}

/// What a [`Step::Lift`] adds to the times. Any amounts give a valid proof, and large ones lose none of the rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lift {
    /// For each job, and for each job that a machine has fewer than the most.
    pub job: u64,
    /// For each place that a machine has between its fewest and its most jobs.
    pub spare: u64,
    /// For what each machine holds in every schedule: its starting load and its pinned jobs.
    pub base: u64,
    /// All times count as 0, and the proof is that the rules on counts leave no schedule.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub drops_times: bool,
}

/// What is proved about the fewest machines on which an instance has a schedule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MachineBound {
    /// None of these numbers of machines has a schedule. They start at the fewest that were asked about.
    pub refuted: Range<usize>,
    /// For each of their [`counts_to_refute`](crate::Instance::counts_to_refute), a proof that it has no schedule.
    /// There are none if one was too large.
    pub certificates: Option<Vec<Certificate>>,
}

impl MachineBound {
    /// The bound with these parts.
    pub fn new(refuted: Range<usize>, certificates: Option<Vec<Certificate>>) -> Self {
        Self { refuted, certificates }
    }
}

/// A place in the order of a [`Step::Rank`], and the family of sets that a [`Step::Hold`] is about.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Hold {
    /// The set's charge.
    pub charge: i64,
    /// The kind of each of its jobs, in ascending order.
    pub jobs: Vec<usize>,
    /// The family is the sets with a job of this kind, or else all sets.
    pub family: Option<usize>,
}

impl Hold {
    /// By charge, and then the set with more jobs of the first kind in which they differ comes first.
    pub(crate) fn rank(&self, other: &Self) -> Ordering {
        let [own, others] = [self, other].map(|hold| hold.jobs.iter().chain(&[usize::MAX]));
        self.charge.cmp(&other.charge).then_with(|| own.cmp(others))
    }
}

impl Step {
    /// Whether this step splits its case. [`Self::cases`] says in how many.
    pub fn is_branch(&self) -> bool {
        matches!(self, Self::Cap(_) | Self::Pair(..) | Self::Sides { .. } | Self::Fill(_) | Self::Hold(_))
    }

    /// How many cases follow this step.
    pub fn cases(&self) -> usize {
        match self {
            Self::Fill(sets) => sets.len(),
            Self::Cap(_) | Self::Pair(..) | Self::Sides { .. } => 2,
            Self::Hold(_) => 3,
            Self::Sand { .. } | Self::List { .. } | Self::Rank(_) | Self::Lift(_) => 1,
            Self::Level | Self::Crowding { .. } | Self::Prices(_) => 0,
            Self::Search | Self::Cover(_) | Self::Largest { .. } | Self::Clusters { .. } => 0,
        }
    }

    /// The first version of the format that has this step.
    pub fn version(&self) -> u32 {
        match self {
            Self::Clusters { .. } | Self::Rank(_) | Self::Hold(_) | Self::Lift(_) => 3,
            Self::Sand { .. } | Self::List { .. } | Self::Sides { .. } | Self::Cover(_) | Self::Fill(_) => 2,
            Self::Largest { .. } | Self::Cap(Cap { measure: Measure::Among(_), .. }) => 2,
            _ => 1,
        }
    }
}

/// At most `at_most` machines have a measure above `limit` (if `above`), or up to it (if not).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cap {
    /// What is measured on each machine.
    pub measure: Measure,
    /// Which side of `limit` is counted.
    pub above: bool,
    /// Where the two sides meet.
    pub limit: u64,
    /// The most machines on the counted side.
    pub at_most: usize,
}

/// A number that each machine has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// Its load.
    Load,
    /// How many of its jobs have at least this size. A job joined later counts as its two parts.
    JobsFrom(u64),
    /// How many of its jobs are of these kinds, which may repeat. A job joined later counts as its two parts.
    Among([usize; 3]),
}

/// The multipliers of a Lagrangian bound.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Prices {
    /// Costs are multiplied by 2 to this power, and rounded down.
    pub exponent: i8,
    /// A column of the table spans 2 to this power of loads. It changes the work, not the verdict.
    pub grain: u8,
    /// A price for each kind that has a job left, in the order of the kinds.
    pub kinds: Vec<i64>,
    /// A penalty for each [`Step::Cap`] above this leaf, from the root down.
    pub caps: Vec<i64>,
}

/// Why a text is not a [`Certificate`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The text is longer than [`MAX_BYTES`].
    #[error("the certificate has {0} bytes, more than the limit of {MAX_BYTES}")]
    TooLarge(usize),
    /// The certificate is of a later release.
    #[error("the certificate has version {0}, and this release reads versions 1 to {VERSION}")]
    UnknownVersion(u32),
    /// The text is not JSON of the right shape.
    #[error("the certificate cannot be read: {0}")]
    Malformed(#[from] serde_json::Error),
}

impl Certificate {
    /// A certificate of the oldest version that has all of `steps`, so that the most releases can check it.
    pub fn new(steps: Vec<Step>) -> Self {
        Self { version: steps.iter().map(Step::version).max().unwrap_or(1), steps }
    }

    /// Reads a certificate, refusing an oversized text or an unknown version.
    pub fn from_json(text: &str) -> Result<Self, FormatError> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        if text.len() > MAX_BYTES {
            return Err(FormatError::TooLarge(text.len()));
        }
        // The version is read alone, so that a later format is named and not called malformed.
        match serde_json::from_str(text)? {
            Header { version: 1..=VERSION } => Ok(serde_json::from_str(text)?),
            Header { version } => Err(FormatError::UnknownVersion(version)),
        }
    }

    /// The certificate as one line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a certificate has only string keys")
    }
}
