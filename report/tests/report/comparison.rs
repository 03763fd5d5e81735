//! Two campaigns side by side.

use evenload_problem::Method::{self, Bnb, Milp, Miq1};
use evenload_report::{Campaign, Comparison, Format, Solve};

use crate::sample::{assert_has_line, campaign};

/// A campaign of one method. Each result is an instance, its proved value if any, and its seconds.
fn results(method: Method, results: &[(&str, Option<u32>, f64)]) -> (Campaign, Vec<Solve>) {
    let solve = |&(name, proved, seconds): &(&str, Option<u32>, f64)| Solve {
        instance: name.to_owned(),
        problem_digest: [0; 32],
        method: method.into(),
        proved: proved.map(|value| value.to_string()),
        seconds,
    };
    (campaign(method.name(), &[method]), results.iter().map(solve).collect())
}

fn text(a: (Campaign, Vec<Solve>), b: (Campaign, Vec<Solve>)) -> String {
    Comparison::new(a, b, 1.0).render(Format::Text { width: 200 })
}

#[test]
fn the_means_are_over_shared_instances_with_the_unproved_at_the_limit() {
    let a = results(Bnb, &[("x", Some(5), 0.0), ("y", Some(6), 3.0), ("only in a", Some(7), 9.0)]);
    let b = results(Bnb, &[("y", None, 0.1), ("x", Some(5), 3.0)]);
    // With a limit of 15 s, √(1·4) − 1 = 1 and √(4·16) − 1 = 7.
    let text = text(a, b);
    assert_has_line(&text, "bnb bnb 2 1 1 0 0 1.00 7.00 7.00");
    assert_has_line(&text, "y bnb bnb only A proved it 3.00 0.100");
    assert!(!text.contains("WARNING"), "{text}");
}

#[test]
fn two_optima_of_one_criterion_are_flagged_and_those_of_two_criteria_are_not() {
    let proving = |method, value| results(method, &[("x", Some(value), 1.0)]);
    assert!(text(proving(Bnb, 5), proving(Miq1, 6)).contains("WARNING: The optima differ in 1 case"));
    assert!(!text(proving(Bnb, 5), proving(Milp, 6)).contains("WARNING"));
}

#[test]
fn an_instance_of_the_same_name_with_other_times_is_not_compared() {
    let (a, mut b) = (results(Bnb, &[("x", Some(5), 1.0)]), results(Bnb, &[("x", Some(6), 1.0)]));
    b.1[0].problem_digest = [1; 32];
    assert!(text(a, b).contains("No instance has a result in both"));
}
