//! Users' text stays text.

use evenload_report::{Format, Report};

use crate::sample::report;

fn named(name: &str) -> Report {
    let mut report = report();
    report.campaign.name = name.to_owned();
    report.campaign.instance_set = name.to_owned();
    report.cells[2].dataset = name.to_owned();
    report
}

#[test]
fn html_and_svg_hold_no_markup_of_the_users() {
    let report = named("<script>&\"");
    assert!(report.render(Format::Html).contains("<h1>Campaign &lt;script&gt;&amp;&quot;</h1>"));
    assert!(!report.render(Format::Html).contains("<script"));
    assert!(report.plots().last().unwrap().svg.contains("Dataset &lt;script&gt;&amp;"));
}

#[test]
fn csv_holds_no_formula() {
    for name in ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1"] {
        let text = named(name).render(Format::Csv);
        let last = csv::Reader::from_reader(text.as_bytes()).records().last().unwrap().unwrap();
        assert_eq!([&last[0], &last[1]], [format!("'{name}").as_str(); 2]);
    }
}

#[test]
fn latex_holds_no_command_of_the_users() {
    let text = named(r"50%_a&b\input{x}漢").render(Format::Latex);
    assert!(text.contains(r"Campaign 50\%\_a\&b\textbackslash{}input\{x\}{[}U+6F22]}"), "{text}");
    assert!(!text.contains(r"\input"));
}

#[test]
fn markdown_keeps_its_rows_and_columns() {
    let text = named("a|b\n<i>*c*").render(Format::Markdown);
    assert!(text.contains(r"| a\|b\\n&lt;i&gt;\*c\* | bnb |"), "{text}");
}

#[test]
fn text_cannot_steer_a_terminal() {
    let text = named("a\u{1b}[2J\r\u{202E}").render(Format::Text { width: 120 });
    assert!(text.starts_with(r"Campaign a\u{1b}[2J\r\u{202e}"), "{text}");
    assert!(text.chars().all(|letter| letter == '\n' || !letter.is_control()));
}

#[test]
fn json_gives_the_name_back_unchanged() {
    let name = "=\"<script>\n50%_a&b";
    let whole: serde_json::Value = serde_json::from_str(&named(name).render(Format::Json)).unwrap();
    assert_eq!(whole["campaign"]["name"], name);
}
