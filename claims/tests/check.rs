//! What the one check makes of each form of statement.

use evenload_claims::{
    Checked, Effort, Figures, Form, MAX_IMPROVEMENTS, Proof, Refusal, Scrutiny, Stated, Timing, Values, check,
};
use evenload_problem::certificate::{MAX_BYTES, MAX_LONG_BYTES};
use evenload_problem::{Bound, Instance, Method, Status};

const LEVEL: &str = r#"{"version": 1, "steps": ["level"]}"#;
const STORED: Form = Form::Stored { is_unchecked: false };

fn judged(stated: Stated<'static>) -> Result<Checked<'static>, Refusal> {
    let instance = Instance::new(2, vec![3, 3, 2, 2, 2]).unwrap();
    check(&instance, Method::BnbMakespan, stated, Scrutiny::of(Effort::QUICK))
}

/// Loads of 6 and 6, with all that can be said of them.
fn whole(form: Form) -> Stated<'static> {
    Stated {
        form,
        assignment: Some(vec![0, 0, 1, 1, 1]),
        criteria: Values { sum_squares: Some(72), range: Some(0), makespan: Some(6) },
        loads: Some(vec![6, 6]),
        bound: Some(Bound::Makespan(6).into()),
        status: Some(Status::Optimal),
        figures: Figures { nsswd: Some(0.0), objective: Some(6.0), bound: Some(6.0) },
        certificate: Some(LEVEL.into()),
        ..Stated::default()
    }
}

type Change = fn(&mut Stated<'static>);

fn changed(form: Form, change: Change) -> Result<Checked<'static>, Refusal> {
    let mut stated = whole(form);
    change(&mut stated);
    judged(stated)
}

#[test]
fn a_falsehood_is_refused_in_every_form() {
    let falsehoods: [(Change, &str); 13] = [
        (|it| it.assignment = Some(vec![0]), "1 entries for 5 jobs"),
        (|it| it.assignment = None, "the status is optimal, but there is no assignment"),
        (|it| it.status = Some(Status::NoSolution), "but there is an assignment"),
        (|it| (it.assignment, it.status) = (None, None), "there are values but no assignment"),
        (|it| it.loads = Some(vec![5, 7]), "`loads` are not"),
        (|it| it.criteria.range = Some(1), "the claimed criteria are not"),
        (|it| it.bound = Some(Bound::Makespan(7).into()), "the bound is above"),
        (|it| it.bound = Some(Bound::Range(0).into()), "not on the objective"),
        (|it| it.figures.objective = Some(6.001), "`objective` does not agree"),
        (|it| it.figures.bound = Some(f64::NAN), "`bound` does not agree"),
        (|it| it.timing.cpu_seconds = -1.0, "not finite and non-negative"),
        (|it| it.timing.improvements = vec![(0.0, 7.0)], "the improvements do not lead"),
        (|it| it.bound_certificate = Some(r#"{"version": 1, "steps": []}"#.into()), "certificate is false"),
    ];
    for form in [Form::Fresh, STORED, Form::Loose] {
        assert_eq!(judged(whole(form)).unwrap().certificate().accepted(), Some(LEVEL));
        for (falsehood, cause) in falsehoods {
            let refusal = changed(form, falsehood).unwrap_err().to_string();
            assert!(refusal.contains(cause), "{form:?}, {cause}: {refusal}");
        }
    }
}

#[test]
fn the_forms_differ_only_in_what_may_be_left_out_rounded_or_understated() {
    let omissions: [(Change, [bool; 3]); 6] = [
        (|it| it.criteria.sum_squares = None, [false, false, true]),
        (|it| it.figures = Figures::default(), [true, false, true]),
        (|it| it.figures.objective = Some(6.000_000_000_1), [false, false, true]),
        (|it| it.figures.bound = Some(5.0), [false, false, true]),
        (|it| it.status = Some(Status::Feasible), [false, false, true]),
        (|it| it.bound = Some(Bound::Makespan(5).into()), [false, false, true]),
    ];
    for (index, (omission, holds)) in omissions.into_iter().enumerate() {
        assert_eq!(
            [Form::Fresh, STORED, Form::Loose].map(|form| changed(form, omission).is_ok()),
            holds,
            "{index}"
        );
    }
}

#[test]
fn a_bare_claim_of_optimality_is_never_certified_and_cannot_borrow_a_certificate() {
    let worse = |certificate: Option<String>| Stated {
        form: Form::Loose,
        assignment: Some(vec![0, 1, 0, 1, 0]),
        status: Some(Status::Optimal),
        certificate: certificate.map(Into::into),
        ..Stated::default()
    };
    assert!(matches!(judged(worse(None)).unwrap().certificate(), Proof::Absent));
    assert!(matches!(judged(worse(Some(LEVEL.to_owned()))), Err(Refusal::FalseProof(_))));
    let padded = |bytes: usize| Some(" ".repeat(bytes - LEVEL.len()) + LEVEL);
    for bytes in [MAX_BYTES, MAX_BYTES + 1, MAX_LONG_BYTES] {
        assert!(matches!(judged(worse(padded(bytes))), Err(Refusal::FalseProof(_))));
    }
    assert!(matches!(judged(worse(padded(MAX_LONG_BYTES + 1))).unwrap().certificate(), Proof::Oversized(_)));
}

#[test]
fn the_most_improvements_are_allowed_and_one_more_is_not() {
    for (count, holds) in [(MAX_IMPROVEMENTS, true), (MAX_IMPROVEMENTS + 1, false)] {
        let timing = Timing { improvements: vec![(0.0, 6.0); count], ..Timing::default() };
        assert_eq!(judged(Stated { timing, ..whole(Form::Fresh) }).is_ok(), holds);
    }
}
