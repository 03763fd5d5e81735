//! A sparse matrix that grows by columns and is read both ways.

#[derive(Default)]
pub(super) struct Matrix {
    starts: Vec<usize>,
    /// (row, coefficient), column after column.
    entries: Vec<(u32, f32)>,
    /// (column, coefficient) for each of the first `height`. The others only keep their room.
    rows: Vec<Vec<(u32, f32)>>,
    height: usize,
}

impl Matrix {
    /// Leaves it with no columns and so many rows.
    pub(super) fn reset(&mut self, rows: usize) {
        self.starts.clear();
        self.starts.push(0);
        self.entries.clear();
        self.rows.iter_mut().for_each(Vec::clear);
        self.rows.resize_with(rows.max(self.rows.len()), || Vec::with_capacity(32));
        self.height = rows;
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
        self.height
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
        let (starts, entries) = (self.starts.clone(), self.entries.clone());
        self.reset(self.height);
        for (span, _) in starts.windows(2).zip(keep).filter(|(_, keep)| **keep) {
            self.push(entries[span[0]..span[1]].iter().copied());
        }
    }
}
