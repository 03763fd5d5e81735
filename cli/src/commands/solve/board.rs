//! The solves under way, as a terminal shows them and Ctrl-C stops them.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use evenload_problem::input::TimeStyle;
use evenload_problem::{Bound, Case, Method, Objective};
use evenload_report::visible;
use evenload_solver::{Standing, Watch};
use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use super::schedule::written_value;

pub(super) struct Board {
    pub(super) cases: Vec<Case>,
    pub(super) styles: Vec<TimeStyle>,
    pub(super) stop: AtomicBool,
    /// By the place of the case.
    running: Mutex<BTreeMap<usize, Arc<Watch>>>,
}

impl Board {
    pub(super) fn new(cases: Vec<Case>, styles: Vec<TimeStyle>) -> Self {
        Self { cases, styles, stop: AtomicBool::new(false), running: Mutex::default() }
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    fn running(&self) -> MutexGuard<'_, BTreeMap<usize, Arc<Watch>>> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Shows the solve of the case at `index` for as long as it runs.
    pub(super) fn watching<T>(&self, index: usize, solve: impl FnOnce(&Watch) -> T) -> T {
        let watch = Arc::new(Watch::default());
        self.running().insert(index, watch.clone());
        let answer = solve(&watch);
        self.running().remove(&index);
        answer
    }

    /// How the oldest solve stands, if it is by `bnb`.
    fn standing(&self, method: Method) -> Option<String> {
        let (index, Standing { value, bound, .. }) =
            self.running().first_key_value().and_then(|(&index, watch)| Some((index, watch.standing()?)))?;
        let (case, objective) = (&self.cases[index], method.criterion()?);
        let values = [value, bound].map(|value| match objective {
            Objective::Nsswd => Bound::SumSquares(value),
            Objective::Range => Bound::Range(value as u64),
            Objective::Makespan => Bound::Makespan(value as u64),
        });
        let [best, least] = values.map(|value| value.in_units_of(method, &case.instance));
        let gap = if objective == Objective::Nsswd { best - least } else { (value - bound) as f64 };
        let percent = match 100.0 * gap / best.max(f64::MIN_POSITIVE) {
            tiny @ ..0.01 => format!("{tiny:.1e}"),
            percent => format!("{percent:.2}"),
        };
        let [best, least] = values.map(|value| written_value(value, method, case, self.styles[index]));
        Some(format!("{objective} {best}, bound {least}, gap {percent}% ({:.30})", visible(&case.name)))
    }

    /// `indicatif` draws on standard error, and only if that is a terminal.
    pub(super) fn progress_bar(self: &Arc<Self>, method: Method) -> ProgressBar {
        let board = self.clone();
        let standing = move |_: &ProgressState, out: &mut dyn Write| {
            let _ = out.write_str(&board.standing(method).unwrap_or_default());
        };
        let template = match self.cases.len() {
            1 => "{elapsed}  {standing}",
            _ => "{wide_bar} {pos}/{len} solved, {elapsed}\n{standing}",
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::new(self.cases.len() as u64)
            .with_style(style.with_key("standing", standing))
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        bar
    }
}
