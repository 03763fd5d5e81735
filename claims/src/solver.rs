//! A declared solver: another's program, whose results are judged as those of a built-in method.

use evenload_problem::lp_file::LONGEST_SAFE_TIME;
use evenload_problem::{Instance, Method, Objective};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// What can be amiss with a declared solver whose attempt still gives a result, as JSON and SQL name it.
pub const FAULTS: [&str; 7] = [
    "no_answer",
    "bad_answer",
    "false_certificate",
    "crashed",
    "output_limit",
    "process_limit",
    "size_limit",
];

/// A declared solver, as a campaign pinned it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Solver {
    /// Its name as a method.
    pub name: String,
    /// A criterion, or a model.
    pub objective: String,
    /// In its author's words.
    pub version: String,
    /// The union that it counts in.
    pub group: Option<String>,
    /// Its command or model, its parameters, its input and the digests of its files, as JSON text.
    pub definition: String,
    /// Of all the above but the group.
    pub digest: String,
}

impl Solver {
    /// A key of its definition, or null.
    pub fn defined(&self, key: &str) -> Value {
        serde_json::from_str::<Value>(&self.definition)
            .ok()
            .and_then(|all| all.get(key).cloned())
            .unwrap_or_default()
    }

    /// Whether it gets the seed 0 alone, however many repeats its campaign has.
    pub fn is_deterministic(&self) -> bool {
        self.defined("deterministic") == true
    }

    /// Whether it may be given an instance with rules: it says so, or is a variant of a model.
    pub fn knows_rules(&self) -> bool {
        self.defined("rules") == true || !self.defined("model").is_null()
    }

    /// Refuses a name that could not be shown, or told from a built-in method's.
    pub fn check_name(name: &str) -> Result<(), String> {
        check_label("name", name)?;
        name.parse::<Method>().map_or(Ok(()), |_| Err(format!("{name:?} is a built-in method")))
    }

    /// Refuses what could not be stored or shown.
    pub fn check(&self) -> Result<(), String> {
        Self::check_name(&self.name)?;
        self.group.iter().try_for_each(|group| check_label("group", group))?;
        judged_as(&self.objective)?;
        for (what, text, most) in [
            ("version", &self.version, 100),
            ("digest", &self.digest, 100),
            ("definition", &self.definition, 1 << 16),
        ] {
            if text.is_empty() || text.len() > most || text.contains(|letter| letter < ' ') {
                return Err(format!("the {what} must be one line of 1 to {most} bytes"));
            }
        }
        Ok(())
    }
}

fn check_label(what: &str, text: &str) -> Result<(), String> {
    let is_plain = text.starts_with(|letter: char| letter.is_ascii_alphanumeric())
        && text.chars().all(|letter| letter.is_ascii_alphanumeric() || ".+-_".contains(letter));
    if is_plain && text.len() <= 40 {
        return Ok(());
    }
    Err(format!(
        "the {what} {text:?} must start with a letter or a digit, and have at most 40 characters: \
         letters, digits and .+-_"
    ))
}

/// The built-in method by whose objective a declared solver with this `objective` is judged.
pub fn judged_as(objective: &str) -> Result<Method, String> {
    let model = objective.parse().ok().filter(|method: &Method| method.is_model());
    model.or_else(|| objective.parse::<Objective>().ok().map(Method::bnb)).ok_or_else(|| {
        format!("the objective {objective:?} is not one of nsswd, range, makespan, milp, miq1 and miq2")
    })
}

/// The note for a declared solver that is judged as `method`, if that is a model and the times are too large
/// for floating point. It names no time, so that a campaign can count the results that have it.
pub fn caution(instance: &Instance, method: Method) -> Option<String> {
    (method.is_model() && instance.times().iter().any(|&time| time > LONGEST_SAFE_TIME)).then(|| {
        format!(
            "The instance has times above {LONGEST_SAFE_TIME}, where a solver that computes in floating point may \
             call a wrong schedule optimal. Check its claims against bnb, which is exact."
        )
    })
}
