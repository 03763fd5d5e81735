//! The time and value of each improvement.

use evenload_proto::{MAX_IMPROVEMENTS, v1};

#[derive(Default)]
pub(crate) struct Trace(pub(crate) Vec<v1::Improvement>);

impl Extend<v1::Improvement> for Trace {
    /// A full trace loses every second improvement, but never its first or its last.
    fn extend<I: IntoIterator<Item = v1::Improvement>>(&mut self, improvements: I) {
        for improvement in improvements {
            if self.0.len() == MAX_IMPROVEMENTS {
                self.0 = self.0.iter().copied().step_by(2).collect();
            }
            self.0.push(improvement);
        }
    }
}
