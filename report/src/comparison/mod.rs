//! What two campaigns proved differently, and how long they took.

mod layout;

use std::collections::HashMap;

use evenload_problem::{Bound, Method};
use serde::Serialize;

use crate::records::{Problem, Records, TaskRecord};
use crate::tally::evidence::Dossier;
use crate::tally::repeats::Repeats;
use crate::{Campaign, Host, Mean, MethodName, conditions};

/// One method on one instance, over its repeats, as far as a comparison needs it.
#[derive(Clone, Debug)]
pub struct Solve {
    /// The instance's name.
    pub instance: String,
    /// Equal for instances with the same machines and times.
    pub problem_digest: Problem,
    /// The method.
    pub method: MethodName,
    /// The value of the method's criterion, exactly, if it was proved optimal.
    pub proved: Option<String>,
    /// The time taken.
    pub seconds: f64,
}

/// Two campaigns, A and B, over the instances that both have a result for.
#[derive(Debug, Serialize)]
pub struct Comparison {
    a: Campaign,
    b: Campaign,
    shift_seconds: f64,
    pairs: Vec<Pair>,
    differences: Vec<Difference>,
    /// The warnings about the conditions under which the results were computed.
    conditions: Vec<String>,
}

/// A method of A against a method of B.
#[derive(Debug, Serialize)]
struct Pair {
    method_a: MethodName,
    method_b: MethodName,
    instances: usize,
    proved_by_both: usize,
    only_a: usize,
    only_b: usize,
    shifted_geometric_mean_a: f64,
    shifted_geometric_mean_b: f64,
}

#[derive(Debug, Serialize)]
struct Difference {
    instance: String,
    method_a: MethodName,
    method_b: MethodName,
    /// `only_a`, `only_b`, or `different_optima`.
    difference: &'static str,
    seconds_a: f64,
    seconds_b: f64,
}

const DIFFERENT_OPTIMA: &str = "different_optima";

impl Records {
    fn solves(&self) -> (Campaign, Vec<Solve>) {
        let (dossier, mut tasks) = (Dossier::of(self), self.tasks.iter().collect::<Vec<_>>());
        tasks.sort_by_key(|task| (task.instance, task.method));
        let solve = |tasks: &[&TaskRecord]| {
            let instance = &self.instances[tasks[0].instance];
            let repeats = Repeats::new(tasks, &instance.outline, dossier.on(tasks[0].instance));
            let claim = repeats.results().find(|result| result.value() == Some(result.bound));
            let proved =
                claim.filter(|_| repeats.proof_seconds().is_some()).map(|result| match result.bound {
                    // Several pairs of range and ΣC² can be optimal for miq2, so its float is compared, to 12 digits.
                    pair @ Bound::RangePlusDeviation { .. } => {
                        format!("{:.11e}", pair.in_units_of(Method::Miq2, &instance.outline))
                    }
                    exact => format!("{exact:?}"),
                });
            let seconds = repeats.proof_seconds().or(repeats
                .results()
                .map(|result| result.seconds)
                .collect::<Mean>()
                .value())?;
            Some(Solve {
                instance: instance.name.clone(),
                problem_digest: instance.problem,
                method: tasks[0].method,
                proved,
                seconds,
            })
        };
        let of_methods =
            tasks.chunk_by(|left, right| (left.instance, left.method) == (right.instance, right.method));
        (self.counted_campaign(), of_methods.filter_map(solve).collect())
    }
}

impl Comparison {
    /// Compares two campaigns, with geometric means shifted by `shift_seconds`.
    pub fn of(a: &Records, b: &Records, shift_seconds: f64) -> Self {
        Self::new(a.solves(), b.solves(), shift_seconds).with_hosts(&a.counted_hosts(), &b.counted_hosts())
    }

    /// Compares each method with itself or, if the campaigns share none, every method with every other.
    pub fn new(a: (Campaign, Vec<Solve>), b: (Campaign, Vec<Solve>), shift_seconds: f64) -> Self {
        let ((a, solves_a), (b, solves_b)) = (a, b);
        let mut methods: Vec<(MethodName, MethodName)> =
            a.methods.iter().flat_map(|&left| b.methods.iter().map(move |&right| (left, right))).collect();
        if methods.iter().any(|(left, right)| left == right) {
            methods.retain(|(left, right)| left == right);
        }
        let in_b: HashMap<_, _> = solves_b
            .iter()
            .map(|solve| ((&solve.instance, &solve.problem_digest, solve.method), solve))
            .collect();
        let mut comparison =
            Self { a, b, shift_seconds, pairs: Vec::new(), differences: Vec::new(), conditions: Vec::new() };
        for (method_a, method_b) in methods {
            let own = solves_a.iter().filter(|solve| solve.method == method_a);
            let matched =
                own.filter_map(|a| Some((a, *in_b.get(&(&a.instance, &a.problem_digest, method_b))?)));
            comparison.add_pair(&matched.collect::<Vec<_>>());
        }
        comparison
    }

    /// Adds the warnings that the two campaigns' hosts give cause for.
    pub fn with_hosts(mut self, of_a: &[Host], of_b: &[Host]) -> Self {
        for (letter, hosts, campaign) in [("A", of_a, &self.a), ("B", of_b, &self.b)] {
            self.conditions.extend(
                conditions::spoils(hosts, &campaign.retried())
                    .iter()
                    .map(|warning| format!("In {letter}. {warning}")),
            );
        }
        self.conditions.extend(conditions::mixtures(of_a.iter().chain(of_b)));
        self
    }

    /// The warnings that [`Comparison::with_hosts`] added.
    pub fn conditions(&self) -> &[String] {
        &self.conditions
    }

    fn add_pair(&mut self, matched: &[(&Solve, &Solve)]) {
        let Some((method_a, method_b)) = matched.first().map(|(a, b)| (a.method, b.method)) else { return };
        let count = |wanted| {
            matched.iter().filter(|(a, b)| (a.proved.is_some(), b.proved.is_some()) == wanted).count()
        };
        let mean = |solves: &mut dyn Iterator<Item = &Solve>, campaign: &Campaign| {
            let seconds =
                solves.map(
                    |solve| if solve.proved.is_some() { solve.seconds } else { campaign.time_limit_seconds },
                );
            let logarithms: f64 = seconds.map(|seconds| (seconds / self.shift_seconds).ln_1p()).sum();
            (logarithms / matched.len() as f64).exp_m1() * self.shift_seconds
        };
        self.pairs.push(Pair {
            method_a,
            method_b,
            instances: matched.len(),
            proved_by_both: count((true, true)),
            only_a: count((true, false)),
            only_b: count((false, true)),
            shifted_geometric_mean_a: mean(&mut matched.iter().map(|pair| pair.0), &self.a),
            shifted_geometric_mean_b: mean(&mut matched.iter().map(|pair| pair.1), &self.b),
        });
        for (a, b) in matched {
            let difference = match (&a.proved, &b.proved) {
                (Some(_), None) => "only_a",
                (None, Some(_)) => "only_b",
                (Some(left), Some(right))
                    if left != right
                        && self.a.judged_as(method_a).criterion()
                            == self.b.judged_as(method_b).criterion() =>
                {
                    DIFFERENT_OPTIMA
                }
                _ => continue,
            };
            let (instance, seconds_a, seconds_b) = (a.instance.clone(), a.seconds, b.seconds);
            self.differences.push(Difference {
                instance,
                method_a,
                method_b,
                difference,
                seconds_a,
                seconds_b,
            });
        }
    }
}
