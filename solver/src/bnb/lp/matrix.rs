//! A sparse matrix that grows by columns and is read both ways.

pub(super) struct Matrix {
    starts: Vec<usize>,
    /// (row, coefficient), column after column.
    entries: Vec<(u32, f32)>,
    /// (column, coefficient) for each row.
    rows: Vec<Vec<(u32, f32)>>,
}

impl Matrix {
    pub(super) fn new(rows: usize) -> Self {
        Self {
            starts: vec![0],
            entries: Vec::new(),
            rows: (0..rows).map(|_| Vec::with_capacity(32)).collect(),
        }
    }

    pub(super) fn push(&mut self, entries: impl Iterator<Item = (u32, f32)>) {
        let column = self.starts.len() as u32 - 1;
        for (row, coefficient) in entries {
            self.entries.push((row, coefficient));
            self.rows[row as usize].push((column, coefficient));
        }
        self.starts.push(self.entries.len());
    }

    pub(super) fn rows(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn column(&self, column: usize) -> &[(u32, f32)] {
        &self.entries[self.starts[column]..self.starts[column + 1]]
    }

    /// Sets `out` to the dot product of each column with `vector`, and returns the work done.
    pub(super) fn columns_times(&self, vector: &[f64], out: &mut Vec<f64>) -> usize {
        out.clear();
        out.resize(self.starts.len() - 1, 0.0);
        let mut work = out.len() / 4;
        for (row, &factor) in self.rows.iter().zip(vector).filter(|(_, factor)| factor.abs() > 1e-12) {
            for &(column, coefficient) in row {
                out[column as usize] += factor * f64::from(coefficient);
            }
            work += row.len();
        }
        work
    }

    /// Keeps the columns marked in `keep`, numbering them anew.
    pub(super) fn retain(&mut self, keep: &[bool]) {
        let (starts, entries) =
            (std::mem::replace(&mut self.starts, vec![0]), std::mem::take(&mut self.entries));
        self.rows.iter_mut().for_each(Vec::clear);
        for (span, _) in starts.windows(2).zip(keep).filter(|(_, keep)| **keep) {
            self.push(entries[span[0]..span[1]].iter().copied());
        }
    }
}
