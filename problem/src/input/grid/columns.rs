//! Finds a table's columns of times, names, quantities, groups and machines.

use super::header_row::Start;
use super::rows::Row;
use crate::input::error::{Cause, Fault, quoted};
use crate::input::value::duration::is_duration;
use crate::input::value::{is_time, number, size};
use crate::input::{Options, Quantities, headings};

/// Where a table's parts are.
pub(crate) struct Layout {
    pub(crate) width: usize,
    pub(crate) time: usize,
    pub(crate) name: Option<usize>,
    pub(crate) quantity: Option<usize>,
    pub(crate) group: Option<usize>,
    pub(crate) machine: Option<usize>,
    /// Whether the times' column was taken with no heading or flag that names it.
    pub(crate) is_inferred: bool,
}

impl Layout {
    pub(crate) fn used(&self) -> impl Iterator<Item = usize> {
        [Some(self.time), self.name, self.quantity, self.group, self.machine].into_iter().flatten()
    }
}

/// The sampled rows, by column.
struct Columns<'a> {
    header: Option<&'a Row<'a>>,
    jobs: Vec<&'a Row<'a>>,
    width: usize,
}

pub(crate) fn layout(sample: &[Row], start: Start, options: &Options) -> Result<Layout, Fault> {
    let header = start.header.map(|index| &sample[index]);
    let jobs: Vec<&Row> = sample[start.first_job..].iter().filter(|row| !row.is_plainly_comment()).collect();
    let first_row = header.or(jobs.first().copied()).ok_or(Cause::NoTimes)?;
    let (columns, line) = (Columns { header, jobs, width: first_row.cells.len() }, first_row.line);

    let chosen = |flag, wanted: &Option<String>| {
        wanted.as_ref().map(|wanted| columns.chosen(flag, wanted).map_err(|cause| cause.at(line))).transpose()
    };
    let name = chosen("--name-column", &options.name_column)?;
    let group = chosen("--group-column", &options.group_column)?;
    let machine = chosen("--machine-column", &options.machine_column)?;
    let named_quantity = match &options.quantities {
        Quantities::Column(wanted) => {
            Some(columns.chosen("--quantity-column", wanted).map_err(|cause| cause.at(line))?)
        }
        _ => None,
    };
    let headed = columns.those(|column| headings::is_of_times(columns.heading(column)));
    let time = match (chosen("--column", &options.column)?, headed.as_slice()) {
        (Some(column), _) | (None, &[column]) => column,
        (None, []) => columns.infer_times([name, named_quantity, group, machine], line)?,
        (None, several) => return Err(columns.unclear(several).at(line)),
    };
    let is_inferred = options.column.is_none() && headed.is_empty();
    let quantity = match options.quantities {
        Quantities::ByHeading => columns.infer_quantities(time, name).map_err(|cause| cause.at(line))?,
        _ if named_quantity == Some(time) => {
            return Err(Cause::Layout("--quantity-column names the column of the times".to_owned()).at(line));
        }
        _ => named_quantity,
    };
    let name = name.or_else(|| columns.infer_names([Some(time), quantity, group, machine]));
    Ok(Layout { width: columns.width, time, name, quantity, group, machine, is_inferred })
}

