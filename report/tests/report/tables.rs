//! What the tables say.

use evenload_problem::Method;
use evenload_report::{Contradiction, Format, Report};
use serde_json::{Value, json};

use crate::sample::{assert_has_line, lines, report};

const WIDE: Format = Format::Text { width: 200 };

#[test]
fn a_cell_has_each_methods_times_and_count_and_then_all() {
    let text = report().render(WIDE);
    assert_has_line(
        &text,
        "3 25 2.00 2.00 2.00 2.00 <.001 <.001 <.001 <.001 1.00 1.00 1.00 1.00 4 5 3 10 8 10 10",
    );
    assert!(!text.contains('*') && !text.contains("WARNING"), "{text}");
}

#[test]
fn totals_weigh_each_cell_by_its_results() {
    let text = report().render(WIDE);
    assert_has_line(
        &text,
        "Total 14.0 14.0 14.0 14.0 <.001 <.001 <.001 <.001 5.00 5.00 5.00 5.00 4 7 4 30 11 30 30",
    );
    assert_has_line(&text, "(all) bnb 40 40 40 100% 40 4.25 170.0");
    assert_has_line(&text, "(all) All (models) 40 - 21 53% - - -");
}

#[test]
fn quick_solves_of_bnb_alone_are_in_milliseconds() {
    let mut report = report();
    report.campaign.methods = vec![Method::Bnb.into()];
    report.cells.iter_mut().for_each(|cell| cell.methods.retain(|row| row.method == Method::Bnb));
    report.cells[2].methods[0].max_seconds = Some(0.5);
    report.cells[2].methods[0].avg_seconds.sum = 0.02;
    let text = report.render(WIDE);
    assert_has_line(&text, "8 20 500.0 0.500 2.00 10 10");
    assert_eq!([text.matches("Max time (s)").count(), text.matches("Max time (ms)").count()], [1, 1]);
}

#[test]
fn a_narrow_terminal_gets_every_figure_in_panels() {
    let report = Report { with_published: true, ..report() };
    let (narrow, wide) = (report.render(Format::Text { width: 80 }), report.render(WIDE));
    assert!(narrow.lines().all(|line| line.chars().count() <= 80), "{narrow}");
    for figure in ["14.0", "300.3", "<.001"] {
        assert_eq!(narrow.matches(figure).count(), wide.matches(figure).count());
    }
}

#[test]
fn an_unfinished_count_is_marked_and_a_finished_one_is_not() {
    let mut report = report();
    report.campaign.done -= 6;
    report.cells[0].unfinished_tasks = 6;
    report.cells[0].methods[0].done = 4;
    let text = report.render(WIDE);
    assert!(lines(&text).iter().any(|line| line.ends_with("4* 5 3 10 8* 10* 10 6")), "{text}");
    assert!(text.contains("WARNING: The campaign is unfinished: no result for 6 of 160"), "{text}");
    assert!(report.render(Format::Csv).lines().nth(1).unwrap().contains(",false,"));
}

#[test]
fn every_format_warns_of_contradictions() {
    let row = Contradiction {
        instance: "odd-one".to_owned(),
        method: Method::Milp.into(),
        claim: "optimal".to_owned(),
        better_campaign: "first".to_owned(),
        better_method: Method::BnbRange.into(),
    };
    let report = Report { contradictions: 31, first_contradictions: vec![row], ..report() };
    for format in [WIDE, Format::Markdown, Format::Latex, Format::Html, Format::Json] {
        let text = report.render(format);
        assert!(text.contains("31 contradictions") && text.contains("odd-one"), "{format:?}");
    }
    assert!(report.render(Format::Csv).contains(",31,"));
}

#[test]
fn published_figures_stand_beside_ours_with_their_caveat() {
    let report = Report { with_published: true, ..report() };
    let text = report.render(WIDE);
    assert_has_line(&text, "3 25 paper 300.3 300.2 0.5 - 0.1 0.0 0.1 - 63.2 6.2 0.3 - 46 49 50 - 50 - 50");
    assert_has_line(&text, "(all) All (models) 40 - 21 53% - - - 100 120 83%");
    for name in Format::NAMES {
        let text = report.render(name.parse().unwrap());
        assert!(
            ["regenerated", "solver", "hardware", "limit differ"].iter().all(|part| text.contains(part)),
            "{name}"
        );
    }
}

#[test]
fn json_and_csv_hold_the_unrounded_figures() {
    let whole: Value = serde_json::from_str(&report().render(Format::Json)).unwrap();
    assert_eq!(whole["cells"][0]["methods"][0]["min_seconds"], json!(0.00025));
    assert_eq!(
        (&whole["totals"][2]["dataset"], &whole["totals"][2]["all_models"]),
        (&Value::Null, &json!(21))
    );

    let text = report().render(Format::Csv);
    assert_eq!(text.lines().count(), 1 + 3 * 4);
    assert!(
        text.lines()
            .nth(1)
            .unwrap()
            .starts_with("first,dm,3,25,milp,10,10,0,4,0,2,0.00025,1,8,10,10,true,0,")
    );
}

#[test]
fn html_holds_every_plot_and_loads_nothing() {
    let report = report();
    let names: Vec<String> = report.plots().into_iter().map(|plot| plot.name).collect();
    assert_eq!(
        names,
        ["cactus", "profile", "scatter-milp-bnb", "scatter-miq1-bnb", "scatter-miq2-bnb", "grid"]
    );
    let html = report.render(Format::Html).replace("xmlns=\"http://www.w3.org/2000/svg\"", "");
    // The grid is a table there.
    assert_eq!(html.matches("<svg").count(), names.len() - 1);
    assert!(html.contains("Share proved in each cell") && html.contains(">40</td>"));
    assert!(["http:", "https:", "src=", "<script", "url("].iter().all(|link| !html.contains(link)));
}

#[test]
fn a_campaign_with_no_result_yet_has_plots_that_say_so() {
    let plots = Report { proof_times: Vec::new(), ..report() }.plots();
    assert!(plots[..5].iter().all(|plot| plot.svg.contains(" yet") && !plot.svg.contains("NaN")));
}
