//! The shape that each step gives a certificate's tree.

use evenload_problem::certificate::{Cap, Hold, Measure, Prices, Step};
use evenload_problem::draft::{Piece, Surplus, place_of_gift};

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
        (Step::Rank(prices()), false, 1),
        (Step::Hold(Hold { charge: 0, jobs: vec![0], family: None }), true, 3),
        (Step::Sides { jobs: 3, bound: 0 }, true, 2),
        (Step::Fill(Vec::new()), true, 0),
        (Step::Fill(vec![vec![0]; 3]), true, 3),
    ] {
        assert_eq!((step.is_branch(), step.cases()), (is_branch, cases), "{step:?}");
    }
}

#[test]
fn a_piece_gives_away_the_case_nearest_to_the_top_and_its_place_sorts_as_the_proof_runs() {
    let (top, below, mut piece) = (Step::Pair(0, 1), Step::Pair(2, 3), Piece::WHOLE);
    [&top, &below].into_iter().try_for_each(|step| piece.advance(step)).unwrap();
    let [first, second] = [(); 2].map(|()| piece.take_last().unwrap());
    assert_eq!((first.route(), first.cases()), (&[(top.clone(), 1)][..], 1));
    assert_eq!((second.route(), second.cases()), (&[(top, 0), (below, 1)][..], 1));
    assert_eq!([(); 2].map(|()| piece.advance(&Step::Level)), [Ok(()), Err(Surplus)]);
    let places =
        [vec![], place_of_gift(&[], 2), place_of_gift(&place_of_gift(&[], 2), 1), place_of_gift(&[], 1)];
    assert!(places.is_sorted());
}

#[test]
fn a_route_does_not_grow_with_the_pauses_of_a_cover() {
    let mut piece = Piece::WHOLE;
    for charge in 0..100 {
        let hold = Step::Hold(Hold { charge, jobs: vec![0], family: None });
        [&hold, &Step::Search, &Step::Search].into_iter().try_for_each(|step| piece.advance(step)).unwrap();
        assert_eq!((piece.route(), piece.cases()), (&[(hold, 2)][..], 1));
    }
}
