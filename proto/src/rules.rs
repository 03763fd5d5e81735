//! What workers and coordinators must agree on, beyond the messages' shapes.

use evenload_problem::{Method, Objective};

use crate::v1;

/// The most improvements in a report.
pub const MAX_IMPROVEMENTS: usize = 1000;

/// Whether a solve was kept from a CPU for over a tenth of its `seconds`, and for more than the
/// scheduler's noise.
pub fn is_disturbed(seconds: f64, waiting_seconds: f64) -> bool {
    waiting_seconds > (0.1 * seconds).max(0.05)
}

impl v1::Report {
    /// See [`is_disturbed`]. A CPU time of 0 is one that was not measured.
    pub fn is_disturbed(&self) -> bool {
        let without_cpu = if self.cpu_seconds > 0.0 { self.seconds - self.cpu_seconds } else { 0.0 };
        is_disturbed(self.seconds, self.waiting_seconds.unwrap_or(without_cpu))
    }
}

impl v1::Fault {
    /// The name in JSON and SQL, unless there is no fault.
    pub fn name(self) -> Option<String> {
        (self != Self::Unspecified).then(|| self.as_str_name().trim_start_matches("FAULT_").to_lowercase())
    }
}

/// The built-in method by whose objective a declared solver with this `objective` is judged.
pub fn judged_as(objective: &str) -> Result<Method, String> {
    let model = objective.parse().ok().filter(|method: &Method| method.is_model());
    model.or_else(|| objective.parse::<Objective>().ok().map(Method::bnb)).ok_or_else(|| {
        format!("the objective {objective:?} is none of nsswd, range, makespan, milp, miq1 and miq2")
    })
}

impl v1::Solver {
    /// Refuses what could not be stored, shown or told from a built-in method.
    pub fn check(&self) -> Result<(), String> {
        check_label("name", &self.name)?;
        if self.name.parse::<Method>().is_ok() {
            return Err(format!("{:?} is a built-in method", self.name));
        }
        if !self.group.is_empty() {
            check_label("group", &self.group)?;
        }
        judged_as(&self.objective)?;
        let texts = [
            ("version", &self.version, 100),
            ("digest", &self.digest, 100),
            ("definition", &self.definition, 1 << 16),
        ];
        match texts
            .iter()
            .find(|(_, text, most)| text.is_empty() || text.len() > *most || text.contains(|c: char| c < ' '))
        {
            Some((what, _, most)) => Err(format!("the {what} must be one line of 1 to {most} bytes")),
            None => Ok(()),
        }
    }
}

fn check_label(what: &str, text: &str) -> Result<(), String> {
    let is_plain = text.starts_with(|letter: char| letter.is_ascii_alphanumeric())
        && text.chars().all(|letter| letter.is_ascii_alphanumeric() || ".+-_".contains(letter));
    if is_plain && text.len() <= 40 {
        return Ok(());
    }
    Err(format!("the {what} {text:?} must be a letter or a digit, and then up to 39 of those or of .+-_"))
}
