//! What a report has found, in a few sentences.

use std::cmp::Reverse;

use evenload_problem::Objective;

use crate::figures::{criterion_name, percentage, plural, significant};
use crate::study::times::Race;
use crate::{MethodRow, Report, Study, totals};

const METHODS_NAMED: usize = 4;
const SIGNIFICANCE: f64 = 0.05;

pub(crate) fn of(report: &Report) -> Vec<String> {
    let total = totals::sum(&report.cells);
    let mut rows = Vec::from_iter(total.methods.iter().filter(|row| row.avg_seconds.count > 0));
    rows.sort_by_key(|row| (Reverse(row.optimal), row.avg_seconds.value().map(f64::to_bits)));
    let Some((first, others)) = rows.split_first() else { return Vec::new() };
    let certified =
        if first.certified > 0 { format!(", {} with a certificate", first.certified) } else { String::new() };
    let tied = others.iter().take_while(|row| row.optimal == first.optimal).count();
    let subject = match tied {
        _ if others.is_empty() => format!("{} proved", first.method),
        0 => format!("{} proved the most:", first.method),
        _ => format!("{} methods tie for the most proofs. The fastest is {}:", tied + 1, first.method),
    };
    let mut sentences = vec![match first.optimal {
        0 => "No method proved any instance.".to_owned(),
        proved => format!(
            "{subject} {proved} of {}{certified}, in a mean time of {} s.",
            plural(first.instances, "instance"),
            significant(first.avg_seconds.value().unwrap_or(0.0)),
        ),
    }];
    let next = others.iter().filter(|row| row.optimal > 0).take(METHODS_NAMED - 1);
    let next = Vec::from_iter(next.map(|row| format!("{} with {}", row.method, row.optimal)));
    if !next.is_empty() {
        sentences[0] += &format!(" Next: {}.", next.join(", "));
    }
    if rows.iter().filter(|row| row.method.is_model()).count() > 1 {
        sentences[0] += &format!(" The paper's models together proved {}.", total.all_models);
    }
    sentences.extend(Objective::ALL.into_iter().filter_map(|criterion| closest(report, &rows, criterion)));
    sentences.extend(report.study.as_ref().and_then(differences));
    sentences
}

/// Of the declared solvers for `criterion`, the one with the least gap.
fn closest(report: &Report, rows: &[&MethodRow], criterion: Objective) -> Option<String> {
    let is_rival = |row: &&&MethodRow| {
        row.method.is_declared() && report.campaign.judged_as(row.method).criterion() == Some(criterion)
    };
    let rivals = Vec::from_iter(rows.iter().filter(is_rival).filter(|row| row.avg_gap.count > 0));
    let best = rivals.iter().min_by_key(|row| row.avg_gap.value().map(f64::to_bits))?;
    let subject = match rivals.len() {
        1 => best.method.to_string(),
        count => format!(
            "Of {count} declared solvers for the {}, {} came closest. It",
            criterion_name(criterion),
            best.method
        ),
    };
    let above = best
        .avg_relative_gap
        .value()
        .map(|gap| format!(", with a mean relative gap of {}%", percentage(gap)));
    Some(format!(
        "{subject} reached the certified optimum in {} of {}{}.",
        best.avg_seconds_to_optimum.count,
        plural(best.avg_gap.count, "run"),
        above.unwrap_or_default()
    ))
}

fn differences(study: &Study) -> Option<String> {
    let races = Vec::from_iter(study.times.iter().filter_map(|row| row.against_baseline.as_ref()));
    let count = |is_so: fn(&Race) -> bool| {
        races.iter().filter(|race| race.duel.wilcoxon.holm_p < SIGNIFICANCE && is_so(race)).count()
    };
    (!races.is_empty()).then(|| {
        format!(
            "Of {} set against {}, the time to a proof is significantly shorter for {} and longer for {} (Wilcoxon with \
             Holm's correction, p < {SIGNIFICANCE}).",
            plural(races.len() as u64, "method"),
            study.baseline,
            count(|race| race.ratio < 1.0),
            count(|race| race.ratio > 1.0),
        )
    })
}
