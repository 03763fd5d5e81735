//! CSV and its relatives, as spreadsheets and people save them.

use evenload_problem::input::{Encoding, Options};

use crate::reading::*;

#[track_caller]
fn assert_is_the_sample(bytes: impl AsRef<[u8]>, options: &Options) {
    let shown = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    let case = case(bytes, options);
    assert_eq!((case.instance.times(), case.decimals), (&[15, 200, 35][..], 1), "in {shown:?}");
    assert_eq!(case.job_names.unwrap_or_default(), ["cut", "café", "pack"], "in {shown:?}");
}

const CLEAN: &str = "job,time\ncut,1.5\ncafé,20\npack,3.5\n";

#[test]
fn a_table_as_people_save_it_equals_the_clean_one() {
    for text in [
        CLEAN,
        "\u{FEFF}JOB,TIME\r\ncut,1.5\r\ncafé,20\r\npack,3.5",
        "job,time\rcut,1.5\rcafé,20\rpack,3.5\r",
        "Job;Duration (min)\ncut;1,5\ncafé;20\npack;3,50\n",
        "sep=;\njob;time\ncut;1,5\ncafé;20\npack;3,5\n",
        "job\ttime\ncut\t1,5\ncafé\t20\npack\t3,5\n",
        "job,time\ncut,\"1,5\"\ncafé,20\npack,\"3,5\"\n",
        "job , time\n cut , 1.5 \n \"café\", \"20\"\npack , 3.5\n",
        "job   time\ncut    1.5\ncafé    20\npack   3.5\n",
        "Plan for week 12,,\nExported,2024,\n,,\njob,time,\ncut,1.5,\n,,\ncafé,20,\npack,3.5,\n,,\n",
        "# jobs, by hand\njob,time\ncut,1.5\n# glue,4\ncafé,20\n\npack,3.5\n",
        "cut,1.5\ncafé,20\npack,3.5\n",
        "cut;1,5\ncafé;20\npack;3,5\n",
        "Week 12\ncut,1.5\ncafé,20\npack,3.5\n",
        "job,time\n,[min]\ncut,1.5\ncafé,20\npack,3.5\n",
        "time,name\n1.5,cut\n20,café\n3.5,pack\n",
        ",name,processing_time,priority\n0,cut,1.5,3\n1,café,20,1\n2,pack,3.5,2\n",
        "#,task,hours\n1,cut,1.5\n2,café,20\n3,pack,3.5\n",
        "job,time,note\ncut,1.5,\"two\nlines, and a \"\"quote\"\"\"\ncafé,20\npack,3.5,\nTotal,25,\n",
    ] {
        assert_is_the_sample(text, &two_machines());
    }
}

#[test]
fn every_encoding_gives_the_same_names() {
    let units = || format!("\u{FEFF}{CLEAN}").encode_utf16().collect::<Vec<_>>().into_iter();
    let little: Vec<u8> = units().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = units().flat_map(u16::to_be_bytes).collect();
    let wide: Vec<u8> = units().flat_map(|unit| u32::from(unit).to_le_bytes()).collect();
    let latin: Vec<u8> = CLEAN.chars().map(|letter| letter as u8).collect();
    for bytes in [&little, &little[2..], &big, &big[2..], &wide, &latin] {
        assert_is_the_sample(bytes, &two_machines());
    }
    assert_noted(&latin, &two_machines(), "line 3: this is not UTF-8");

    let russian = encoding_rs::WINDOWS_1251.encode("job,time\nсварка,5\nпокраска,6\n").0;
    assert_eq!(case(russian, &two_machines()).job_names.unwrap(), ["сварка", "покраска"]);
    assert_refused(b"job,time\n\xC3\xA9\xC3\xA9,5\n\xE9,6\n", &two_machines(), Some(3), "not valid UTF-8");

    let cyrillic = on_two(|options| options.encoding = Encoding::for_label("cp1251"));
    assert_eq!(case(b"job,time\n\xE4\xE0,5\n", &cyrillic).job_names.unwrap(), ["да"]);
    assert_refused(
        &latin,
        &on_two(|options| options.encoding = Encoding::for_label("utf8")),
        Some(3),
        "not valid UTF-8",
    );
}

