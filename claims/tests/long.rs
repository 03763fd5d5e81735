//! A certificate that is checked as a stream gets the verdict that it gets whole.

use std::num::NonZero;

use evenload_claims::{Effort, Refusal, Scrutiny, Stated, check};
use evenload_problem::certificate::MAX_BYTES;
use evenload_problem::{Bound, Instance, Method};

const PRICES: &str = r#"{"prices": {"exponent": 0, "grain": 0, "kinds": [1, 0, 0], "caps": []}}"#;

/// Whether `steps` show that no makespan is below 20, or why they are refused.
fn verdict(version: u32, steps: &[String], padding: usize, effort: Effort) -> Result<bool, Refusal> {
    let instance = Instance::new(2, vec![10, 10, 10, 2, 1]).unwrap();
    let text = format!(r#"{{"version": {version}, "steps": [{}]{}}}"#, steps.join(","), " ".repeat(padding));
    let (bound, bound_certificate) = (Some(Bound::Makespan(20).into()), Some(text.into()));
    let stated = Stated { bound, bound_certificate, ..Stated::default() };
    let checked = check(&instance, Method::BnbMakespan, stated, Scrutiny::of(effort))?;
    Ok(checked.bound_certificate().accepted().is_some())
}

/// A full tree of caps, whose leaves have a penalty for each.
fn tree(depth: usize, caps: usize) -> Vec<String> {
    if depth == 0 {
        return vec![PRICES.replace("[]", &format!("{:?}", vec![0; caps]))];
    }
    let cap = r#"{"cap": {"measure": {"jobs_from": 1}, "above": true, "limit": 1, "at_most": 1}}"#;
    [vec![cap.to_owned()], tree(depth - 1, caps + 1), tree(depth - 1, caps + 1)].concat()
}

#[test]
fn a_long_certificate_holds_and_a_fault_in_any_stretch_is_found_at_its_step() {
    let (steps, on_all_cores) = (tree(16, 0), Effort::times(NonZero::new(2).unwrap()));
    assert!(steps.concat().len() > MAX_BYTES);
    assert!(verdict(1, &steps, 0, on_all_cores).unwrap());
    let steps = tree(14, 0);
    for effort in [Effort::QUICK, on_all_cores] {
        let changed = |change: &dyn Fn(&mut Vec<String>)| {
            let mut steps = steps.clone();
            change(&mut steps);
            let [whole, long] = [0, MAX_BYTES].map(|padding| verdict(1, &steps, padding, effort));
            assert_eq!(whole.unwrap_err().to_string(), long.unwrap_err().to_string());
        };
        changed(&|steps| steps[14] = r#""level""#.to_owned());
        changed(&|steps| *steps.last_mut().unwrap() = r#""level""#.to_owned());
        changed(&|steps| *steps.last_mut().unwrap() = r#"{"largest": {"kinds": 1}}"#.to_owned());
        changed(&|steps| drop(steps.pop()));
        changed(&|steps| steps.push(PRICES.to_owned()));
    }
    for (version, step) in [(0, PRICES), (4, PRICES), (1, r#""nonesuch""#)] {
        assert!(verdict(version, &[step.to_owned()], MAX_BYTES, Effort::QUICK).is_err(), "{version} {step}");
    }
}
