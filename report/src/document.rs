//! Headings, sentences and tables of plain text, before any format's markup.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::links;
use crate::text::visible;

pub(crate) struct Document {
    pub(crate) title: String,
    pub(crate) summary: Vec<String>,
    /// What a reader must know before trusting the figures.
    pub(crate) warnings: Vec<String>,
    pub(crate) sections: Vec<Section>,
}

pub(crate) struct Section {
    /// Its anchor in HTML. It is made from the title given to [`Section::new`], and stays if that is replaced.
    pub(crate) id: String,
    pub(crate) title: String,
    pub(crate) table: Table,
    pub(crate) notes: Vec<String>,
    /// Whether a page has it at the top, above the plots.
    pub(crate) is_headline: bool,
    /// For the first so many rows, where their keys lead on the live page.
    pub(crate) links: Vec<Option<String>>,
}

#[derive(Default)]
pub(crate) struct Table {
    pub(crate) columns: Vec<Column>,
    /// The first so many columns say what a row is about, at most three. Each panel repeats them.
    pub(crate) keys: usize,
    pub(crate) rows: Vec<Row>,
}

#[derive(Clone)]
pub(crate) struct Column {
    /// A heading shared with the columns next to it, or nothing.
    pub(crate) group: &'static str,
    pub(crate) heading: String,
    pub(crate) is_text: bool,
}

pub(crate) struct Row {
    pub(crate) kind: RowKind,
    pub(crate) cells: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RowKind {
    Plain,
    /// Someone else's figures.
    Quoted,
    /// A sum, or the first row of a new part: a rule goes above it.
    Ruled,
}

impl Document {
    /// The headline sections, or the others.
    pub(crate) fn part(&self, is_headline: bool) -> impl Iterator<Item = &Section> {
        self.sections.iter().filter(move |section| section.is_headline == is_headline)
    }
}

impl Column {
    pub(crate) fn text(heading: &str) -> Self {
        Self { group: "", heading: heading.to_owned(), is_text: true }
    }

    pub(crate) fn number(heading: &str) -> Self {
        Self::within("", heading)
    }

    pub(crate) fn within(group: &'static str, heading: &str) -> Self {
        Self { group, heading: heading.to_owned(), is_text: false }
    }
}

impl Section {
    pub(crate) fn new(title: impl Into<String>, table: Table) -> Self {
        let title = title.into();
        Self {
            id: links::anchor(&title),
            title,
            table,
            notes: Vec::new(),
            is_headline: false,
            links: Vec::new(),
        }
    }
}

impl Table {
    /// A table with one key column and only plain rows.
    pub(crate) fn of<const N: usize>(
        columns: [Column; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) -> Self {
        let rows = rows.into_iter().map(|cells| Row { kind: RowKind::Plain, cells: cells.into() });
        Self { columns: columns.into(), keys: 1, rows: rows.collect() }
    }

    /// The runs of columns under one group heading. A column with none is a run of its own.
    pub(crate) fn groups(&self) -> Vec<Range<usize>> {
        let runs = self.columns.chunk_by(|left, right| !left.group.is_empty() && left.group == right.group);
        runs.scan(0, |start, run| Some(std::mem::replace(start, *start + run.len())..*start)).collect()
    }

    pub(crate) fn has_groups(&self) -> bool {
        self.columns.iter().any(|column| !column.group.is_empty())
    }

    /// The width of each column in a fixed-width font, with room for the group headings.
    pub(crate) fn widths(&self) -> Vec<usize> {
        let widest = |(index, column): (usize, &Column)| {
            let cells = self.rows.iter().map(|row| &row.cells[index]).chain([&column.heading]);
            cells.map(|cell| visible(cell).width()).max().unwrap_or(0)
        };
        let mut widths: Vec<usize> = self.columns.iter().enumerate().map(widest).collect();
        for group in self.groups() {
            widths[group.start] +=
                self.columns[group.start].group.len().saturating_sub(span(&widths[group.clone()]));
        }
        widths
    }

    /// The table cut between groups into as few panels as keep within `width`.
    pub(crate) fn panels(&self, width: usize) -> Vec<Table> {
        let widths = self.widths();
        let room = |group: &Range<usize>| span(&widths[group.clone()]) + GROUP_GAP;
        let (keys, others): (Vec<_>, Vec<_>) =
            self.groups().into_iter().partition(|group| group.start < self.keys);
        let room_for_keys: usize = keys.iter().map(room).sum();
        let (mut panels, mut used): (Vec<Vec<usize>>, _) = (vec![(0..self.keys).collect()], room_for_keys);
        for group in others {
            if used > room_for_keys && used + room(&group) > width + GROUP_GAP {
                panels.push((0..self.keys).collect());
                used = room_for_keys;
            }
            used += room(&group);
            panels.last_mut().into_iter().for_each(|panel| panel.extend(group.clone()));
        }
        panels.iter().map(|columns| self.select(columns)).collect()
    }

    fn select(&self, columns: &[usize]) -> Table {
        let row = |row: &Row| Row {
            kind: row.kind,
            cells: columns.iter().map(|&i| row.cells[i].clone()).collect(),
        };
        Table {
            columns: columns.iter().map(|&index| self.columns[index].clone()).collect(),
            keys: self.keys,
            rows: self.rows.iter().map(row).collect(),
        }
    }
}

/// The spaces between groups. There is one between the columns of a group.
pub(crate) const GROUP_GAP: usize = 2;

pub(crate) fn span(widths: &[usize]) -> usize {
    widths.iter().sum::<usize>() + widths.len() - 1
}
