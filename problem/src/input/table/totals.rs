//! Rows that sum up other rows, and so are no jobs. None is left out, or doubted, without a note.

use std::collections::HashMap;

use super::times::Written;
use crate::input::error::quoted;
use crate::input::notes::{Alike, Notes};

const TOTALS: &[&str] = &[
    "total",
    "totals",
    "sum",
    "subtotal",
    "grand total",
    "summe",
    "gesamt",
    "somme",
    "suma",
    "totale",
    "totaal",
];
const MEANS: &[&str] = &["mean", "average", "avg", "median"];
/// With fewer others, a job is too often their sum by chance.
const TELLING_COUNT: usize = 3;

/// Which rows are totals. `names` and `copies` have one for each of the `times`, or are empty.
pub(super) fn find(
    times: &[Written],
    names: &[String],
    copies: &[Option<usize>],
    notes: &mut Notes,
) -> Vec<bool> {
    let values: Vec<f64> = times.iter().map(|time| time.value.approximate()).collect();
    let mut is_total = folders(&values, names);
    mark_named(times, &values, names, copies, &mut is_total, notes);
    let (mut dropped, advice) = (Alike::default(), "if it is a job, give --keep-totals");
    for row in (0..times.len()).filter(|&row| is_total[row]) {
        dropped
            .add(times[row].line, || format!("this row is the total of others, and was left out; {advice}"));
    }
    notes.add_alike(dropped);

    let (sum, is_untouched) = (values.iter().sum::<f64>(), !is_total.contains(&true));
    let is_sum = |&row: &usize| values[row] > 0.0 && (2.0 * values[row] - sum).abs() <= 1e-12 * sum;
    if is_untouched
        && times.len() > TELLING_COUNT
        && let Some(row) = [times.len() - 1, 0].into_iter().find(is_sum)
    {
        let message = "a time here is the sum of all the others, and was read as a job; if it is their total, take it out";
        notes.add(times[row].line, message);
    }
    is_total
}

/// As `du` lists them: a row whose name is the folder of other rows, and that is at least their sum.
fn folders(values: &[f64], names: &[String]) -> Vec<bool> {
    let mut is_total = vec![false; values.len()];
    if !names.iter().any(|name| name.contains('/')) {
        return is_total;
    }
    let rows: HashMap<&str, usize> = names.iter().map(|name| name.trim_end_matches('/')).zip(0..).collect();
    let mut within: HashMap<usize, f64> = HashMap::new();
    for (name, value) in names.iter().zip(values) {
        let parent = name.trim_end_matches('/').rsplit_once('/').and_then(|(parent, _)| rows.get(parent));
        if let Some(&parent) = parent.filter(|&&parent| !names[parent].is_empty()) {
            *within.entry(parent).or_default() += value;
        }
    }
    // Each size was rounded up by itself.
    within.into_iter().for_each(|(row, sum)| is_total[row] = values[row] >= 0.9 * sum);
    is_total
}

/// A row that is called a total, or is last and has no name, and that is the sum of all the jobs or of
/// those since the last total.
fn mark_named(
    times: &[Written],
    values: &[f64],
    names: &[String],
    copies: &[Option<usize>],
    is_total: &mut [bool],
    notes: &mut Notes,
) {
    let is_called = |name: &str, words: &[&str]| {
        let name = name.to_lowercase();
        let rest = words.iter().filter_map(|word| name.strip_prefix(word));
        rest.into_iter().any(|rest| rest.is_empty() || rest.starts_with([' ', ':']))
    };
    let is_candidate: Vec<bool> = names
        .iter()
        .enumerate()
        .map(|(row, name)| is_called(name, TOTALS) || name.is_empty() && row + 1 == names.len())
        .collect();
    let jobs = (0..names.len()).filter(|&row| !is_candidate[row] && !is_total[row]);
    let all = jobs.clone().fold((0.0, 0), |(sum, count), row| (sum + values[row], count + 1));
    let copied = jobs.filter_map(|row| Some(values[row] * (*copies.get(row)?)? as f64));
    let all_copies = copied.fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
    // `du -c` repeats its last folder's total.
    let largest_folder =
        (0..names.len()).filter(|&row| is_total[row]).map(|row| values[row]).fold(f64::NAN, f64::max);
    let unit = 0.1f64.powi(times.iter().map(|time| time.value.decimals()).max().unwrap_or(0) as i32);
    let (mut recent, mut doubts) = ((0.0, 0), Alike::default());
    for (row, name) in names.iter().enumerate() {
        // The jobs may have been rounded after they were added up. With no name, it must be exact.
        let slack = |sum: f64, count: usize| match times[row].style {
            _ if name.is_empty() => 0.0,
            // A size may have only two digits.
            style if style.is_of_sizes() => 0.1 * sum,
            _ => (unit * count as f64 / 2.0).min(0.01 * sum),
        };
        let is_sum = |&(sum, count): &(f64, usize)| {
            count >= 2 && (values[row] - sum).abs() <= slack(sum, count) + 1e-12 * sum
        };
        if is_candidate[row]
            && ([all, all_copies, recent].iter().any(is_sum) || values[row] == largest_folder)
        {
            (is_total[row], recent) = (true, (0.0, 0));
            continue;
        }
        if is_candidate[row] && !name.is_empty() {
            doubts.add(times[row].line, || {
                format!("{} is not the sum of the others, and was read as a job", quoted(name))
            });
        } else if is_called(name, MEANS) && row + MEANS.len() >= names.len() {
            doubts.add(times[row].line, || format!("{} was read as a job", quoted(name)));
        }
        recent = (recent.0 + values[row], recent.1 + 1);
    }
    notes.add_alike(doubts);
}
