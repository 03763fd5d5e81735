//! SCIP solves the exported models to the reference optima.

use evenload_problem::{Instance, Method, Schedule};
use serde_json::Value;

use crate::support::Site;

/// Checks both the objective that SCIP reports and the schedule that its variables give.
fn assert_scip_finds_the_optima(method: Method, key: &str, scaled: bool, instances: usize) {
    let site = Site::closed();
    let lines: Vec<&str> = include_str!("../../data/small-optima.jsonl").lines().take(instances).collect();
    let export = |(index, line): (usize, &&str)| {
        let path = site.write("instance.json", line);
        let arguments = ["export-model", &path, "--method", method.name(), "--scaled"];
        site.write(&format!("{index}.lp"), site.ok(&arguments[..4 + usize::from(scaled)]))
    };
    let output = crate::support::python(&["tests/tools/solve_lp.py"])
        .args(lines.iter().enumerate().map(export))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let answers = String::from_utf8(output.stdout).unwrap();
    assert_eq!(answers.lines().count(), lines.len());

    for (line, answer) in lines.into_iter().zip(answers.lines()) {
        let [known, found] = [line, answer].map(|text| serde_json::from_str::<Value>(text).unwrap());
        let times = serde_json::from_value(known["processing_times"].clone()).unwrap();
        let instance = Instance::new(known["machines"].as_u64().unwrap() as usize, times).unwrap();
        let schedule =
            Schedule::new(&instance, serde_json::from_value(found["assignment"].clone()).unwrap()).unwrap();
        let of_schedule = method.exact_objective(&schedule.criteria()).in_units_of(method, &instance);
        let (objective, mean) =
            (found["objective"].as_f64().unwrap(), instance.total() as f64 / instance.machines() as f64);
        let reported = match (method, scaled) {
            (Method::Miq1, _) => objective.max(0.0).sqrt() / mean,
            (_, true) => objective / mean,
            (_, false) => objective,
        };
        let optimum = known[key].as_f64().unwrap();
        assert_eq!(found["status"], "optimal");
        assert!(
            (of_schedule - optimum).abs() < 1e-11 && (reported - optimum).abs() < 1e-5,
            "{answer} for {line}"
        );
    }
}

#[test]
fn milp_exports_have_the_reference_optima() {
    assert_scip_finds_the_optima(Method::Milp, "milp_objective", false, usize::MAX);
}

#[test]
fn miq1_exports_have_the_reference_optima() {
    assert_scip_finds_the_optima(Method::Miq1, "nsswd", false, usize::MAX);
}

#[test]
fn miq2_exports_have_the_reference_optima() {
    assert_scip_finds_the_optima(Method::Miq2, "miq2_objective", false, usize::MAX);
}

#[test]
fn scaled_exports_have_them_times_the_mean_load() {
    assert_scip_finds_the_optima(Method::Milp, "milp_objective", true, 3);
    assert_scip_finds_the_optima(Method::Miq2, "miq2_objective", true, 3);
}
