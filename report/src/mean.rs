//! A mean that can be merged with another.

use std::ops::AddAssign;

use serde::{Serialize, Serializer};

/// In JSON it is the mean itself, or null.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mean {
    /// The values' sum.
    pub sum: f64,
    /// Their number.
    pub count: u64,
}

impl Mean {
    /// `None` with no values.
    pub fn value(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }
}

impl AddAssign for Mean {
    fn add_assign(&mut self, other: Self) {
        *self = Self { sum: self.sum + other.sum, count: self.count + other.count };
    }
}

impl Extend<f64> for Mean {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, values: I) {
        values.into_iter().for_each(|sum| *self += Self { sum, count: 1 });
    }
}

impl FromIterator<f64> for Mean {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut mean = Self::default();
        mean.extend(values);
        mean
    }
}

impl Serialize for Mean {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value().serialize(serializer)
    }
}
