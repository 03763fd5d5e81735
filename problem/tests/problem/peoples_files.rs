//! Files of the shapes that people have: each is read rightly, or refused with advice that works.

use crate::reading::*;

const TRACKS: &str = "Harbour Lights=225 Slow Train=250 Paper Kites=178 North Road=362";

#[test]
fn a_header_that_fits_is_read_as_one() {
    assert_readings(&[
        (
            "bpplib-count-capacity.txt",
            "--machines 3",
            "62 55 47 41 38 29 17 11",
            "a count of 8 items and a capacity of 100",
        ),
        ("jobs-then-machines.txt", "", "41 37 29 23 19 11", "job count and the machine count"),
        ("jobs-then-machines.txt", TWO, "41 37 29 23 19 11", "6 jobs and 2 machines"),
        ("2 5\n9 4 6 7 3", TWO, "9 4 6 7 3", "5 jobs and 2 machines"),
        ("orlib-binpack.txt", "--machines 3", "62 38 55 45 71 29", "OR-Library"),
        ("2\nu1\n100.0 2 1\n36.6\n26.8\nu2\n100.0 1 1\n50\n", TWO, "36.6 26.8 50", ""),
        ("150 3 2\n42\n69\n67\n", TWO, "42 69 67", "capacity of 150"),
        ("3\n100\n62 2\n55 1\n47 3\n", TWO, "62 62 55 47 47 47", "each with its demand"),
        ("3\t100\n62\t2\n55\t1\n47\t1\n", TWO, "62 62 55 47", "each with its demand"),
        ("3 2\n1 41\n2 37\n3 29\n", "--machines 2 --column 2", "41 37 29", "\"3 2\" was skipped"),
        ("2\n40\n17\n3\n25\n", TWO, "2 40 17 3 25", "--input-format machine-count-first"),
        ("50\n40\n17\n31\n25\n60\n44\n", TWO, "50 40 17 31 25 60 44", ""),
    ]);
    assert_eq!(try_reading("jobs-then-machines.txt", "").unwrap().cases[0].instance.machines(), 2);
    assert_eq!(try_reading("orlib-binpack.txt", TWO).unwrap().cases[0].name, "orlib-binpack/set_a");
}

#[test]
fn durations_are_seconds_and_row_numbers_are_not_times() {
    assert_readings(&[
        ("numbered-clock-times.csv", TWO, TRACKS, "minutes and seconds"),
        ("headed-clock-length.csv", TWO, TRACKS, "\"Length\""),
        (
            "1. Harbour Lights 3:45\n2. Slow Train (live) 4:10\n3. North 6:02",
            TWO,
            "1. Harbour Lights=225 2. Slow Train (live)=250 3. North=362",
            "",
        ),
        ("clock-times.csv", TWO, "cut=90 weld=45 paint=125 pack=20", ""),
        ("unit-times.csv", TWO, "fetch=130.0 build=3900.0 test=47.5", ""),
        ("fetch 2m 10s\nbuild 1h 5m\ntest 47 s\n", TWO, "fetch=130 build=3900 test=47", ""),
        ("1h 20m\n45 min\n1m30s\n250ms\n0\nPT1H", TWO, "4800.00 2700.00 90.00 0.25 0.00 3600.00", ""),
        ("1h 20m, 45m, 2h", TWO, "4800 2700 7200", ""),
        ("3:45 1:05:15 0:07.5", TWO, "225.0 3915.0 7.5", ""),
        ("a;1,5h\nb;2h", TWO, "a=5400 b=7200", ""),
        (
            "JobID|Elapsed|NCPUS\n17|1-02:00:00|4\n18|00:10:00|8\n19|2-01:30|8",
            TWO,
            "17=93600 18=600 19=178200",
            "",
        ),
        (
            "  JobID    Elapsed\n------- ----------\n  17   01:00:00\n  25   00:10:00\n",
            TWO,
            "17=3600 25=600",
            "",
        ),
        ("job,start,effort\na,9:00,4\nb,9:30,7", TWO, "a=4 b=7", ""),
        ("job,time\na,1\nb,2\nc,3", TWO, "a=1 b=2 c=3", ""),
        ("1,cut,15\n2,weld,20\n3,pack,9", TWO, "cut=15 weld=20 pack=9", "column 3"),
        ("| job | time |\n|---|--:|\n| a | 4 |\n| b | 7 |", TWO, "a=4 b=7", ""),
    ]);
}

