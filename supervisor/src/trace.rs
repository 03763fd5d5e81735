//! The time and value of each improvement.

use evenload_claims::{MAX_IMPROVEMENTS, due_seconds};
use evenload_proto::v1;

pub(crate) struct Trace {
    pub(crate) steps: Vec<v1::Improvement>,
    due_seconds: f64,
}

impl Trace {
    pub(crate) fn of(task: &v1::Task) -> Self {
        Self { steps: Vec::new(), due_seconds: due_seconds(task.time_limit_seconds) }
    }
}

impl Extend<v1::Improvement> for Trace {
    /// A full trace loses every second improvement, but never its first, its last, or its last in time.
    fn extend<I: IntoIterator<Item = v1::Improvement>>(&mut self, improvements: I) {
        for improvement in improvements {
            if self.steps.len() == MAX_IMPROVEMENTS {
                let in_time = self.steps.partition_point(|step| step.seconds <= self.due_seconds);
                let kept = (0..MAX_IMPROVEMENTS).filter(|&place| place % 2 == 0 || place + 1 == in_time);
                self.steps = kept.map(|place| self.steps[place]).collect();
            }
            self.steps.push(improvement);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_number_of_late_improvements_displaces_the_last_one_in_time() {
        for in_time in [1, 2, 999, 1000, 1001, 2500] {
            let mut trace = Trace::of(&v1::Task { time_limit_seconds: 1.0, ..Default::default() });
            trace.extend((0..10_000).map(|step| v1::Improvement {
                seconds: if step < in_time { 1.0 } else { 2.0 },
                objective: -f64::from(step),
            }));
            let last = trace.steps.iter().rfind(|step| step.seconds == 1.0).unwrap();
            assert_eq!(last.objective, f64::from(1 - in_time));
            assert!(
                trace.steps.len() <= MAX_IMPROVEMENTS && trace.steps.last().unwrap().objective == -9999.0
            );
        }
    }
}
