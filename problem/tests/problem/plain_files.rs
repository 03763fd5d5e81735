//! `p p_cmax`, counts first, bare lists and JSON.

use evenload_problem::input::{DecimalMark, Format, Options};

use crate::reading::*;

#[test]
fn every_format_with_a_machine_count_gives_the_same_instance() {
    for text in [
        "p p_cmax 3 2\n5 0 7 0\n",
        "c made by hand\nP  P_CMAX\t3 2\r\n5\r\n0\r\n\r\n7 # the last\r\n0",
        "Line 4, week 12\np p_cmax 3 2 5 0 7 0",
        "2\r\n3\r\n 5  0  7 \r\n",
        "# machines, jobs\n2 3\n5, 0, 7",
        "2;;\n3;;\n5;0;7\n",
        r#"{"machines": 2, "processing_times": [5, 0, 7], "seed": {"a": [1]}}"#,
        "// a comment\n[\n {\"Machines\": \"2\", \"PROCESSING_TIMES\": [5.0, \"0\", 0.7e1]}\n]",
    ] {
        let instance = case(text, &Options::default()).instance;
        assert_eq!((instance.machines(), instance.times()), (2, &[5, 0, 7][..]), "in {text:?}");
    }
}

#[test]
fn a_bare_list_may_be_laid_out_in_any_way() {
    for text in [
        "12 7 30 5",
        "12\n7\n\n30\n5\n",
        "12,7,30,5",
        "12, 7, 30,\n5",
        "12;7;30;5;;",
        "12\t7\t30\t5",
        "12 7\n30 5",
        "Time (s)\n\"12\"\n\"7\"\n\"30\"\n\"5\"",
        "Night shift, week 12\n\nduration\n12\n7\n30\n5",
        "% from Matlab\n+12 7.0 3e1 05",
        "[12, 7, 30, 5]",
    ] {
        assert_times(text, &two_machines(), &[12, 7, 30, 5], 0);
    }
}

#[test]
fn decimal_times_are_scaled_exactly_by_the_least_power_of_ten() {
    assert_times("0.1 0.2 0.30", &two_machines(), &[1, 2, 3], 1);
    assert_times("1,5\n20,25\n3", &two_machines(), &[150, 2025, 300], 2);
    assert_times("1,234.5 7 2,000", &two_machines(), &[12345, 70, 20000], 1);
    assert_times("1.234,5; 7; 2.000", &two_machines(), &[12345, 70, 20000], 1);
    assert_times("1\u{A0}234 1'000 2.5E-1", &two_machines(), &[123_400, 100_000, 25], 2);
    // A double cannot hold this.
    assert_times("[9.00719925474099, 0.00000000000001]", &two_machines(), &[900_719_925_474_099, 1], 14);
    assert_eq!(case("0.05 12", &two_machines()).unscaled(5), "0.05");
}

#[test]
fn times_that_would_need_rounding_are_refused() {
    assert_refused("12\n0.30000000000000004\n", &two_machines(), Some(2), "17 decimals");
    assert_refused("12\n0.1000000000000000055511151231257827\n", &two_machines(), Some(2), "34 decimals");
    assert_refused("1e-400", &two_machines(), Some(1), "400 decimals");
}

#[test]
fn a_possible_thousand_is_settled_by_the_decimal_mark() {
    let text = "17\n1,234\n950\n";
    assert_refused(text, &two_machines(), Some(2), "--decimal-mark");
    assert_times(text, &on_two(|o| o.decimal_mark = Some(DecimalMark::Point)), &[17, 1234, 950], 0);
    assert_times(text, &on_two(|o| o.decimal_mark = Some(DecimalMark::Comma)), &[17000, 1234, 950_000], 3);
    assert_times(
        text,
        &on_two(|o| (o.delimiter, o.format) = (Some(b','), Some(Format::List))),
        &[17, 1, 234, 950],
        0,
    );
    assert_refused("17\n1.234\n950\n", &two_machines(), Some(2), "--decimal-mark");
    assert_noted("1.234\n9.500\n", &two_machines(), "line 1: \"1.234\" was read with a decimal point");
    assert_times("a,1.125\nb,2\n", &two_machines(), &[1125, 2000], 3);
    assert_refused("38\n7\n1 200\n", &two_machines(), Some(3), "--delimiter space");
    assert_times("38\n7\n1 200\n", &on_two(|o| o.delimiter = Some(b' ')), &[38, 7, 1, 200], 0);
    assert_refused("100,200,300", &two_machines(), Some(1), "--delimiter");
    assert_refused("1,20\n2,35\n3,15", &two_machines(), Some(1), "one number or two");
    assert_refused("1.5\n2,5\n4", &two_machines(), Some(2), "which line 1 uses");
}

