//! The regenerated benchmark.

use std::sync::LazyLock;

use evenload_problem::{Case, suite};
use sha2::{Digest, Sha256};

static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| suite::paper(suite::DEFAULT_SEED));

fn cell_of(case: &Case) -> (String, usize, usize) {
    (case.dataset.clone().unwrap().to_uppercase(), case.instance.machines(), case.instance.jobs())
}

#[test]
fn the_cells_are_those_of_the_papers_tables() {
    let cells = CASES.chunk_by(|left, right| cell_of(left) == cell_of(right));
    let ours = cells.map(|cell| (cell_of(&cell[0]), cell.len()));
    let ours: Vec<String> =
        ours.map(|((dataset, m, n), count)| format!("{dataset},{m},{n},{count},")).collect();
    let published: Vec<&str> = include_str!("../../../data/published-results.csv").lines().skip(1).collect();
    assert_eq!((CASES.len(), ours.len()), (2460, published.len()));
    assert!(published.iter().zip(&ours).all(|(row, ours)| row.starts_with(ours)), "{ours:?}");
}

fn digest(cases: &[Case]) -> String {
    let mut bytes = Vec::new();
    cases.iter().for_each(|case| case.write_json_line(&mut bytes).unwrap());
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Published figures rest on these bytes: if this fails, undo the change and keep the digests.
#[test]
fn the_default_seed_gives_the_same_bytes_as_ever() {
    assert_eq!(digest(&CASES), "5da22946f55f85c7250068fc014848ea1fd8fc185637f8f0c3c93cae3baca0ef");
    let large_times = suite::large_times(suite::DEFAULT_SEED);
    assert_eq!(digest(&large_times), "900cb1d3ea7b7badebdc1bca2a6bc6acf318e41112ca53c63c062f0617485cba");
    assert_eq!(
        digest(&suite::everyday(suite::DEFAULT_SEED)),
        "31eedbe4f7aa2820e4f9d1fe2822c58d68849b046ea7d7d6ab1453a55ae11e5d"
    );
}

#[test]
fn everyday_cases_have_their_shapes() {
    let cases = suite::everyday(7);
    assert_eq!(cases.len(), 99);
    let sorted = |name: &str| {
        let mut times = cases.iter().find(|case| case.name == name).unwrap().instance.times().to_vec();
        times.sort_unstable();
        times
    };
    let (few_huge, narrow) = (sorted("few-huge-m8-n212-00"), sorted("narrow-m80-n300-00"));
    assert!(few_huge[199] <= 60 && few_huge[200] >= 200_000);
    assert!(narrow[0] >= 90_000 && narrow[299] <= 110_000);
    let run_times = sorted("runtimes-ms-m64-n5000-00");
    assert!((2400..3000).contains(&run_times[2500]) && run_times[4999] > 30 * run_times[2500]);
}

#[test]
fn large_times_fill_their_bits() {
    let cases = suite::large_times(7);
    assert_eq!(cases.len(), 216);
    for (dataset, bits) in cases.chunks(108).zip([32, 40]) {
        let longest = dataset.iter().flat_map(|case| case.instance.times()).max().unwrap();
        assert_eq!(longest.ilog2() + 1, bits);
    }
}

#[test]
fn another_seed_gives_other_times() {
    let differing =
        suite::paper(7).iter().zip(CASES.iter()).filter(|(a, b)| a.instance != b.instance).count();
    assert_eq!(differing, 2460);
}

#[test]
fn a_dm_cell_takes_the_five_classes_in_turn() {
    // N(100, 50) is cut off below 1, which raises its mean and narrows it.
    let classes = [
        (1, 100, 50.5, 28.9),
        (20, 100, 60.0, 23.4),
        (50, 100, 75.0, 14.7),
        (1, 400, 102.8, 47.0),
        (1, 220, 100.0, 20.0),
    ];
    let cell = CASES.iter().filter(|case| cell_of(case) == ("DM".to_owned(), 15, 10_000));
    for (case, (least, most, mean, deviation)) in cell.zip(classes.into_iter().cycle()) {
        let times = case.instance.times();
        let found_mean = case.instance.total() as f64 / 1e4;
        let variance = times.iter().map(|&time| (time as f64 - found_mean).powi(2)).sum::<f64>() / 1e4;
        assert!(times.iter().all(|time| (least..=most).contains(time)), "{}", case.name);
        assert!((found_mean - mean).abs() < 0.04 * deviation, "{} has the mean {found_mean}", case.name);
        assert!(
            (variance.sqrt() - deviation).abs() < 0.03 * deviation,
            "{} has the variance {variance}",
            case.name
        );
    }
}

#[test]
fn hgj_times_span_a_fifth_to_a_half_of_the_job_count() {
    for cell in CASES[1900..].chunks(20) {
        let jobs = cell[0].instance.jobs() as u64;
        let times = || cell.iter().flat_map(|case| case.instance.times()).copied();
        assert_eq!(
            (times().min(), times().max()),
            (Some(jobs.div_ceil(5)), Some(jobs / 2)),
            "{}",
            cell[0].name
        );
    }
}
