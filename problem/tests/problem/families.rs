//! Files that describe families of random instances, and instances' tags.

use evenload_problem::input::{self, Input, Options};
use evenload_problem::suite;

const EVERY_KIND: &str = r#"
seed = 7
count = 2

[families.uniform]
machines = [3, 5]
jobs_per_machine = [2.5, 4]
times = { distribution = "uniform", low = 1, high = 100 }
tags = { level = 3 }

[families.mixed]
machines = 2
jobs = 8
count = 1
times = [
    { distribution = "normal", mean = 1e3, deviation = 100, weight = 2 },
    { distribution = "log-normal", median = 1e6, shape = 0.5 },
    { distribution = "exponential", mean = 10 },
]
"#;

fn read(text: &str) -> Result<Input, String> {
    let mut options = Options::default();
    options.keep_tags = true;
    input::read(text.as_bytes(), "f.toml", &options).map_err(|error| error.to_string())
}

fn family(keys: &str) -> String {
    format!("seed = 1\ncount = 1\n[families.f]\n{}", keys.replace("; ", "\n"))
}

/// These values are a promise: the same file gives the same instances in every release.
#[test]
fn a_file_gives_its_grid_in_order_and_always_the_same_times() {
    let Input { cases, tags, .. } = read(EVERY_KIND).unwrap();
    let names = Vec::from_iter(cases.iter().step_by(2).map(|case| case.name.as_str()));
    assert_eq!(
        names,
        ["uniform-m3-n8-00", "uniform-m3-n12-00", "uniform-m5-n13-00", "uniform-m5-n20-00", "mixed-m2-n8-00"]
    );
    assert_eq!(
        (cases[0].instance.times(), cases[8].instance.times()),
        (&[48, 86, 85, 64, 2, 12, 61, 93][..], &[824907, 930, 1428066, 983, 1153, 961207, 921171, 963][..])
    );
    assert_eq!(
        format!("{:?}", tags[0]),
        r#"{"distribution": "uniform", "jobs_per_machine": "2.5", "level": "3"}"#
    );
    assert_eq!(format!("{:?}", tags[8]), r#"{"distribution": "mixture"}"#);

    let wider = read(&EVERY_KIND.replace("[3, 5]", "[2, 3, 5]").replace("count = 2", "count = 3")).unwrap();
    assert!(cases.iter().all(|case| wider.cases.contains(case)));
    let mut lines = Vec::new();
    cases.iter().zip(&tags).for_each(|(case, tags)| case.write_json_line_with(tags, &mut lines).unwrap());
    let again = read(&String::from_utf8(lines).unwrap()).unwrap();
    assert_eq!((again.cases, again.tags, again.notes), (cases, tags, Vec::new()));
}

#[test]
fn a_cell_of_the_papers_benchmark_can_be_described() {
    let text = "seed = 2021\n[families.hgj]\nmachines = 8\njobs = 20\ncount = 20\ntimes = { distribution = 'uniform', low = 4, high = 10 }";
    let (cases, paper) = (read(text).unwrap().cases, suite::paper(2021));
    assert!(cases.len() == 20 && cases.iter().all(|case| paper.contains(case)));
}

#[test]
fn each_distribution_has_its_mean_and_its_deviation() {
    for (times, mean, deviation) in [
        ("{ distribution = 'uniform', low = 0, high = 12000 }", 6000.0, 3464.0),
        ("{ distribution = 'normal', mean = 5000, deviation = 500 }", 5000.0, 500.0),
        ("{ distribution = 'log-normal', median = 1000, shape = 0.5 }", 1133.0, 604.0),
        ("{ distribution = 'exponential', mean = 1000 }", 1000.0, 1000.0),
        (
            "[{ distribution = 'uniform', low = 0, high = 0, weight = 3 }, { distribution = 'uniform', low = 100, high = 100 }]",
            25.0,
            43.3,
        ),
    ] {
        let cases = read(&family(&format!("machines = 1; jobs = 100000; times = {times}"))).unwrap().cases;
        let moment = |power| {
            cases[0].instance.times().iter().map(|&time| (time as f64).powi(power)).sum::<f64>() / 1e5
        };
        let ratios = [moment(1) / mean, (moment(2) - moment(1).powi(2)).sqrt() / deviation];
        assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.02), "{times}: {ratios:?}");
    }
}

