//! The tables of a [`Study`]: times, gaps, and both by group.

use crate::document::{Column, Row, RowKind, Section, Table};
use crate::figures::{NONE, criterion_name, or_none, percentage, plural, significant};
use crate::study::quality::{Closeness, Gaps};
use crate::study::statistics::RESAMPLES;
use crate::study::times::{MARGIN, Speed, Times};
use crate::study::{Duel, Group, Study, Test};

pub(super) fn sections(study: &Study) -> Vec<Section> {
    let of_criteria = study.gaps.chunk_by(|left, right| left.criterion == right.criterion).map(gaps);
    let of_keys =
        study.groups.chunk_by(|left, right| left.key == right.key).map(|groups| by_key(groups, study));
    let all = [times(study), races(study)].into_iter().chain(of_criteria).chain(of_keys);
    all.filter(|section| !section.table.rows.is_empty()).collect()
}

fn span([low, high]: [f64; 2]) -> String {
    format!("{} to {}", significant(low), significant(high))
}

fn p_value(test: Test) -> String {
    if test.holm_p < 0.001 { "<.001".to_owned() } else { format!("{:.3}", test.holm_p) }
}

fn duel_columns(group: &'static str) -> [Column; 4] {
    ["wins", "ties", "losses", "p"].map(|heading| Column::within(group, heading))
}

fn duel_cells(duel: Option<&Duel>) -> [String; 4] {
    let cells = |duel: &Duel| {
        [duel.wins.to_string(), duel.ties.to_string(), duel.losses.to_string(), p_value(duel.wilcoxon)]
    };
    duel.map_or([NONE; 4].map(str::to_owned), cells)
}

fn plain(cells: impl IntoIterator<Item = String>) -> Row {
    Row { kind: RowKind::Plain, cells: cells.into_iter().collect() }
}

fn par_column(study: &Study) -> Column {
    Column::number(&format!("PAR{} (s)", study.design.par_factor))
}

fn times(study: &Study) -> Section {
    let [mean, interval] =
        ["mean", "95% interval"].map(|heading| Column::within("Shifted geometric (s)", heading));
    let rows = study.times.iter().map(|Times { speed, interval, .. }| {
        let Speed { method, proved, shifted_geometric_mean, par } = speed;
        [
            method.to_string(),
            proved.to_string(),
            significant(*shifted_geometric_mean),
            span(*interval),
            significant(*par),
        ]
    });
    let left_out = match study.instances_left_out {
        0 => String::new(),
        count => format!(", and leave out the other {count}"),
    };
    let notes = vec![
        format!(
            "The statistics cover the {} on which every method has ended{left_out}. A run that has no proof in time, or \
             has failed, counts as its time limit, and in the PAR score as {} times that. An instance's time is the mean \
             over its repeats, and one repeat's proof is enough.",
            plural(study.instances, "instance"),
            study.design.par_factor
        ),
        format!(
            "The shift is {} s. Each interval is the middle 95% of {RESAMPLES} bootstrap samples of the instances.",
            study.design.shift_seconds
        ),
    ];
    let table = Table::of(
        [Column::text("Method"), Column::number("Proved"), mean, interval, par_column(study)],
        rows,
    );
    Section { notes, ..Section::new("Times", table) }
}

fn races(study: &Study) -> Section {
    let mut columns = vec![Column::text("Method")];
    columns.extend(["ratio", "95% interval"].map(|heading| Column::within("Mean time", heading)));
    columns.extend(duel_columns("Time on each instance"));
    columns.extend(["method", "baseline", "p"].map(|heading| Column::within("Proved only by", heading)));
    let rows = study.times.iter().filter_map(|row| {
        let race = row.against_baseline.as_ref()?;
        let means = [row.speed.method.to_string(), significant(race.ratio), span(race.ratio_interval)];
        let proofs = [race.only_method.to_string(), race.only_baseline.to_string(), p_value(race.mcnemar)];
        Some(plain(means.into_iter().chain(duel_cells(Some(&race.duel))).chain(proofs)))
    });
    let note = format!(
        "The baseline is {}. Ratio: the method's shifted geometric mean over the baseline's. A win is a proof that the \
         baseline lacks, or a shifted time that is {}% shorter. The first p is that of Wilcoxon's signed-rank test on the \
         logarithms of the shifted times, and the second that of McNemar's exact test. Both are two-sided, with Holm's \
         correction for the rows.",
        study.baseline,
        100.0 * MARGIN
    );
    Section {
        notes: vec![note],
        ..Section::new("Times against the baseline", Table { columns, keys: 1, rows: rows.collect() })
    }
}

