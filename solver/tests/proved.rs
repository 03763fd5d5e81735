//! The checker that is proved in Coq, against the one in Rust. `make test-proof` builds it and runs this.

#[expect(dead_code, reason = "these tests need only the instances")]
mod ruled;

use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use evenload_checker::{Reason, check_bound};
use evenload_problem::certificate::Certificate;
use evenload_problem::{Instance, Method, Objective, suite};
use evenload_solver::Request;
use fastrand::Rng;
use serde_json::{Value, json};

/// Seconds for one line that no machine needs.
const AMPLE: &str = "600";

fn run(lines: &[Value], seconds: &str) -> Output {
    let program = concat!(env!("CARGO_MANIFEST_DIR"), "/../target/proof/evenload-check");
    let mut command = Command::new(program);
    command
        .args(["--seconds", seconds, "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().expect("`make proof` has built the program");
    let mut input = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        scope
            .spawn(move || lines.iter().try_for_each(|line| input.write_all(format!("{line}\n").as_bytes())));
        child.wait_with_output().unwrap()
    })
}

/// For each line, what is said of it, which is nothing if it is accepted.
fn verdicts(lines: &[Value], seconds: &str) -> Vec<String> {
    let (output, mut verdicts) = (run(lines, seconds), vec![String::new(); lines.len()]);
    for remark in String::from_utf8(output.stderr).unwrap().lines() {
        let (number, verdict) =
            remark.strip_prefix("-, line ").and_then(|it| it.split_once(": ")).expect(remark);
        verdicts[number.parse::<usize>().unwrap() - 1] = verdict.to_owned();
    }
    let accepted = verdicts.iter().filter(|verdict| verdict.is_empty()).count();
    assert!(String::from_utf8(output.stdout).unwrap().starts_with(&format!("{accepted} accepted")));
    verdicts
}

fn line(instance: &Instance, objective: Objective, mut claims: Value) -> Value {
    (claims["machines"], claims["processing_times"]) = (json!(instance.machines()), json!(instance.times()));
    claims["rules"] = json!(instance.rules());
    claims["method"] = json!(Method::bnb(objective).name());
    claims
}

fn optimum(instance: &Instance, objective: Objective) -> Value {
    let answer = Request::new(instance).objective(objective).time_limit(Duration::MAX).solve().unwrap();
    let assignment = answer.schedule.as_ref().unwrap().assignment();
    line(instance, objective, json!({"assignment": assignment, "certificate": answer.certificate}))
}

#[test]
fn every_optimum_of_the_papers_suite_is_accepted() {
    let cases = suite::paper(suite::DEFAULT_SEED);
    let lines =
        Vec::from_iter(cases.iter().flat_map(|case| Objective::ALL.map(|it| optimum(&case.instance, it))));
    let output = run(&lines, AMPLE);
    assert!(output.status.success() && output.stdout.starts_with(b"7380 accepted"), "{output:?}");
}

#[test]
fn the_exit_code_tells_the_verdicts_apart_and_no_line_is_passed_over() {
    let honest = optimum(&Instance::new(2, vec![10, 10, 10, 2, 1]).unwrap(), Objective::Makespan);
    for (key, value, code) in [
        ("makespan", json!(20), 0),
        ("makespan", json!(19), 1),
        ("assignment", json!([0, 0, 1, 0, 1]), 1),
        ("assignment", json!([0, 0, 1, 1, 2]), 1),
        ("certificate", json!(null), 1),
        ("certificate", json!({"version": 1, "steps": ["level"]}), 1),
        ("processing_times", json!([10, 10, 10, 2, 1.5]), 2),
        ("certificate", json!({"version": 3, "steps": [{"novel": {}}]}), 3),
        ("rules", json!({"max_jobs": 3}), 0),
        ("rules", json!({"max_jobs": 2}), 1),
        ("rules", json!({"apart": []}), 1),
        ("infeasible", json!(true), 1),
        ("method", json!("miq2"), 3),
    ] {
        let mut changed = honest.clone();
        changed[key] = value;
        assert_eq!(
            run(&[honest.clone(), changed.clone(), honest.clone()], AMPLE).status.code(),
            Some(code),
            "{changed}"
        );
    }
    assert_eq!(run(&[], AMPLE).status.code(), Some(2));
}

#[test]
fn the_fewest_machines_are_accepted_and_one_more_is_not() {
    let mut rng = Rng::with_seed(2);
    let (mut honest, mut false_claims) = (Vec::new(), Vec::new());
    while honest.len() < 300 {
        let given = ruled::random_instance(&mut rng, 30);
        let given = given.on_machines(given.rules().machines_mentioned()).unwrap();
        let answer = Request::new(&given).fewest_machines().time_limit(Duration::MAX).solve().unwrap();
        if answer.is_optimal {
            let proofs = answer.machine_bound.unwrap().certificates;
            let line = |machines| {
                let claims =
                    json!({"status": "no_solution", "machines_bound": machines, "machines_proof": proofs});
                line(&given.on_machines(machines).unwrap(), Objective::Nsswd, claims)
            };
            honest.push(line(answer.machines));
            false_claims.push(line(answer.machines + 1));
        }
    }
    assert_eq!(verdicts(&honest, AMPLE), [""; 300]);
    assert!(verdicts(&false_claims, AMPLE).iter().all(|verdict| verdict.starts_with("refused")));
}