#[test]
fn a_family_that_cannot_be_drawn_is_refused_at_once_with_its_line() {
    let with_times =
        |times: &str| family(&format!("machines = 2; jobs = 200; times = {{ distribution = {times} }}"));
    let with_grid =
        |grid: &str| family(&format!("{grid}; times = {{ distribution = 'exponential', mean = 5 }}"));
    for (text, cause) in [
        (with_times("'uniform', low = 5, high = 4"), "needs `low` <= `high`"),
        (with_times("'uniform', low = 1"), "missing field `high`"),
        (with_times("'uniform', low = 1, high = 2, mean = 3"), "unknown field `mean`"),
        (with_times("'uniform', low = 1, high = 2, weight = 0"), "a positive `weight`"),
        (with_times("'normal', mean = -1e9, deviation = 1"), "needs a `mean` from 1"),
        (with_times("'normal', mean = 5, deviation = nan"), "a `deviation` from 0"),
        (with_times("'poisson', mean = 5"), "unknown variant `poisson`"),
        (with_times("'log-normal', median = 1e17, shape = 10"), "10^17"),
        (with_grid("machines = 0; jobs = 5"), "beyond the limits"),
        (with_grid("machines = 2; jobs = 1000001"), "beyond the limits"),
        (with_grid("machines = 2; jobs_per_machine = inf"), "beyond the limits"),
        (with_grid("machines = 2; jobs_per_machine = [2, 2.1]"), "4 jobs on 2 machines twice"),
        (with_grid("machines = []; jobs = 5"), "`machines` must have 1 to 1000 values"),
        (with_grid("machines = 2"), "either `jobs` or `jobs_per_machine`"),
        (with_grid("machines = 2; jobs = 5; count = 0"), "a `count` of 1 or more"),
        (with_grid("machines = 2; jobs = 1000000; count = 101"), "at most 5000000 instances"),
        (with_grid("machines = 2; jobs = 5; count = 9223372036854775807"), "at most 5000000 instances"),
        (with_grid("machines = 2; jobs = 5; tags = { a = [1] }"), "the tag \"a\" must be"),
        (with_grid("job = 5; machines = 2"), "unknown field `job`"),
    ] {
        let refusal = read(&text).unwrap_err();
        assert!(refusal.starts_with("f.toml") && refusal.contains(cause), "{cause}: {refusal}");
        assert!(refusal.contains(":3") || refusal.contains("line 3") || cause.contains("`job`"), "{refusal}");
    }
}

#[test]
fn keys_beyond_the_limits_of_tags_get_a_note() {
    let keys = (0..51).map(|key| format!(r#", "k{key:02}": "{}""#, "x".repeat(1000))).collect::<String>();
    let line = |keys: &str| format!(r#"{{"machines": 2, "processing_times": [1, 2]{keys}}}"#);
    for (keys, kept, noted) in [
        (keys, 50, "k50"),
        (format!(r#", "long": "{}", "{}": 1"#, "x".repeat(1001), "k".repeat(100)), 1, "long"),
        (format!(r#", "{}": 1"#, "k".repeat(101)), 0, "kkk"),
        (r#", "nul": "\u0000", "a": 1, "tags": {"a": 2}"#.to_owned(), 1, "\"nul\", \"a\""),
    ] {
        let input = read(&line(&keys)).unwrap();
        assert!(input.tags[0].len() == kept && input.notes[0].message().contains(noted), "{:?}", input.notes);
    }
    let unkept = input::read(line(r#", "ratio": 2"#).as_bytes(), "f", &Options::default()).unwrap();
    assert!(unkept.tags[0].is_empty() && unkept.notes[0].message().contains("ratio"));
}