fn closeness_columns() -> [Column; 5] {
    let [reached, of] = ["reached", "of"].map(|heading| Column::within("Optimum", heading));
    let [undefined, most, mean] =
        ["none", "max", "mean"].map(|heading| Column::within("Relative gap (%)", heading));
    [reached, of, undefined, most, mean]
}

fn closeness_cells(closeness: Option<&Closeness>) -> [String; 5] {
    let Some(Closeness { instances, reached, without_gap, avg_relative_gap, max_relative_gap }) = closeness
    else {
        return [NONE; 5].map(str::to_owned);
    };
    let [most, mean] = [*max_relative_gap, avg_relative_gap.value()].map(|gap| or_none(gap, percentage));
    [
        ((10.0 * reached).round() / 10.0).to_string(),
        instances.to_string(),
        without_gap.to_string(),
        most,
        mean,
    ]
}

const CLOSENESS: &str = "The gaps cover the instances whose optimum is certified. Reached: those on which the method \
    has it, where a repeat counts as its share. Relative gap: (value - optimum) / optimum, of the best schedule within \
    the time limit. None: the instances with no schedule, or above an optimum of 0, which the mean leaves out.";

fn gaps(rows: &[Gaps]) -> Section {
    let interval = Column::within("Relative gap (%)", "95% interval");
    let columns = [Column::text("Method")].into_iter().chain(closeness_columns()).chain([interval]);
    let row = |row: &Gaps| {
        let interval = row.interval.map_or(NONE.to_owned(), |ends| span(ends.map(|share| 100.0 * share)));
        let own = [row.method.to_string()].into_iter().chain(closeness_cells(Some(&row.closeness)));
        plain(own.chain([interval]).chain(duel_cells(row.against_reference.as_ref())))
    };
    let table = Table {
        columns: columns.chain(duel_columns("Gap on each instance")).collect(),
        keys: 1,
        rows: rows.iter().map(row).collect(),
    };
    let duels = format!(
        "A win is a better value than that of {}. The p is that of Wilcoxon's signed-rank test on (value - optimum) / value, \
         which is 1 with no schedule. It is two-sided, with Holm's correction for the rows of all criteria.",
        rows[0].reference
    );
    let title = format!("Gaps to the optimal {}", criterion_name(rows[0].criterion));
    Section { notes: vec![CLOSENESS.to_owned(), duels], ..Section::new(title, table) }
}

fn by_key(groups: &[Group], study: &Study) -> Section {
    let mut columns = vec![Column::text(&groups[0].key), Column::text("Method")];
    columns.extend(["Instances", "Proved", "Time (s)"].map(Column::number));
    columns.extend([par_column(study)].into_iter().chain(closeness_columns()));
    let mut rows = Vec::new();
    for Group { value, instances, methods, .. } in groups {
        let first = rows.len();
        rows.extend(methods.iter().map(|member| {
            let Speed { method, proved, shifted_geometric_mean, par } = member.speed;
            let keys = [value.as_deref().unwrap_or("(none)").to_owned(), method.to_string()];
            let times = [
                instances.to_string(),
                proved.to_string(),
                significant(shifted_geometric_mean),
                significant(par),
            ];
            plain(keys.into_iter().chain(times).chain(closeness_cells(member.gaps.as_ref())))
        }));
        if first > 0 && methods.len() > 1 {
            rows[first].kind = RowKind::Ruled;
        }
    }
    let notes = vec![format!(
        "Time: the shifted geometric mean. Each method's gaps are for its own criterion. {CLOSENESS}"
    )];
    Section { notes, ..Section::new(format!("By {}", groups[0].key), Table { columns, keys: 2, rows }) }
}