/// Two shapes in ten have rules, and one in a thousand has clusters, whose tables take seconds to check.
fn random_instance(rng: &mut Rng, shape: usize) -> Instance {
    if shape % 10 >= 8 {
        return ruled::random_instance(rng, 100);
    }
    if shape % 1000 == 7 {
        let near_a_power = |_| (1 << rng.u32(23..=25)) + rng.u64(..3000);
        return Instance::new(3 + shape % 3, (0..22).map(near_a_power).collect()).unwrap();
    }
    let (machines, jobs, times, small) = [
        (3, 9, 1..=60, 0),
        (5, 12, 1..=100, 0),
        (9, 22, 20..=80, 0),
        (12, 30, 30..=120, 0),
        (4, 14, 1..=1 << 26, 0),
        (4, 14, 1000..=1100, 0),
        (4, 7, 300..=500, 12),
        (18, 44, 40..=200, 0),
    ][shape % 10]
        .clone();
    let large = Vec::from_iter((0..jobs).map(|_| rng.u64(times.clone())));
    Instance::new(machines, large.into_iter().chain((0..small).map(|_| rng.u64(1..=9))).collect()).unwrap()
}

fn numbers<'a>(value: &'a mut Value, found: &mut Vec<&'a mut Value>) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| numbers(item, found)),
        Value::Object(members) => members.values_mut().for_each(|member| numbers(member, found)),
        Value::String(_) => {}
        _ => found.push(value),
    }
}

/// Changes a number or a flag of some step, or puts another step in its place.
fn mutate(steps: &mut Value, rng: &mut Rng) {
    let count = steps.as_array().unwrap().len();
    let others =
        [json!("level"), json!({"crowding": {"jobs": rng.usize(..30)}}), steps[rng.usize(..count)].clone()];
    let (step, mut found) = (&mut steps[rng.usize(..count)], Vec::new());
    if step.is_string() || rng.u8(..4) == 0 {
        *step = rng.choice(others).unwrap();
        return;
    }
    numbers(step, &mut found);
    let Some(changed) = rng.choice(found) else { return };
    *changed = match (changed.as_bool(), changed.as_i64()) {
        (Some(flag), _) => json!(!flag),
        (_, Some(number)) => json!([number + 1, number - 1, number - number / 50, 0][rng.usize(..4)]),
        _ => json!(0),
    };
}

/// `EVENLOAD_CERTIFICATES` asks for a larger sample. A line that is past the limits of either checker is not compared.
#[test]
fn both_checkers_agree_on_honest_mutated_and_borrowed_certificates() {
    let wanted = std::env::var("EVENLOAD_CERTIFICATES").map_or(10_000, |count| count.parse().unwrap());
    let (mut rng, mut lines, mut expected) = (Rng::with_seed(1), Vec::new(), Vec::new());
    let mut earlier = vec![json!(["level"]); 60];
    for round in 0.. {
        let (instance, objective) = (random_instance(&mut rng, round), Objective::ALL[round % 3]);
        let answer = Request::new(&instance).objective(objective).time_limit(Duration::MAX).solve().unwrap();
        let honest = json!(answer.certificate.unwrap().steps);
        let borrowed = std::mem::replace(&mut earlier[round % 60], honest.clone());
        let mut claims = vec![(honest.clone(), 0), (honest.clone(), 1), (borrowed, 0)];
        for _ in 0..if honest[0].is_string() { 1 } else { 12 } {
            let mut steps = honest.clone();
            mutate(&mut steps, &mut rng);
            claims.push((steps, u128::from(rng.u8(..4) == 0)));
        }
        for (steps, raise) in claims {
            let (certificate, bound) = (json!({"version": 3, "steps": steps}), answer.bound + raise);
            let Ok(read) = Certificate::from_json(&certificate.to_string()) else { continue };
            let verdict =
                check_bound(&instance, objective, bound, &read).map_err(|rejection| rejection.reason);
            let key = format!(
                "{}_bound",
                if objective == Objective::Nsswd { "sum_squares" } else { objective.name() }
            );
            let claims = json!({"status": "no_solution", key: bound, "bound_certificate": certificate});
            if !matches!(verdict, Err(Reason::TooLarge(_) | Reason::Overflow | Reason::PriceOutOfRange)) {
                lines.push(line(&instance, objective, claims));
                expected.push(verdict);
            }
        }
        if lines.len() >= wanted {
            break;
        }
    }

    let (mut counts, mut differences) = (BTreeMap::<_, usize>::new(), Vec::new());
    for ((verdict, expected), line) in verdicts(&lines, "1").iter().zip(expected).zip(&lines) {
        let kind = verdict.split(':').next().unwrap().to_owned();
        if kind != "not handled" && verdict.is_empty() != expected.is_ok() {
            differences.push(format!("{verdict:?} against {expected:?} on {line}"));
        }
        *counts.entry(if kind.is_empty() { "accepted".to_owned() } else { kind }).or_default() += 1;
    }
    println!("{counts:?}");
    differences.sort_by_key(String::len);
    assert!(
        differences.is_empty(),
        "{} differ: {:#?}",
        differences.len(),
        &differences[..differences.len().min(12)]
    );
    assert!(counts["accepted"] > wanted / 10 && counts["refused"] > wanted / 10, "{counts:?}");
}
