//! The step that lets the small jobs flow.

use evenload_checker::{Reason, check_bound};
use evenload_problem::Instance;
use evenload_problem::Objective::{Makespan, Nsswd, Range};
use evenload_problem::certificate::{Certificate, Step};

use crate::{cap, prices, verdict};

/// On two machines the best loads are 20 and 13, the small jobs topping the lone 10 up.
const TIMES: &[u64] = &[10, 10, 10, 2, 1];

fn sand(kinds: usize, level: u64) -> String {
    format!(r#"{{"sand": {{"kinds": {kinds}, "level": {level}}}}}"#)
}

#[test]
fn sand_and_one_price_prove_the_optimum_and_no_more() {
    for (objective, optimum, price) in [(Nsswd, 569, 21), (Range, 7, 4), (Makespan, 20, 5)] {
        let steps = [sand(1, 13), prices(0, 0, &[price], &[])].join(",");
        assert_eq!(verdict(2, TIMES, objective, optimum, &steps), Ok(()), "{objective}");
        let refusal = verdict(2, TIMES, objective, optimum + 1, &steps);
        assert!(matches!(refusal, Err((Some(1), Reason::PricesTooLow { .. }))), "{objective}: {refusal:?}");
    }
}

#[test]
fn sand_is_refused_where_it_would_not_be_sound() {
    let refusal = |steps: &[&str]| verdict(2, TIMES, Nsswd, 571, &steps.join(",")).unwrap_err();
    let (sand, level, counted) = (sand(1, 13), r#""level""#, cap(r#"{"jobs_from": 1}"#, true, 2, 0));
    assert_eq!(refusal(&[&sand, r#""search""#]), (Some(1), Reason::MisplacedSand));
    assert_eq!(refusal(&[&counted, &sand, level, level]), (Some(1), Reason::MisplacedSand));
    assert_eq!(refusal(&[&self::sand(4, 13), level]), (Some(0), Reason::NoSuchJobs));
    assert_eq!(refusal(&[&self::sand(1, u64::MAX), level]), (Some(0), Reason::PriceOutOfRange));
    assert_eq!(refusal(&[&sand]), (None, Reason::OpenCases(1)));
}

/// One job of each size on every machine gives level loads, so any higher bound is false.
#[test]
fn a_level_at_which_the_costs_pass_128_bits_is_refused() {
    let times = [vec![600_000_000_001; 100_000], vec![399_999_999_999; 100_000]].concat();
    let steps = [sand(0, evenload_problem::MAX_TOTAL_TIME), prices(-100, 50, &[], &[])].join(",");
    assert_eq!(verdict(100_000, &times, Nsswd, 1 << 97, &steps), Err((Some(1), Reason::Overflow)));
}

#[test]
fn only_a_certificate_with_a_later_step_has_version_2() {
    assert_eq!(Certificate::new(vec![Step::Level]).version, 1);
    let mut certificate = Certificate::new(vec![Step::Sand { kinds: 1, level: 13 }, Step::Level]);
    assert_eq!(certificate.version, 2);
    certificate.version = 1;
    let rejection =
        check_bound(&Instance::new(2, TIMES.to_vec()).unwrap(), Nsswd, 0, &certificate).unwrap_err();
    assert_eq!((rejection.step, rejection.reason), (Some(0), Reason::LaterStep));
}
