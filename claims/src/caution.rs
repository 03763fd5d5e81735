//! When another solver's word on one of the paper's models is not to be trusted.

use evenload_problem::lp_file::LONGEST_SAFE_TIME;
use evenload_problem::{Instance, Method};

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
