//! Records the cases of one solve on one core, by standing in for its coordinator.

use std::collections::BTreeMap;
use std::thread;
use std::time::{Duration, Instant};

use evenload_problem::certificate::Step;
use evenload_problem::draft::{DraftOrders, Orders};
use evenload_problem::{Instance, Method, Objective, Status};
use evenload_solver::{Dossier, Settings};

use crate::Result;

const POLL: Duration = Duration::from_millis(10);

/// A step of a proof, and the time that went into it.
pub(super) struct Case {
    pub(super) seconds: f64,
    /// How many cases it is split into.
    pub(super) cases: usize,
    /// That of its set, for a step of a cover search.
    pub(super) charge: Option<i64>,
}

#[derive(Default)]
pub(super) struct Recording {
    pub(super) seconds: f64,
    /// The drafts that were closed. The time of any other counts towards what came after it.
    pub(super) drafts: Vec<Vec<Case>>,
    /// The time of each shard of a listing.
    pub(super) shards: Vec<f64>,
}

/// A draft's search and number.
type Key = (usize, u32);

/// What one exchange has brought.
struct Entry {
    at: f64,
    steps: Vec<(Key, Step)>,
    shards: usize,
}

/// `None` if the solve is not proved within `limit`.
pub(super) fn record(
    instance: &Instance,
    objective: Objective,
    limit: Duration,
) -> Result<Option<Recording>> {
    let (dossier, began) = (Dossier::new(instance.clone(), objective), Instant::now());
    let (mut entries, mut open, mut orders) = (Vec::new(), BTreeMap::new(), Orders::default());
    // With company, a solver takes short turns.
    orders.solvers = 2;
    let outcome = thread::scope(|scope| -> Result<_> {
        let solver = scope.spawn(|| {
            let mut settings = Settings::new(limit);
            settings.dossier = Some(&dossier);
            evenload_solver::solve_with(instance, Method::bnb(objective), &settings, &mut |_| {})
        });
        while !solver.is_finished() {
            dossier.call_in();
            thread::sleep(POLL);
            let (news, mut steps) = (dossier.news(true), Vec::new());
            orders.drafts.clear();
            for draft in news.drafts {
                let (key, search, number) =
                    ((draft.search as usize, draft.number), draft.search, draft.number);
                let (cases, size) = open.entry(key).or_insert((1, 0));
                *size += draft.size;
                for step in draft.parts.into_iter().flat_map(|part| part.steps) {
                    *cases = *cases - 1 + step.cases();
                    steps.push((key, step));
                }
                orders.last_drafts[key.0] = number;
                if *cases == 0 {
                    orders.bound = orders.bound.max(draft.value + 1);
                } else {
                    let (value, size) = (draft.value, *size);
                    orders.drafts.push(DraftOrders {
                        search,
                        number,
                        value,
                        size,
                        grants: Vec::new(),
                        wanted: 0,
                    });
                }
            }
            entries.push(Entry { at: began.elapsed().as_secs_f64(), steps, shards: news.finds.len() });
            dossier.obey(orders.clone())?;
        }
        Ok(solver.join().map_err(|_| "the solver has panicked")??)
    })?;
    let mut recording = Recording { seconds: began.elapsed().as_secs_f64(), ..Recording::default() };
    let (mut drafts, mut last) = (BTreeMap::<Key, Vec<Case>>::new(), 0.0);
    for Entry { at, mut steps, shards } in entries {
        steps.retain(|(key, _)| open[key].0 == 0);
        if steps.len() + shards > 0 {
            let mut passed = at - std::mem::replace(&mut last, at);
            // No solver can share what comes before a draft's first case.
            if steps.iter().any(|(key, _)| !drafts.contains_key(key)) {
                passed = 0.0;
            }
            let seconds = passed / (steps.len() + shards) as f64;
            recording.shards.extend(vec![seconds; shards]);
            for (key, step) in steps {
                let (draft, cases) = (drafts.entry(key).or_default(), step.cases());
                let charge = if let Step::Hold(hold) = step { Some(hold.charge) } else { None };
                draft.push(Case { seconds, cases, charge });
            }
        }
    }
    recording.drafts = drafts.into_values().collect();
    Ok((outcome.status() == Status::Optimal).then_some(recording))
}
