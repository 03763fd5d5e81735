//! Sparse Gaussian elimination. It pivots where that makes the fewest new entries, and stops where what
//! is left has become dense.

/// `x[to] −= factor·x[from]`. A solve is a list of these, and so has no branch to mispredict.
#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub(super) to: u32,
    pub(super) from: u32,
    pub(super) factor: f64,
}

/// Smaller entries are rounding noise, and are treated as the zeros that they should be.
pub(super) const NOISE: f64 = 1e-11;
/// A column with no larger entry depends on the others.
pub(super) const SMALLEST_PIVOT: f64 = 1e-6;
/// A pivot is at least this share of its column's largest entry.
const THRESHOLD: f64 = 0.1;
/// Lines with more entries than this share the last bucket.
const LONG: usize = 48;

/// The rows, or the columns, by their number of entries. A line stays in its old buckets until it is met.
#[derive(Default)]
struct Lines {
    counts: Vec<u32>,
    buckets: Vec<Vec<u32>>,
    first: usize,
}

impl Lines {
    fn reset(&mut self, lines: usize) {
        self.counts.clear();
        self.counts.resize(lines, 0);
        self.buckets.resize(LONG + 1, Vec::new());
        self.buckets.iter_mut().for_each(Vec::clear);
        self.first = LONG;
    }

    fn file(&mut self, line: usize) {
        let bucket = LONG.min(self.counts[line] as usize);
        if bucket > 0 {
            self.buckets[bucket].push(line as u32);
            self.first = self.first.min(bucket);
        }
    }

    fn shortest(&mut self) -> Option<usize> {
        while self.first <= LONG {
            match self.buckets[self.first].last().map(|&line| line as usize) {
                Some(line) if LONG.min(self.counts[line] as usize) == self.first => return Some(line),
                Some(_) => drop(self.buckets[self.first].pop()),
                None => self.first += 1,
            }
        }
        None
    }
}

#[derive(Default)]
pub(super) struct Elimination {
    /// The (row, value) entries that are left of each column.
    pub(super) columns: Vec<Vec<(u32, f64)>>,
    /// The columns that have had an entry in each row.
    rows: Vec<Vec<u32>>,
    by_column: Lines,
    by_row: Lines,
    /// For each row, its place in the column at hand, plus one.
    places: Vec<u32>,
    /// (row, column, value), in order.
    pub(super) pivots: Vec<(u32, u32, f64)>,
    pub(super) lower: Vec<Operation>,
    /// Here `from` is a column.
    pub(super) upper: Vec<Operation>,
    pub(super) work: usize,
}

