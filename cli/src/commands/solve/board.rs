//! The solves under way, as a terminal shows them.

use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

use evenload_problem::input::TimeStyle;
use evenload_problem::{Bound, Objective};
use evenload_report::visible;
use evenload_solver::Standing;
use evenload_supervisor::Pool;
use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use super::schedule::written_value;

/// `indicatif` draws on standard error, and only if that is a terminal.
pub(super) fn progress_bar(pool: Arc<Pool>, styles: Arc<[TimeStyle]>) -> ProgressBar {
    let count = pool.cases.len() as u64;
    let template = match count {
        1 => "{elapsed}  {standing}",
        _ => "{wide_bar} {pos}/{len} solved, {elapsed}\n{standing}",
    };
    let standing = move |_: &ProgressState, out: &mut dyn Write| {
        let _ = out.write_str(&standing(&pool, &styles).unwrap_or_default());
    };
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    let bar = ProgressBar::new(count)
        .with_style(style.with_key("standing", standing))
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(250));
    }
    bar
}

fn standing(pool: &Pool, styles: &[TimeStyle]) -> Option<String> {
    let ((index, Standing { value, bound, .. }), method) = (pool.oldest()?, pool.plan.method);
    let (case, objective) = (&pool.cases[index], method.criterion()?);
    let values = [value, bound].map(|value| Bound::of(objective, value));
    let [best, least] = values.map(|value| value.in_units_of(method, &case.instance));
    let gap = if objective == Objective::Nsswd { best - least } else { (value - bound) as f64 };
    let percent = match 100.0 * gap / best.max(f64::MIN_POSITIVE) {
        tiny @ ..0.01 => format!("{tiny:.1e}"),
        percent => format!("{percent:.2}"),
    };
    let [best, least] = values.map(|value| written_value(value, method, case, styles[index]));
    Some(format!("{objective} {best}, bound {least}, gap {percent}% ({:.30})", visible(&case.name)))
}