#[test]
fn a_duration_is_written_back_in_its_own_style() {
    for (text, total) in [
        ("3:45\n59:30.5", "63:15.5"),
        ("1:05:15\n3:45", "1:09:00"),
        ("1-02:00:00\n23:00:00", "2-01:00:00"),
        ("1h 20m\n47.5s", "1h 20m 47.5s"),
        ("30m\n30m", "1h"),
        ("1.5\n7", "8.5"),
    ] {
        let input = try_reading(text, TWO).unwrap();
        assert_eq!(input.styles[0].write(&input.cases[0], input.cases[0].instance.total()), total);
    }
}

#[test]
fn a_total_is_left_out_or_doubted_and_always_noted() {
    let left_out = "this row is the total of others";
    assert_readings(&[
        (
            "du-k-parent.txt",
            TWO,
            "./notes=1200 ./photos=3500 ./video=9100 ./music=6400",
            "line 5: this row is the total",
        ),
        ("16\tsrc\n8\tsrc/a\n4\tsrc/a/x\n4\tsrc/b\n16\ttotal", TWO, "src/a/x=4 src/b=4", left_out),
        ("  120 a.c\n   30 b.c\n  150 total\n", TWO, "a.c=120 b.c=30", left_out),
        ("job,time\nTotal time,9\na,4\nb,5", TWO, "a=4 b=5", left_out),
        ("job,time\na,4\nb,5\nSubtotal,9\nc,1\nd,7\nSubtotal,8\nTotal:,17", TWO, "a=4 b=5 c=1 d=7", left_out),
        ("job,time\na,10.3\nb,10.3\nc,10.3\nTotal,31.0", TWO, "a=10.3 b=10.3 c=10.3", left_out),
        ("no,job,time\n1,a,4\n2,b,5\nSum,,9", TWO, "a=4 b=5", left_out),
        (r#"{"a": 4, "b": 5, "total": 9}"#, TWO, "a=4 b=5", left_out),
        ("job,time\na,4\nb,5\nTotal,9", "--machines 2 --keep-totals", "a=4 b=5 Total=9", ""),
        ("job,time\na,4\nb,5\nTotal,30", TWO, "a=4 b=5 Total=30", "is not the sum of the others"),
        ("time\n40\n15\n27\n82", TWO, "40 15 27 82", "line 5: a time here is the sum of all the others"),
    ]);
    let (jobs, notes) = reading("parallel-joblog.tsv", "--machines 2 --column JobRuntime");
    assert_eq!(jobs, "./a.sh=12.50 ./b.sh=7.25 ./c.sh=5.50");
    assert!(!notes.contains("total"), "{notes}");
}

#[test]
fn times_are_rounded_only_on_request_and_that_is_said() {
    assert_readings(&[
        (
            "float-17-digits.csv",
            "--machines 2 --decimals 3",
            "login=12.305 cart=0.003 search=7.918 pay=4.412",
            "4 of 4 times were rounded to 3",
        ),
        (
            "10.5 0.4 7.49999999999999999999999999999999999",
            "--machines 2 --decimals 0",
            "11 0 7",
            "1 of them to 0",
        ),
        ("[1.2999999999999998, 2.5]", "--machines 2 --decimals 6", "1.3 2.5", "1 of 2 times"),
    ]);
    assert_eq!(reading("11.25 7", "--machines 2 --decimals 3"), ("11.25 7.00".into(), String::new()));
}

#[test]
fn json_brackets_fences_and_logs_give_their_jobs() {
    let tests = "tests/test_cart.py::test_add=1.25 tests/test_cart.py::test_drop=0.50 \
                 tests/test_pay.py::test_card=12.75 tests/test_pay.py::test_refund=11.00";
    assert_readings(&[
        ("name-to-seconds.json", TWO, tests, ""),
        (
            "job-records.json",
            TWO,
            "e2e/login.cy.js=4100 e2e/cart.cy.js=9300 e2e/search.cy.js=5200",
            "\"durations\"",
        ),
        (r#"[["a", 4], ["b", "7"]]"#, TWO, "a=4 b=7", ""),
        (r#"[[1, 40], [2, 17], [3, 9]]"#, "--machines 2 --column 2", "40 17 9", ""),
        ("{\"id\": 1, \"ms\": 40}\n{\"ms\": 17, \"id\": 2}", TWO, "1=40 2=17", "\"ms\""),
        (r#"{"a": {"time": "1m", "size": 3}, "b": {"time": "5s", "size": 9}}"#, TWO, "a=60 b=5", ""),
        (r#"{"machines": 2, "seed": 7, "jobs": [4, 7, 9]}"#, "", "4 7 9", "\"jobs\""),
        (r#"{"machines": 2, "a": 4, "b": 7}"#, "", "a=4 b=7", ""),
        ("// by hand\n{\"a\": 4, \"b\": 7}", TWO, "a=4 b=7", ""),
        ("braces.txt", TWO, "14 31 8 22 19", ""),
        ("(2, 3,5,100,250)", TWO, "2 3 5 100 250", ""),
        ("# jobs\nint p[3] = {14,\n 31, 8,};", TWO, "14 31 8", ""),
        ("p = np.array([1.5, 2])", TWO, "1.5 2.0", ""),
        ("[14 31 8]", TWO, "14 31 8", ""),
        ("p <- c(14, 31)", TWO, "14 31", ""),
        ("fenced.json", "", "9 4 6 7 3", ""),
        (
            "Here are 2 jobs:\n~~~csv\njob,time\na,4\nb,7\n~~~\nThat makes 11.",
            TWO,
            "a=4 b=7",
            "outside the code fence",
        ),
        (
            "name-colon-seconds.log",
            TWO,
            "spec/cart_spec.rb=12.50 spec/pay_spec.rb=7.25 spec/login_spec.rb=5.50",
            "seed 4711",
        ),
        ("a.py::x=4\nb.py::y=7\n", TWO, "a.py::x=4 b.py::y=7", ""),
    ]);
}

/// The flags that a message proposes, each with its value.
fn proposals(message: &str) -> Vec<String> {
    let mut flags = Vec::new();
    if let Some((choices, rest)) =
        message.split_once("choose one of ").and_then(|(_, rest)| rest.split_once(" with --"))
    {
        let flag = rest.split([' ', ',', ';']).next().unwrap();
        flags.extend(choices.split(", ").map(|choice| format!("--{flag} {choice}")));
    }
    if let Some((_, rest)) = message.split_once("are in column ") {
        flags.push(format!("--column {}", rest.split(" instead").next().unwrap()));
    }
    for rest in message.split(" --").skip(1) {
        let mut words = rest.split(' ');
        let (flag, value) = (words.next().unwrap(), words.next().unwrap_or_default());
        let value = if value == "," { value } else { value.trim_end_matches([',', ';']) };
        if !flag.starts_with("machines") && !flag.ends_with([',', ';']) && !value.is_empty() {
            flags.push(format!("--{flag} {value}"));
        }
    }
    flags
}

#[test]
fn every_flag_that_a_refusal_proposes_gives_the_reading_that_it_stands_for() {
    let list = "--input-format list";
    type Refusal<'a> = (&'a str, &'a str, &'a str, &'a [(&'a str, &'a str)]);
    let big = "7182818284 5904523536 2874713526 6249775724 7093699959 5749669676";
    let refusals: &[Refusal] = &[
        (
            "machines-first.txt",
            "--machines 3",
            "could be the machine count",
            &[("--input-format machine-count-first", big), (list, &format!("3 {big}"))],
        ),
        (
            "counts-off-by-one.txt",
            "--machines 3",
            "the job count is 5, but 6 times follow",
            &[(list, "3 5 71 82 64 59 93 48")],
        ),
        (
            "counts-off-by-one.txt",
            "",
            "the job count is 5, but 6 times follow",
            &[(list, "3 5 71 82 64 59 93 48")],
        ),
        ("5\n2\n41\n3\n29\n2\n19\n11", TWO, "the job count is 5, but 6", &[(list, "5 2 41 3 29 2 19 11")]),
        (
            "5\n100\n62\n5\n47\n41\n38\n2",
            TWO,
            "the job count is 5, but 6",
            &[(list, "5 100 62 5 47 41 38 2")],
        ),
        ("5\n62\n55\n47\n41", TWO, "the job count is 5, but 4", &[(list, "5 62 55 47 41")]),
        ("40\n2\n62 55 47\n", TWO, "the job count is 40, but 3", &[(list, "40 2 62 55 47")]),
        (
            "jobs-then-machines.txt",
            "--machines 3",
            "6 jobs and 2 machines, but --machines says 3",
            &[(list, "6 2 41 37 29 23 19 11")],
        ),
        (
            "bpplib-count-capacity.txt",
            "",
            "a count of 8 items and a capacity of 100",
            &[("--input-format bin-packing", "62 55 47 41 38 29 17 11")],
        ),
        (
            "3 10 6 5 4",
            TWO,
            "a capacity of 10",
            &[("--input-format bin-packing", "6 5 4"), (list, "3 10 6 5 4")],
        ),
        ("3\n5\n6\n7", "", "seems to be the job count", &[("--input-format job-count-first", "5 6 7")]),
        (
            "2\n3\n5 6 7",
            TWO,
            "3 jobs and 2 machines",
            &[("--input-format counts-first", "5 6 7"), (list, "2 3 5 6 7")],
        ),
        ("3\n1 41\n2 37\n3 29\n", TWO, "which column", &[("--column 2", "41 37 29")]),
        ("1 15\n2 20\n3 35", TWO, "which column", &[("--column 2", "15 20 35")]),
        (
            "1,20\n2,35\n3,15",
            TWO,
            "one number or two",
            &[("--decimal-mark comma", "1.20 2.35 3.15"), ("--column 2", "20 35 15")],
        ),
        (
            "100,200,300",
            TWO,
            "one number or two",
            &[("--decimal-mark point", "100200300"), ("--delimiter ,", "100 200 300")],
        ),
        ("a,1\nb,2\nc,3", TWO, "counts the rows", &[("--column 2", "a=1 b=2 c=3")]),
        ("1,a,3m45\n2,b,4m10\n3,c,2m58", TWO, "\"3m45\" is not a number", &[]),
        ("1,a,3m45\n2,b,4m10\n7,c,2m58", TWO, "\"3m45\" is not a number", &[("--column 1", "a=1 b=2 c=7")]),
        ("1,a,short\n2,b,long\n3,c,long", TWO, "counts the rows", &[("--column 1", "a=1 b=2 c=3")]),
        (
            "Track,Title,Took,Plays\n1,a,3:45,17\n2,b,4:10,9",
            TWO,
            "which column",
            &[("--column \"Took\"", "a=225 b=250"), ("--column \"Plays\"", "a=17 b=9")],
        ),
        ("p,14,31,8", TWO, "each job in a row of its own", &[]),
        ("1h 30m", TWO, "one duration or several", &[("--delimiter space", "3600 1800")]),
        ("a,90\nb,2h", TWO, "\"90\" has no unit", &[]),
        ("a,1:75\nb,2:00", TWO, "\"1:75\" is not a number", &[]),
        (
            "float-17-digits.csv",
            TWO,
            "nothing is rounded",
            &[("--decimals 3", "login=12.305 cart=0.003 search=7.918 pay=4.412")],
        ),
        (
            r#"{"setup": [1, 5], "run": [4, 7]}"#,
            TWO,
            "which column",
            &[("--column \"setup\"", "1 5"), ("--column \"run\"", "4 7")],
        ),
        (r#"[{"name": "a", "time": 4}, {"name": "b"}, {"name": "c", "time": 9}]"#, TWO, "missing", &[]),
        (r#"{"a": 4, "b": null, "c": 9}"#, TWO, "missing", &[]),
        ("<jobs>\n<job time=\"4\"/>\n</jobs>", TWO, "this is XML", &[]),
        (
            "a\t1000\t1900\nb\t200\t1700\n",
            TWO,
            "which column",
            &[
                ("--column 2", "a=1000 b=200"),
                ("--column 3", "a=1900 b=1700"),
                ("--input-format bed", "a:1001-1900=900 b:201-1700=1500"),
            ],
        ),
        (
            "job,time,qty\na,4,2\nb,7,1.5",
            TWO,
            "\"1.5\" is not a whole number",
            &[("--quantity-column none", "a=4 b=7")],
        ),
        (
            "job,time,qty,demand\na,4,2,1\nb,7,1,2",
            TWO,
            "holds the quantities",
            &[("--quantity-column \"qty\"", "a=4 a=4 b=7"), ("--quantity-column \"demand\"", "a=4 b=7 b=7")],
        ),
        ("Made in May, 2024\nby the planning office", TWO, "text with numbers in it", &[]),
        ("```\n4 7\n```\n```\n9\n```", TWO, "a second code fence", &[]),
    ];
    let mut wrong = Vec::new();
    for &(source, flags, cause, advice) in refusals {
        let message = try_reading(source, flags)
            .map_or_else(|error| error.to_string(), |_| format!("{:?}", reading(source, flags)));
        if !message.contains(cause)
            || proposals(&message) != advice.iter().map(|(flag, _)| *flag).collect::<Vec<_>>()
        {
            wrong.push(format!("{source:?}: {message}"));
            continue;
        }
        let flags = if flags.is_empty() && message.contains("and --machines") { TWO } else { flags };
        advice
            .iter()
            .for_each(|(flag, jobs)| assert_readings(&[(source, &format!("{flags} {flag}"), jobs, "")]));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_spoiled_first_time_is_neither_a_comment_nor_a_heading() {
    for spoiled in ["#DIV/0!", "#REF!", "about 1200", "~1200", "１２００"] {
        for text in [
            format!("{spoiled}\ta\n35\tb\n91\tc\n"),
            format!("{spoiled}\n35\n91\n64\n"),
            format!("35\n91\n{spoiled}\n64\n"),
        ] {
            // Alone on the first line, words and a number are a title, with a note.
            assert!(try_reading(&text, TWO).is_err() || text.starts_with("about 1200\n"), "{text}");
        }
    }
}
