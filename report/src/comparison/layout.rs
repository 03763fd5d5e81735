//! A comparison in each format.

use super::{Comparison, DIFFERENT_OPTIMA};
use crate::document::{Column, Document, Section, Table};
use crate::figures::{or_none, plural, significant};
use crate::render::{self, data};
use crate::text::spreadsheet_text;
use crate::{Campaign, Format};

/// The differences listed in the formats for people. CSV and JSON have them all.
const LISTED: usize = 50;

impl Comparison {
    /// The comparison. As CSV it is the differences alone, a row each.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Json => data::json(self),
            Format::Csv => {
                let header = ["instance", "method_a", "method_b", "difference", "seconds_a", "seconds_b"];
                let rows = self.differences.iter().map(|row| {
                    let (instance, difference) =
                        (spreadsheet_text(&row.instance).into(), row.difference.to_owned());
                    let [method_a, method_b] = [row.method_a, row.method_b].map(|method| method.to_string());
                    vec![
                        instance,
                        method_a,
                        method_b,
                        difference,
                        row.seconds_a.to_string(),
                        row.seconds_b.to_string(),
                    ]
                });
                data::csv([header.map(str::to_owned).into()].into_iter().chain(rows))
            }
            _ => render::document(&self.document(), format),
        }
    }

    fn document(&self) -> Document {
        let describe = |(letter, campaign): (&str, &Campaign)| {
            let Campaign { name, state, done, tasks, time_limit_seconds: limit, .. } = campaign;
            format!(
                "{letter} is {name}: {state}, {done} of {} done, time limit {limit} s.",
                plural(*tasks, "task")
            )
        };
        let disputed =
            self.differences.iter().filter(|row| row.difference == DIFFERENT_OPTIMA).count() as u64;
        let warnings = [
            (self.pairs.is_empty(), "No instance has a result in both campaigns.".to_owned()),
            (
                disputed > 0,
                format!("The optima differ in {}; see the view contradictions.", plural(disputed, "case")),
            ),
            (
                self.a.time_limit_seconds != self.b.time_limit_seconds,
                "The time limits differ, so the counts and the means are not like for like.".to_owned(),
            ),
            (
                self.a.cores_per_solve != self.b.cores_per_solve,
                format!(
                    "bnb has {} in A and {} in B.",
                    plural(self.a.cores_per_solve, "core"),
                    self.b.cores_per_solve
                ),
            ),
            (
                self.a.resumable != self.b.resumable,
                format!(
                    "bnb is resumable only in {}, where a time may be the sum of several parts.",
                    if self.a.resumable { "A" } else { "B" }
                ),
            ),
            (
                self.a.spread != self.b.spread,
                format!(
                    "A solve by bnb has up to {} in A and {} in B.",
                    plural(self.a.spread.unwrap_or(1).into(), "solver"),
                    self.b.spread.unwrap_or(1)
                ),
            ),
        ];
        Document {
            title: format!("{} against {}", self.a.name, self.b.name),
            summary: [("A", &self.a), ("B", &self.b)].map(describe).into(),
            warnings: warnings
                .into_iter()
                .filter_map(|(applies, text)| applies.then_some(text))
                .chain(self.conditions.clone())
                .collect(),
            sections: [self.summary(), self.listing()]
                .into_iter()
                .filter(|part| !part.table.rows.is_empty())
                .collect(),
        }
    }

    fn summary(&self) -> Section {
        let [both, only_a, only_b, neither] =
            ["both", "only A", "only B", "neither"].map(|by| Column::within("Proved by", by));
        let [mean_a, mean_b, ratio] =
            ["A", "B", "B/A"].map(|of| Column::within("Shifted geometric mean (s)", of));
        let [a, b] = ["Method A", "Method B"].map(Column::text);
        let columns =
            [a, b, Column::number("Instances"), both, only_a, only_b, neither, mean_a, mean_b, ratio];
        let rows = self.pairs.iter().map(|pair| {
            let neither = pair.instances - pair.proved_by_both - pair.only_a - pair.only_b;
            let [all, both, only_a, only_b, neither] =
                [pair.instances, pair.proved_by_both, pair.only_a, pair.only_b, neither]
                    .map(|count| count.to_string());
            let (mean_a, mean_b) = (pair.shifted_geometric_mean_a, pair.shifted_geometric_mean_b);
            let ratio = or_none((mean_a > 0.0).then(|| mean_b / mean_a), significant);
            let [a, b] = [pair.method_a, pair.method_b].map(|method| method.to_string());
            [a, b, all, both, only_a, only_b, neither, significant(mean_a), significant(mean_b), ratio]
        });
        let note = format!(
            "The shift is {} s. An instance that is not proved counts at the time limit.",
            self.shift_seconds
        );
        Section {
            notes: vec![note],
            ..Section::new("Instances with a result in both", Table::of(columns, rows))
        }
    }

    fn listing(&self) -> Section {
        let [instance, a, b, difference] =
            ["Instance", "Method A", "Method B", "Difference"].map(Column::text);
        let [seconds_a, seconds_b] = ["A", "B"].map(|of| Column::within("Time (s)", of));
        let rows = self.differences.iter().take(LISTED).map(|row| {
            let words = match row.difference {
                "only_a" => "only A proved it",
                "only_b" => "only B proved it",
                _ => "the optima differ",
            };
            let [a, b] = [row.method_a, row.method_b].map(|method| method.to_string());
            [
                row.instance.clone(),
                a,
                b,
                words.to_owned(),
                significant(row.seconds_a),
                significant(row.seconds_b),
            ]
        });
        let table = Table::of([instance, a, b, difference, seconds_a, seconds_b], rows);
        let more = self.differences.len().saturating_sub(LISTED);
        let note =
            (more > 0).then(|| format!("There are {more} more; the formats csv and json list them all."));
        Section { notes: note.into_iter().collect(), ..Section::new("Proved differently", table) }
    }
}