#[test]
fn a_possible_count_is_settled_by_the_format() {
    let text = "2\n3\n5 6 7\n";
    assert_refused(text, &two_machines(), Some(1), "--input-format counts-first");
    assert_times(text, &on_two(|o| o.format = Some(Format::List)), &[2, 3, 5, 6, 7], 0);
    assert_times(text, &on_two(|o| o.format = Some(Format::CountsFirst)), &[5, 6, 7], 0);
    assert_refused("2\n9\n5 6 7\n", &two_machines(), Some(2), "the job count is 9, but 3 times follow");
    assert_refused("3\n5\n6\n7", &two_machines(), Some(1), "--input-format job-count-first");
    assert_times("3\n5\n6\n7", &on_two(|o| o.format = Some(Format::JobCountFirst)), &[5, 6, 7], 0);
    assert_times("time\n3\n5\n6\n7", &two_machines(), &[3, 5, 6, 7], 0);
    assert_refused("12 7 30 5", &Options::default(), Some(1), "--machines");
}

#[test]
fn a_count_that_disagrees_with_the_data_is_refused_at_its_line() {
    let default = Options::default();
    assert_refused("c x\np p_cmax 4 2\n5 6 7 0", &default, Some(2), "is 4, but 3 times follow");
    assert_refused("p p_cmax 2 2\n5 6 7 0", &default, Some(1), "is 2, but 3 times follow");
    assert_refused("p p_cmax 3 2\n5 6 7", &default, Some(2), "closing 0");
    assert_refused("2\n4\n5 6 7", &default, Some(2), "is 4, but 3 times follow");
    assert_refused("p p_cmax 1 3\n5 0", &two_machines(), Some(1), "says 3 machines, but --machines says 2");
    assert_refused("p p_cmax 1 0\n5 0", &default, Some(1), "at least one machine");
    assert_refused("p p_cmax 1 2.5\n5 0", &default, Some(1), "whole number");
}

#[test]
fn a_bad_time_is_refused_at_its_line_and_never_taken_for_a_title() {
    for (text, line, cause) in [
        ("15\n\n-6\n7", 3, "\"-6\" is negative"),
        ("15,,7", 1, "missing"),
        ("15\n#N/A\n7", 2, "missing"),
        ("NaN\n15\n7", 1, "missing"),
        ("1O\n15\n7", 1, "\"1O\" is not a number"),
        ("15 abc 7\n8", 1, "\"abc\" is not a number"),
        ("15\n7\nend", 3, "\"end\" is not a number"),
        ("{\"processing_times\": [1,\n2,\n-3]}", 3, "negative"),
        ("\n{\"processing_times\": [1, null]}", 2, "missing"),
    ] {
        assert_refused(text, &two_machines(), Some(line), cause);
    }
}

#[test]
fn json_instances_keep_their_names_or_take_the_files() {
    let text = r#"{"name": "a", "dataset": "d", "machines": 1, "processing_times": [], "job_names": []}

                  {"machines": 3, "processing_times": [4], "job_names": ["é"]}"#;
    let cases = read(text, &Options::default()).unwrap().cases;
    assert_eq!([&cases[0].name, &cases[1].name], ["a", "file-2"]);
    assert_eq!((cases[0].dataset.as_deref(), &cases[1].job_names), (Some("d"), &Some(vec!["é".to_owned()])));
}

#[test]
fn broken_json_is_refused_at_its_line() {
    let good = "{\"machines\": 2, \"processing_times\": [1]}\n";
    for (bad, cause) in [
        (r#"{"machines": 2, "processing_times": [1"#, "ends before"),
        (r#"{"machines": 2 "processing_times": [1]}"#, "not valid JSON"),
        (r#"{"machines": 2}"#, "no `processing_times`"),
        (r#"{"processing_times": [1]}"#, "--machines"),
        (r#"{"machines": 2, "machines": 3, "processing_times": [1]}"#, "twice"),
        (r#"{"machines": 2, "processing_times": 1}"#, "an array"),
        (r#"{"machines": 2, "processing_times": [1], "job_names": []}"#, "0 `job_names` for 1"),
        (r#"{"machines": 2, "processing_times": [1], "name": "\u0000"}"#, "`name`"),
    ] {
        assert_refused(format!("{good}{bad}"), &Options::default(), Some(2), cause);
    }
}
