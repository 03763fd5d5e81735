//! The shape that each step gives a certificate's tree.

use evenload_problem::certificate::{Cap, Measure, Prices, Step};

#[test]
fn each_kind_of_step_says_whether_it_branches_and_how_many_cases_follow() {
    let prices = || Prices { exponent: 0, grain: 0, kinds: Vec::new(), caps: Vec::new() };
    for (step, is_branch, cases) in [
        (Step::Level, false, 0),
        (Step::Crowding { jobs: 3 }, false, 0),
        (Step::Prices(prices()), false, 0),
        (Step::Search, false, 0),
        (Step::Cover(prices()), false, 0),
        (Step::Largest { kinds: 1 }, false, 0),
        (Step::Clusters { kinds: vec![(0, 2), (0, 1)], narrow: 0 }, false, 0),
        (Step::Sand { kinds: 1, level: 0 }, false, 1),
        (Step::List { prices: prices(), least: 0 }, false, 1),
        (Step::Cap(Cap { measure: Measure::Load, above: true, limit: 0, at_most: 0 }), true, 2),
        (Step::Pair(0, 1), true, 2),
        (Step::Sides { jobs: 3, bound: 0 }, true, 2),
        (Step::Fill(Vec::new()), true, 0),
        (Step::Fill(vec![vec![0]; 3]), true, 3),
    ] {
        assert_eq!((step.is_branch(), step.cases()), (is_branch, cases), "{step:?}");
    }
}