impl Elimination {
    /// Returns how many columns there are.
    pub(super) fn run<'a>(&mut self, rows: usize, columns: impl Iterator<Item = &'a [(u32, f32)]>) -> usize {
        let count = self.load(rows, columns);
        while let Some(column) = self.by_column.shortest() {
            let (left, length) = (rows - self.pivots.len(), self.columns[column].len());
            if length > 3 && 5 * length > left {
                break;
            }
            match self.choose(column) {
                Some((row, column)) => self.pivot(row, column),
                None => self.retire(column),
            }
        }
        count
    }

    fn load<'a>(&mut self, rows: usize, columns: impl Iterator<Item = &'a [(u32, f32)]>) -> usize {
        self.rows.resize(self.rows.len().max(rows), Vec::new());
        self.rows[..rows].iter_mut().for_each(Vec::clear);
        self.places.resize(rows, 0);
        self.by_row.reset(rows);
        let mut count = 0;
        for entries in columns {
            if count == self.columns.len() {
                self.columns.push(Vec::with_capacity(8));
            }
            self.columns[count].clear();
            for &(row, value) in entries {
                self.columns[count].push((row, value.into()));
                self.rows[row as usize].push(count as u32);
                self.by_row.counts[row as usize] += 1;
            }
            count += 1;
        }
        self.by_column.reset(count);
        for column in (0..count).rev() {
            self.by_column.counts[column] = self.columns[column].len() as u32;
            self.by_column.file(column);
        }
        (0..rows).for_each(|row| self.by_row.file(row));
        self.pivots.clear();
        self.lower.clear();
        self.upper.clear();
        self.work = 40 * (rows + count);
        count
    }

    fn least_pivot(&self, column: usize) -> f64 {
        self.columns[column].iter().fold(SMALLEST_PIVOT, |least, entry| least.max(THRESHOLD * entry.1.abs()))
    }

    /// The cheaper of the best pivots in `column` and in the shortest row.
    fn choose(&mut self, column: usize) -> Option<(usize, usize)> {
        let least = self.least_pivot(column);
        let stable = self.columns[column].iter().filter(|entry| entry.1.abs() >= least);
        let row = stable.map(|entry| entry.0 as usize).min_by_key(|&row| self.by_row.counts[row])?;
        let fill = (self.by_row.counts[row] as usize - 1) * (self.columns[column].len() - 1);
        let mut best = (fill, (row, column));
        if let Some(row) = (fill > 0).then(|| self.by_row.shortest()).flatten() {
            for column in self.rows[row].iter().map(|&column| column as usize) {
                let entries = &self.columns[column];
                let fill = (self.by_row.counts[row] as usize - 1) * entries.len().saturating_sub(1);
                let entry = || entries.iter().find(|entry| entry.0 as usize == row);
                if fill < best.0 && entry().is_some_and(|entry| entry.1.abs() >= self.least_pivot(column)) {
                    best = (fill, (row, column));
                }
            }
        }
        Some(best.1)
    }

    /// Takes a column out of the matrix.
    fn retire(&mut self, column: usize) {
        for &(row, _) in &self.columns[column] {
            self.by_row.counts[row as usize] -= 1;
            self.by_row.file(row as usize);
        }
        self.columns[column].clear();
        self.by_column.counts[column] = 0;
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let take = |entries: &mut Vec<(u32, f64)>| {
            let place = entries.iter().position(|entry| entry.0 as usize == row)?;
            Some(entries.swap_remove(place).1)
        };
        let mut below = std::mem::take(&mut self.columns[column]);
        let pivot = take(&mut below).expect("the pivot is in its column");
        self.pivots.push((row as u32, column as u32, pivot));
        self.lower.extend(below.iter().map(|&(to, value)| Operation {
            to,
            from: row as u32,
            factor: value / pivot,
        }));
        for index in 0..self.rows[row].len() {
            let other = self.rows[row][index];
            let Some(value) = take(&mut self.columns[other as usize]) else { continue };
            if value.abs() > NOISE {
                self.upper.push(Operation { to: row as u32, from: other, factor: value / pivot });
                self.subtract(other as usize, &below, value / pivot);
            }
            self.by_column.counts[other as usize] = self.columns[other as usize].len() as u32;
            self.by_column.file(other as usize);
            self.work += 20 + 3 * (below.len() + self.columns[other as usize].len());
        }
        self.by_row.counts[row] = 0;
        self.columns[column] = below;
        self.retire(column);
    }

    fn subtract(&mut self, column: usize, other: &[(u32, f64)], factor: f64) {
        if other.is_empty() {
            return;
        }
        let entries = &mut self.columns[column];
        entries.iter().zip(1..).for_each(|(entry, place)| self.places[entry.0 as usize] = place);
        for &(row, value) in other {
            match self.places[row as usize].checked_sub(1) {
                Some(place) => entries[place as usize].1 -= factor * value,
                None => {
                    entries.push((row, -factor * value));
                    self.rows[row as usize].push(column as u32);
                    self.by_row.counts[row as usize] += 1;
                }
            }
        }
        entries.iter().for_each(|entry| self.places[entry.0 as usize] = 0);
    }
}
