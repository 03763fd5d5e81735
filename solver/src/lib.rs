//! Exact solvers for balancing jobs over identical machines.
//!
//! Start from [`Request`]. The paper's three models are run by [`solve`].
//!
//! ```
#![doc = include_str!("../examples/balance.rs")]
//! ```

mod bnb;
#[cfg(feature = "models")]
mod models;
mod request;
mod rules;
mod watch;
mod zeros;

use std::num::NonZero;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use evenload_problem::{Instance, Method, Outcome, Schedule};

use bnb::{Brief, Found};
#[doc(hidden)]
pub use bnb::{dossier::Dossier, statistics::Statistics, tuning::Tuning};
#[cfg(feature = "models")]
#[doc(hidden)]
pub use models::Variant;
#[cfg(feature = "models")]
pub use models::highs_version;
pub use request::{Answer, Request};
#[doc(hidden)]
pub use rules::solve_on_fewest;
pub use watch::{Standing, Watch};
pub use zeros::spread_zero_times;

/// The default of [`Settings::memory`]: 2 GB.
pub const DEFAULT_MEMORY: u64 = 2_000_000_000;

/// Why a solve ended with no [`Outcome`]. Reaching the time limit is not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// HiGHS refused a call.
    #[error("HiGHS failed: {0}")]
    Highs(String),
    /// The method needs HiGHS, which this build leaves out.
    #[error("{0} needs the `models` feature of evenload-solver")]
    ModelsDisabled(Method),
    /// A solve's progress can be saved or shared only if its instance has no rules.
    #[error("a solve under rules cannot be saved and resumed")]
    NotResumable,
}

/// Solves `instance` on this thread, until it is proved or `time_limit` has passed.
pub fn solve(instance: &Instance, method: Method, time_limit: Duration) -> Result<Outcome, SolveError> {
    solve_observed(instance, method, time_limit, &mut |_| {})
}

/// As [`solve`], and shows `on_improved` better schedules while the search goes on, so that a
/// caller can keep the best one if this process is killed. A quick solve may show none.
pub fn solve_observed(
    instance: &Instance,
    method: Method,
    time_limit: Duration,
    on_improved: &mut dyn FnMut(&Schedule),
) -> Result<Outcome, SolveError> {
    solve_with(instance, method, &Settings::new(time_limit), on_improved)
}

/// How a solve runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings<'a> {
    /// The solve ends after this long, with its best schedule and bound.
    pub time_limit: Duration,
    /// Once another thread sets this, `bnb` ends as it does at the time limit. The models do not look at it.
    pub stop: Option<&'a AtomicBool>,
    /// The seed of the search's random choices. HiGHS takes its low 31 bits.
    pub seed: u32,
    /// Whether HiGHS writes its log to standard output.
    pub highs_log: bool,
    /// How many threads share a search of `bnb`. With more than one, the optimum is the same from run to run,
    /// but its schedule and its certificate may differ. The models use one.
    pub cores: NonZero<usize>,
    /// The bytes that `bnb` keeps within, on all cores together. Less costs time, and below some 50 MB may cost a
    /// long certificate. It always needs some 20 MB, 100 bytes a job and 200 a machine.
    pub memory: u64,
    /// Where `bnb` notes its best value and bound as they move.
    pub watch: Option<&'a Watch>,
    /// Not stable: the switches and thresholds of `bnb`.
    #[doc(hidden)]
    pub tuning: &'a Tuning,
    /// Not stable: where `bnb` adds up what each of its techniques does.
    #[doc(hidden)]
    pub statistics: Option<&'a Statistics>,
    /// Not stable: what `bnb` goes on from, and where it keeps its progress. It must be for this instance and criterion.
    #[doc(hidden)]
    pub dossier: Option<&'a Dossier>,
    /// Not stable: how a model differs from the paper's.
    #[cfg(feature = "models")]
    #[doc(hidden)]
    pub variant: &'a Variant,
}

impl Settings<'_> {
    /// A solve that only `time_limit` cuts short.
    pub fn new(time_limit: Duration) -> Self {
        Self {
            time_limit,
            stop: None,
            seed: 0,
            highs_log: false,
            cores: NonZero::<usize>::MIN,
            memory: DEFAULT_MEMORY,
            watch: None,
            tuning: &Tuning::DEFAULT,
            statistics: None,
            dossier: None,
            #[cfg(feature = "models")]
            variant: Variant::PLAIN,
        }
    }

    /// For a solve that starts now. `Instant` cannot hold every `Duration`, and a century is as good as no limit.
    fn deadline(&self) -> Instant {
        Instant::now() + self.time_limit.min(Duration::from_secs(100 * 365 * 86_400))
    }
}

/// As [`solve_observed`], with more to set than the time limit.
pub fn solve_with(
    instance: &Instance,
    method: Method,
    settings: &Settings<'_>,
    on_improved: &mut dyn FnMut(&Schedule),
) -> Result<Outcome, SolveError> {
    let deadline = settings.deadline();
    let on_improved =
        &mut |found: &Schedule| on_improved(spread_zero_times(instance, found).as_ref().unwrap_or(found));
    let mut outcome = match method.criterion().filter(|_| !method.is_model()) {
        Some(objective) if instance.is_plain() => {
            let Found { schedule, bound, proof, nodes, .. } =
                bnb::search((instance, objective), Brief::default(), deadline, settings, on_improved);
            bnb::outcome(objective, Some(schedule), (bound, proof), nodes)
        }
        Some(_) if settings.dossier.is_some() => return Err(SolveError::NotResumable),
        Some(objective) => rules::solve(instance, objective, deadline, settings, on_improved),
        #[cfg(feature = "models")]
        _ => models::solve(
            instance,
            method,
            models::Options {
                variant: settings.variant,
                deadline,
                seed: settings.seed,
                log: settings.highs_log,
            },
            on_improved,
        )?,
        #[cfg(not(feature = "models"))]
        _ => return Err(SolveError::ModelsDisabled(method)),
    };
    outcome.schedule = outcome.schedule.map(|found| spread_zero_times(instance, &found).unwrap_or(found));
    Ok(outcome)
}