#[test]
fn an_unclear_column_is_settled_by_its_heading_or_its_number() {
    let text = "job,setup,run\ncut,9,1.5\ncafé,9,20\npack,9,3.5\n";
    assert_refused(text, &two_machines(), Some(1), "\"setup\", \"run\" with --column");
    for column in ["run", "RUN", "3"] {
        assert_is_the_sample(text, &on_two(|options| options.column = Some(column.to_owned())));
    }
    assert_refused(
        text,
        &on_two(|options| options.column = Some("4".to_owned())),
        Some(1),
        "not one of the columns",
    );
    assert_refused("job,time,duration\na,1,2\n", &two_machines(), Some(1), "--column");
}

#[test]
fn row_numbers_are_never_read_as_times() {
    for text in ["1 15\n2 20\n3 35\n", "7;15\n4;20\n9;35\n", "7\t15\n4\t20\n9\t35\n"] {
        assert_refused(text, &two_machines(), Some(1), "--column");
        assert_times(text, &on_two(|options| options.column = Some("2".to_owned())), &[15, 20, 35], 0);
    }
    for text in ["id,time\n1,150\n2,200\n", "id time\n17 150\n4 200\n", "id,weight\n1,150\n2,200\n"] {
        assert_times(text, &two_machines(), &[150, 200], 0);
    }
}

#[test]
fn names_come_back_as_they_were_written() {
    let text = "name,time\n<script>,1\n=1+1,2\n50%_a&b,3\n\"a,b\",4\n\"#5\",5\ntime,6\n007,7\nTotal,8\n";
    let names = case(text, &two_machines()).job_names.unwrap();
    assert_eq!(names, ["<script>", "=1+1", "50%_a&b", "a,b", "#5", "time", "007", "Total"]);
    assert_times("job,time\n#1,4\n#2,5\n", &two_machines(), &[4, 5], 0);
}

#[test]
fn what_is_passed_over_is_noted() {
    assert_noted("Week 12\njob,time\na,1\n", &two_machines(), "line 1: \"Week 12\" was skipped");
    assert_noted("job,time\na,1\nb,2\nTotal,3\n", &two_machines(), "line 4: this row is the total");
    assert_noted("job,effort\na,1\n", &two_machines(), "column headed \"effort\"");
}

#[test]
fn a_bad_row_is_refused_at_its_line() {
    for (text, line, cause) in [
        ("job,time\na,1\n\n\nb,\nc,3\n", 5, "missing"),
        ("job,time\r\na,1\r\nb\r\n", 3, "missing"),
        ("job,time\na,\nb,2\n", 2, "missing"),
        ("a,\nb,2\nc,3\n", 1, "missing"),
        ("a,1\nb,x\n", 2, "not a number"),
        ("a,n/a\nb,2\nc,3\n", 1, "missing"),
        ("job,time\n\"two\nlines\",1\nb,-2\n", 4, "negative"),
        ("job,time\na,5 miles\n", 2, "not a number"),
        ("job,time\na,1,5\nb,2\n", 2, "3 cells"),
        ("job,time\na,\"1,234\"\nb,2\n", 2, "--decimal-mark"),
        ("job;time\na;1.234\nb;2\n", 2, "--decimal-mark"),
        ("job,time,note\na,1,\"open\nb,2,\nc,3,\n", 2, "quote"),
        ("job,time\na,1\n#b,2\n", 3, "comment or the job"),
    ] {
        assert_refused(text, &two_machines(), Some(line), cause);
    }
    assert_refused(CLEAN, &Options::default(), None, "--machines");
    assert_refused("job,time\n", &two_machines(), None, "no processing times");
}