impl Columns<'_> {
    fn heading(&self, column: usize) -> &str {
        self.header.map_or("", |row| row.cell(column).trim_start_matches("# "))
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.jobs.iter().map(move |row| row.cell(column))
    }

    fn those(&self, test: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.width).filter(|&column| test(column)).collect()
    }

    fn is_mostly(&self, column: usize, test: fn(&str) -> bool) -> bool {
        2 * self.cells(column).filter(|cell| test(cell)).count() >= self.jobs.len().max(1)
    }

    fn name_rank(&self, column: usize) -> Option<usize> {
        self.header.and_then(|_| headings::name_rank(self.heading(column)))
    }

    /// The column's numbers, if all are whole. A total's row has none.
    fn counts(&self, column: usize) -> Option<Vec<usize>> {
        self.cells(column).filter(|cell| is_time(cell)).map(number::count).collect()
    }

    /// 1, 2, 3 or 0, 1, 2; or a longer run from anywhere, up or down.
    fn counts_the_rows(&self, column: usize) -> bool {
        self.counts(column).is_some_and(|counts| {
            let is_run =
                |step: isize| counts.windows(2).all(|pair| pair[0].checked_add_signed(step) == Some(pair[1]));
            matches!(counts[..], [0 | 1, _, ..]) && is_run(1)
                || counts.len() >= 5 && (is_run(1) || is_run(-1))
        })
    }

    /// Row numbers with gaps, or out of order.
    fn may_be_ids(&self, column: usize) -> bool {
        self.counts(column).is_some_and(|mut counts| {
            let rises = counts.is_sorted_by(|left, right| left < right);
            counts.sort_unstable();
            counts.len() >= 2 && (rises || counts.windows(2).all(|pair| pair[1] - pair[0] == 1))
        })
    }

    fn chosen(&self, flag: &'static str, wanted: &str) -> Result<usize, Cause> {
        let by_number = wanted.parse::<usize>().ok().filter(|number| (1..=self.width).contains(number));
        match (self.those(|column| headings::are_same(self.heading(column), wanted)).as_slice(), by_number) {
            (&[column], _) => Ok(column),
            (_, Some(number)) => Ok(number - 1),
            ([], None) => Err(Cause::NoSuchColumn {
                flag,
                wanted: quoted(wanted),
                columns: self.listed(&self.those(|_| true)),
            }),
            (several, None) => Err(self.unclear(several)),
        }
    }

    /// The only column that can be the times, of those not `taken`. `line` is where the table starts.
    fn infer_times(&self, taken: [Option<usize>; 4], line: usize) -> Result<usize, Fault> {
        let is_of_moments =
            |column| self.is_mostly(column, is_duration) && headings::is_of_moments(self.heading(column));
        let timed = self.those(|column| {
            self.is_mostly(column, is_time) && !taken.contains(&Some(column)) && !is_of_moments(column)
        });
        let possible = self
            .those(|column| timed.contains(&column) && (self.width == 1 || !self.counts_the_rows(column)));
        let mut unnamed = self.those(|column| possible.contains(&column) && self.name_rank(column).is_none());
        let measures =
            self.those(|column| possible.contains(&column) && headings::is_of_measures(self.heading(column)));
        // Alone, a column headed `demand` is the times. Beside one headed `size`, it is not.
        if !measures.is_empty() {
            unnamed.retain(|&column| !headings::is_of_quantities(self.heading(column)));
        }
        let likely = self
            .those(|column| possible.contains(&column) && headings::is_likely_of_times(self.heading(column)));
        // Two columns of bare numbers may be a list with two a line.
        let may_be_list = self.header.is_none()
            && self.width > 1
            && (0..self.width).all(|column| self.is_mostly(column, number::is_number));
        let inferred = match (likely.as_slice(), unnamed.as_slice()) {
            (&[column], _) if self.is_mostly(column, is_duration) || unnamed.len() == 1 => return Ok(column),
            (&[column], _) if !headings::are_same(self.heading(column), "length") => return Ok(column),
            ([], _)
                if let [column] = measures[..]
                    && self.is_mostly(column, size::is_size) =>
            {
                return Ok(column);
            }
            (_, &[column]) if !may_be_list => Some(column),
            _ => None,
        };

        // Where the real column cannot be read, no other may stand in for it.
        let is_doubtful = inferred.map_or(unnamed.is_empty(), |column| self.may_be_ids(column));
        let unreadable = self.those(|column| {
            is_doubtful
                && self.is_mostly(column, number::is_amount)
                && !timed.contains(&column)
                && !taken.contains(&Some(column))
                && !is_of_moments(column)
        });
        if let Some(&column) = unreadable.first()
            && let Some(row) = self.jobs.iter().find(|row| !is_time(row.cell(column)))
        {
            let alternative = inferred.map(|column| self.listed(&[column]));
            return Err(Cause::UnreadableColumn {
                cause: Box::new(Cause::no_time(row.cell(column))),
                alternative,
            }
            .at(row.line));
        }
        match (inferred, possible.as_slice(), timed.as_slice()) {
            (Some(column), ..) => Ok(column),
            (_, _, []) => Err(Cause::NoTimes.into()),
            (_, [], &[first, ..]) => Err(Cause::OnlyRowNumbers(self.listed(&[first])).at(line)),
            _ if self.jobs.len() == 1 && possible.len() > 2 && !may_be_list => {
                Err(Cause::JobsInOneRow.at(self.jobs[0].line))
            }
            _ => {
                let may_be_list = may_be_list && possible.len() == timed.len();
                Err(Cause::UnclearColumn { columns: self.listed(&possible), may_be_list }.at(line))
            }
        }
    }

    /// A row's total time already counts its copies.
    fn infer_quantities(&self, time: usize, name: Option<usize>) -> Result<Option<usize>, Cause> {
        let headed = self.those(|column| {
            headings::is_of_quantities(self.heading(column))
                && ![Some(time), name].contains(&Some(column))
                && self.cells(column).any(number::is_number)
                && !headings::key(self.heading(time)).starts_with("total")
        });
        if headed.len() > 1 {
            Err(Cause::UnclearQuantities(self.listed(&headed)))
        } else {
            Ok(headed.first().copied())
        }
    }

    fn infer_names(&self, taken: [Option<usize>; 4]) -> Option<usize> {
        let others = self
            .those(|column| !taken.contains(&Some(column)) && !self.cells(column).all(number::is_missing));
        let by_heading = others.iter().filter_map(|&column| Some((self.name_rank(column)?, column))).min();
        let mut texts = Vec::from_iter(
            others.iter().copied().filter(|&column| !self.is_mostly(column, number::is_number)),
        );
        let is_like_a_rule = |&column: &usize| headings::is_like_a_rule(self.heading(column));
        if !texts.iter().all(is_like_a_rule) {
            texts.retain(|column| !is_like_a_rule(column));
        }
        let varies = |&column: &usize| self.cells(column).any(|cell| cell != self.jobs[0].cell(column));
        let by_content = texts.iter().copied().find(varies).or(texts.first().copied());
        match by_heading {
            // A column with no heading is a data frame's row numbers: real names are better.
            Some((_, column)) if headings::key(self.heading(column)).is_empty() => {
                by_content.or(Some(column))
            }
            Some((_, column)) => Some(column),
            None => by_content,
        }
    }

    fn unclear(&self, columns: &[usize]) -> Cause {
        Cause::UnclearColumn { columns: self.listed(columns), may_be_list: false }
    }

    /// The columns as `--column` takes them: by heading, unless that is missing, long or shared.
    fn listed(&self, columns: &[usize]) -> String {
        let label = |&column: &usize| {
            let heading = self.heading(column);
            let is_own = self.those(|other| headings::are_same(self.heading(other), heading)).len() == 1;
            if is_own && (1..=40).contains(&heading.len()) {
                quoted(heading).to_string()
            } else {
                (column + 1).to_string()
            }
        };
        columns.iter().take(20).map(label).collect::<Vec<_>>().join(", ")
    }
}
