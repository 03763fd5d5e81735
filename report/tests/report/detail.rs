//! The limit on what `evenload show` prints.

use evenload_problem::input::TimeStyle;
use evenload_problem::{Case, Instance, Method, Schedule};
use evenload_report::records::Records;
use evenload_report::{Detail, Run};

use crate::sample::campaign;

#[test]
fn the_schedules_in_a_text_share_64_mib() {
    let mut case = Case::new("huge", Instance::new(1, vec![1; 33]).unwrap());
    case.job_names = Some(vec!["x".repeat((1 << 20) - 10); 33]);
    let schedule = Some(Schedule::new(&case.instance, vec![0; 33]).unwrap());
    let run =
        |seed| Run { method: Method::Bnb.into(), seed, schedule: schedule.clone(), cause: None, log: None };
    let records = Records { campaign: campaign("c", &[Method::Bnb]), ..Records::default() };
    let text = Detail {
        solves: Vec::new(),
        records,
        case,
        style: TimeStyle::Number,
        place_in_cell: 0,
        runs: vec![run(0), run(1)],
    }
    .text(80);
    assert_eq!([text.matches("x (1)").count(), text.matches("[1 more job]").count()], [64, 2]);
}
