//! The solves that are under way.

use serde::Deserialize;

use crate::document::{Column, Section, Table};
use crate::figures::{NONE, figure, or_none, plural, seconds, significant};
use crate::{Campaign, MethodName};

/// A row of the `solves` view.
#[derive(Clone, Debug, Deserialize)]
#[expect(missing_docs, reason = "the fields are the view's columns")]
pub struct RunningSolve {
    pub instance: String,
    pub method: MethodName,
    pub seed: u32,
    pub seconds: f64,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub gap: Option<f64>,
    pub open_cases: Option<u64>,
    pub solvers: u32,
    pub workers: u32,
}

impl RunningSolve {
    /// How it stands, in one line that leaves out what is not known.
    pub fn in_words(&self) -> String {
        let parts = [
            Some(format!("{} s", seconds(self.seconds))),
            self.objective.map(|value| format!("best {}", figure(value))),
            self.bound.map(|bound| format!("bound {}", figure(bound))),
            self.gap.map(|gap| format!("gap {}%", significant(100.0 * gap))),
            self.open_cases.map(|cases| plural(cases, "open case")),
            Some(self.crew()),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join(", ")
    }

    fn crew(&self) -> String {
        match self.solvers {
            0 => "waiting".to_owned(),
            solvers => {
                format!("{} on {}", plural(solvers.into(), "solver"), plural(self.workers.into(), "worker"))
            }
        }
    }
}

/// `None` if there are no `solves`.
pub(crate) fn section(solves: &[RunningSolve], campaign: &Campaign) -> Option<Section> {
    let [instance, method, crew] = ["Instance", "Method", "At work"].map(Column::text);
    let [time, value, bound, gap, cases] =
        ["Time (s)", "Best value", "Bound", "Gap (%)", "Open cases"].map(Column::number);
    let rows = solves.iter().map(|solve| {
        [
            solve.instance.clone(),
            campaign.label(solve.method, solve.seed),
            seconds(solve.seconds),
            or_none(solve.objective, figure),
            or_none(solve.bound, figure),
            or_none(solve.gap, |gap| significant(100.0 * gap)),
            solve.open_cases.map_or(NONE.to_owned(), |cases| cases.to_string()),
            solve.crew(),
        ]
    });
    let table =
        Table { keys: 2, ..Table::of([instance, method, time, value, bound, gap, cases, crew], rows) };
    let notes = vec!["The values and bounds are of each method's own objective, as its worker last said. They are not yet checked.".to_owned()];
    (!solves.is_empty()).then(|| Section { notes, ..Section::new("Solves under way", table) })
}
