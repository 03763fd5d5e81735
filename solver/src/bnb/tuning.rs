//! Every switch and threshold that steers the search, each with its reason. None can change an optimum.
//!
//! Work is counted in units of about a nanosecond. A *pace* is the work of the rivals for each unit of the
//! leader's. The constants in other files are tolerances, the layouts of data, and what the checker has too.

use std::fmt;
use std::ops::RangeInclusive;

macro_rules! table {
    (
        techniques { $($(#[doc = $does:literal])+ $technique:ident,)* }
        thresholds { $($(#[doc = $why:literal])+ $name:ident: $type:ty = $default:expr, $range:expr;)* }
    ) => {
        /// A technique, or a part of one, that has a switch and a row of statistics.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Name { $($(#[doc = $does])+ $technique,)* }

        impl Name {
            pub(crate) const ALL: &[Self] = &[$(Self::$technique),*];
        }

        /// The switches and thresholds of `bnb`. Their names and meanings may change in any release.
        #[derive(Clone, Debug)]
        pub struct Tuning {
            is_off: [bool; Name::ALL.len()],
            $($(#[doc = $why])+ pub(crate) $name: $type,)*
        }

        impl Tuning {
            /// What a solve uses unless it is told otherwise.
            pub const DEFAULT: Self = Self { is_off: [false; Name::ALL.len()], $($name: $default,)* };

            fn set_threshold(&mut self, name: &str, value: &str) -> Result<(), String> {
                match name {
                    $(stringify!($name) => {
                        let range: RangeInclusive<$type> = $range;
                        let parsed = value.parse().ok().filter(|value| range.contains(value));
                        self.$name = parsed.ok_or_else(|| format!("{name} must be a number in {range:?}"))?;
                    })*
                    _ => return Err(format!("there is no `{name}`. The names and defaults are:\n{}", Self::DEFAULT)),
                }
                Ok(())
            }
        }

        /// A line for each entry, with its value and its reason.
        impl fmt::Display for Tuning {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                let mut line = |entry: String, reason: &str| writeln!(out, "{entry:<30}{reason}");
                let switch = |name| format!("{name}={}", if self.is_on(name) { "on" } else { "off" });
                $(line(switch(Name::$technique), concat!($($does),+))?;)*
                $(line(format!("{}={}", stringify!($name), self.$name), concat!($($why),+))?;)*
                Ok(())
            }
        }
    };
}

/// No sum or small multiple of such amounts of work overflows.
pub(super) const MOST_WORK: u64 = 1 << 50;

table! {
    techniques {
        /// The bound from counting the largest jobs.
        Crowding,
        /// Local search, by exact re-splits of two machines.
        Walk,
        /// Within a walk, trades of jobs with equal sums.
        Exchange,
        /// Within a walk, exact re-splits of three or more machines.
        Regroup,
        /// Trades under a cap on the loads, for the makespan and the range.
        Squeeze,
        /// Solves the machines with one job more, and the others, as two instances.
        Sides,
        /// Branches on the sets that the largest job's machine can hold.
        Fill,
        /// Branch-and-price on the large jobs, with the small ones flowing.
        Sand,
        /// A small LP with prices that are linear within bands of sizes.
        Outline,
        /// The pattern LP of the whole instance.
        Lp,
        /// Branch-and-price, from that LP on.
        Tree,
        /// Within a tree, fills machines as the LP suggests.
        Dives,
        /// Within a tree, lists the job sets that prices leave.
        Lists,
        /// Within a tree, cuts on three jobs.
        Cuts,
        /// Within a tree, closes a case by a cover search of its list.
        Endgame,
        /// Lists the job sets in the load window, and covers the jobs with them.
        Cover,
        /// Where times lie in clusters, deals each machine a number of jobs from each, and then the jobs.
        Clusters,
        /// The same where times are near multiples of one unit. It deals each machine a number of units.
        Multiples,
        /// Tries every machine for every job.
        Placements,
    }
    thresholds {
        /// The search ends after this much work. Unlike a time limit, that ends it at the same place in each run.
        most_work: u64 = u64::MAX, 0..=u64::MAX;

        /// From this mean load on, the cover search is as likely to finish first as a tree is.
        medium_load: u64 = 10_000, 0..=u64::MAX;
        /// Below this mean load the LP's table is quick or exact, and its tree finds the cases of `fill`.
        large_load: u64 = 100_000, 0..=u64::MAX;
        /// From this mean load on there is no useful table, so the cover search takes more than 64 jobs.
        huge_load: u64 = 1 << 20, 0..=u64::MAX;
        /// With this few jobs, the cover search is likely to end before an LP is set up.
        few_jobs: usize = 20, 0..=128;
        /// From this many jobs to a machine, a coarse table is a poor guide, and the cover search leads.
        some_jobs_each: f64 = 4.0, 0.0..=1e6;
        /// With more jobs to a machine, a coarse LP is slow, and a tree is no better than the cover search.
        many_jobs_each: f64 = 5.0, 0.0..=1e6;
        /// From this many jobs to a machine, a coarse table lets too many sets through for any LP,
        most_jobs_each: f64 = 6.0, 0.0..=1e6;
        /// unless a machine can hold no more sets than this.
        most_coarse_sets: f64 = 1e7, 0.0..=1e300;
        /// With more jobs to a machine, the LP's factors fill in.
        dense_jobs_each: f64 = 3.5, 0.0..=1e6;
        /// With more kinds, an LP that is coarse or dense takes many seconds.
        slow_kinds: usize = 400, 0..=usize::MAX;
        /// With more kinds, one LP takes minutes.
        most_kinds: usize = 3000, 0..=4000;
        /// From this many jobs on, the cover search lists too many sets to keep up with a tree.
        tree_jobs: usize = 45, 0..=usize::MAX;

        /// The work of the opening's turns on a small instance, most of which end within it.
        quick_work: u64 = 100_000, 0..=MOST_WORK;
        /// The first walk ends after this much work a job with no gain.
        patience_a_job: u64 = 500, 0..=1_000_000;
        /// The work of the rivals' first round.
        first_round: u64 = 1_000_000, 1000..=MOST_WORK;
        /// Rounds grow by this factor, as some searches must start again in each.
        round_growth: f64 = 1.5, 1.1..=10.0;
        /// Branch-and-price settles most of what the opening leaves, so it gets most of the work.
        usual_pace: f64 = 0.25, 0.0..=1000.0;
        /// The pace where the LP is slow, and while local search gains.
        leading_pace: f64 = 6.0, 0.0..=1000.0;
        /// The pace where the cover search is far likelier to finish first.
        cover_pace: f64 = 16.0, 0.0..=1000.0;
        /// Once the LP is solved a tree is likelier to finish first, and the pace falls by this factor.
        tree_relief: f64 = 4.0, 1.0..=1000.0;
        /// Local search gains while its rounds close this share of the gap.
        good_gain: f64 = 0.15, 0.0..=1.0;
        /// The cover search's share of a round. Where there is one, local search seldom finds the optimum.
        cover_share: f64 = 0.875, 0.0..=1.0;
        /// The squeeze's share of the rest. Where it applies, it aims at the criterion and a walk does not.
        squeeze_share: f64 = 0.7, 0.0..=1.0;
        /// Most instances end before rounds are this long, and sooner than they would in parts.
        fill_round: u64 = 20_000_000, 0..=MOST_WORK;
        /// A proof by placements has no certificate, so it waits until rounds are this long.
        placements_round: u64 = 100_000_000, 0..=MOST_WORK;
        /// A shorter turn of local search is not worth starting threads for.
        shared_turn: u64 = 2_000_000, 0..=MOST_WORK;
        /// While processes share a solve, rounds are no longer than this, so that none waits long for another.
        spread_round: u64 = 250_000_000, 1000..=MOST_WORK / 8;
        /// The root's LP notes where it stands after each so much work, for a solve that goes on later.
        noted_lp: u64 = 200_000_000, 0..=MOST_WORK;
        /// A numerical failure seldom repeats, as each attempt at branch-and-price takes other random choices.
        attempts: usize = 4, 1..=100;
        /// Targets rise from the bound. The stride grows by this factor if a search was hardly longer than the last,
        stride_up: f64 = 1.5, 1.0..=10.0;
        /// and shrinks by this one if it was many times as long.
        stride_down: f64 = 0.6, 0.1..=1.0;

        /// A walk re-splits only pairs for about this much work, which settles most instances.
        pairs_only: u64 = 1_000_000, 0..=MOST_WORK;
        /// After that, regrouping and exchange each get this many times the work of the pairs.
        group_share: u64 = 6, 0..=1000;
        /// The work of a re-split while a walk gains,
        least_effort: u64 = 200, 1..=100_000;
        /// and the most that it grows to. Its lists then have millions of sums.
        most_effort: u64 = 40_000_000, 100_000..=100_000_000;
        /// A re-split frees this many jobs at most. Differencing gains little from more.
        most_freed: usize = 4096, 16..=1_000_000;
        /// With more subsets, exchange takes a sample of the machines. A larger table takes too long to fill.
        most_subsets: usize = 1 << 21, 0..=1 << 26;
        /// Exchange offers no more jobs once its offers times the trades found reach this. More seldom give a better one.
        enough_trades: usize = 3000, 0..=1_000_000;

        /// The first turn of a side. A turn starts its search again, so turns grow fourfold.
        side_turn: u64 = 30_000_000, 1000..=MOST_WORK;
        /// The same for a case of `fill`.
        fill_turn: u64 = 100_000_000, 1000..=MOST_WORK;
        /// With more cases, `fill` repeats too much work.
        most_fills: usize = 64, 0..=1000;
        /// Each of them has a copy of the jobs, so `fill` takes no more than this many.
        fill_jobs: usize = 1000, 0..=100_000;
        /// `fill` needs the largest job's machine to account for this share of the best value above level.
        fill_excess: f64 = 0.125, 0.0..=1.0;
        /// A shorter turn of a part is not worth starting threads for.
        shared_part: u64 = 50_000_000, 0..=MOST_WORK;

        /// Below a medium load the LP is exact and quick, so the search of clusters waits until rounds are this long.
        cluster_round: u64 = 20_000_000, 0..=MOST_WORK;
        /// The search of clusters gets a whole round's work if they explain this many bits of a time, and otherwise less.
        clear_bits: f64 = 2.0, 0.1..=64.0;
        /// Times lie in bands if the gaps between those are this many times as wide as any gap within one.
        band_contrast: f64 = 3.0, 2.0..=1e18;
        /// No job counts as more units. With more, chance explains too many times.
        most_units: usize = 64, 1..=1000;
        /// Units are tried that divide one of about this many times. A cluster worth finding has one of them.
        unit_anchors: usize = 12, 1..=128;
        /// The search of clusters gets this many rounds' work once its bound explains most of the best value above level.
        telling_cluster_share: f64 = 4.0, 0.0..=1000.0;
        /// Heavy machines get their jobs early if their load is settled to within this many steps between two times.
        narrow_spacings: f64 = 2.0, 0.0..=1000.0;
        /// A deal that took less work is made again, which costs less than to keep a note of it.
        noted_work: u64 = 20_000, 0..=MOST_WORK;

        /// A smaller table of loads is quick enough for every job to stay whole.
        sand_cells: u64 = 1 << 19, 0..=u64::MAX;
        /// How long local search may try, with no gain, to make the small jobs as level as sand.
        levelling_work: u64 = 2_000_000, 0..=MOST_WORK;
        /// Sand undervalues schedules of another level. After this many, its tree would only list them.
        most_barren: usize = 1000, 0..=usize::MAX;
        /// From this many kinds on, an outline saves more than it costs,
        outline_kinds: usize = 250, 64..=usize::MAX;
        /// and from this many if the bound takes several LPs, as without NSSWD's costs.
        outline_kinds_to_bisect: usize = 80, 64..=usize::MAX;
        /// After this much work on the first LPs, a far better schedule should not wait for the bound.
        slow_lp: u64 = 300_000_000, 0..=MOST_WORK;
        /// A larger table leaves the cache, and is worth that only if it is exact.
        coarse_cells: u64 = 1 << 20, 1 << 14..=1 << 24;
        /// Of an exact table this large, only some rows are kept.
        exact_cells: u64 = 1 << 25, 1 << 14..=1 << 25;
        /// The most steps in looking at every job set when a proof hangs on it,
        proof_steps: u64 = 50_000_000, 1000..=MOST_WORK;
        /// and when none does.
        glance_steps: u64 = 500_000, 1000..=MOST_WORK;
        /// The share of a tree's work that goes into dives,
        usual_diving: f64 = 0.167, 0.0..=0.9;
        /// and that share where no costs guide the tree to a schedule at the LP's bound.
        most_diving: f64 = 0.5, 0.0..=0.9;
        /// How many choices the LP may refute before a dive is stuck.
        dive_choices: usize = 6, 1..=100;
        /// A stuck dive empties this many machines at least, which costs far less than a new dive.
        dive_emptied: usize = 4, 2..=100;
        /// Strong branching tries this many branches of each family at most,
        family_branches: usize = 4, 1..=100;
        /// and none after one with this score.
        good_branch: f64 = 0.2, 0.0..=4.0;
        /// How many pairs that have lately closed a case are tried first. The same conflict tends to end the next.
        closers: usize = 2, 0..=16;
        /// Such pairs are chosen from the last so many, as most no longer split the solution.
        kept_closers: usize = 16, 0..=1000;
        /// Reading a longer list takes as long as the table.
        longest_list: usize = 100_000, 0..=1_000_000;
        /// A shorter list is not worth shortening.
        short_list: usize = 2000, 0..=usize::MAX;
        /// Lists wait for this much work. An easy search ends sooner, and keeps a certificate of version 1.
        listing_wait: u64 = 24_000_000, 0..=MOST_WORK;
        /// More cuts in a round would mostly stop binding at once.
        cuts_a_round: usize = 20, 1..=100;
        /// A cut is not worth a row unless the LP's solution breaks it by this much.
        cut_excess: f64 = 0.1, 0.001..=1.0;
        /// The most work of an endgame: about that of a node of a hard tree, with all its LPs.
        endgame_work: u64 = 20_000_000, 8..=MOST_WORK;

        /// A longer listing of more than 64 jobs is out of reach.
        most_listing_work: u64 = 100_000_000_000, 0..=MOST_WORK;
        /// The same for a solve that saves its progress, and so may run for hours.
        most_saved_listing_work: u64 = 10_000_000_000_000, 0..=MOST_WORK;
        /// Such a solve saves and shares the sets of a listing that takes this much work,
        noted_listing: u64 = 2_000_000_000, 0..=MOST_WORK;
        /// in shards of at least this much,
        noted_shard: f64 = 1e8, 1e3..=1e12;
        /// and its first list is no longer than this. The finds of a longer one could not all be kept.
        noted_sets: usize = 1 << 21, 1..=usize::MAX;
        /// About the work of a shard: the part of a listing that one thread does at a time, and cannot pause in.
        shard_work: f64 = 2e6, 1e3..=1e12;
        /// A list of this many sets is worth starting threads to sort.
        shared_list: usize = 50_000, 0..=usize::MAX;
        /// A longer cover search that has a dossier keeps its cases in its proof, so that cores can share the check.
        ranked_work: u64 = 2_000_000_000, 0..=MOST_WORK;
        /// With so few jobs a cover search is short even with no prices, and keeps a certificate of version 1.
        plain_jobs: usize = 12, 0..=20;
        /// From this many different times on, the listing is nearly all the work on two or three machines, and
        /// it leaves out one job.
        sparing_kinds: usize = 36, 2..=usize::MAX;
        /// Beside one job of half a machine or more, a longer list has only the largest jobs' sets at first.
        whole_list: usize = 100_000, 1..=1_000_000;

        /// Under rules, the first turn of the search with the limits on counts, and of the one without. Turns grow fourfold.
        lift_turn: u64 = 20_000_000, 1000..=MOST_WORK;
        /// The same for each number of machines that may be the fewest.
        count_turn: u64 = 30_000_000, 1000..=MOST_WORK;
        /// Before either search, jobs are swapped between pairs of machines this often at most,
        swap_rounds: usize = 200, 0..=100_000;
        /// and no more once so many rounds in a row have gained nothing.
        idle_swap_rounds: usize = 8, 1..=100_000;
    }
}

impl Tuning {
    /// Applies `NAME=VALUE`. A technique's value is `on` or `off`.
    pub fn set(&mut self, assignment: &str) -> Result<(), String> {
        let (name, value) = assignment.split_once('=').unwrap_or((assignment, ""));
        match (Name::ALL.iter().position(|technique| technique.to_string() == name), value) {
            (Some(technique), "on" | "off") => self.is_off[technique] = value == "off",
            (Some(_), _) => return Err(format!("{name} must be on or off")),
            (None, _) => self.set_threshold(name, value)?,
        }
        Ok(())
    }

    pub(crate) fn is_on(&self, name: Name) -> bool {
        !self.is_off[name as usize]
    }

    /// The factor for the next stride, so that each search is a few times the `size` of the `last`.
    pub(crate) fn stride_factor(&self, size: u64, last: u64) -> f64 {
        match size / last.max(1) {
            0..2 => self.stride_up,
            2..6 => 1.0,
            _ => self.stride_down,
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&format!("{self:?}").to_lowercase())
    }
}
