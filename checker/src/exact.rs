//! Arithmetic that gives the exact result or refuses the step.
//!
//! The crate's lints forbid the plain operators and every lossy cast. A saturating operation is used only
//! for amounts of work, and where its result is clamped anyway. It is never right for a bound: one that is
//! cut down to fit can close a case that is not empty.

use crate::Reason;

/// A result that does not fit its type, or a division by zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overflow;

impl From<Overflow> for Reason {
    fn from(_: Overflow) -> Self {
        Self::Overflow
    }
}

pub(crate) trait Exact: Copy + Default {
    fn plus(self, other: Self) -> Result<Self, Overflow>;
    fn minus(self, other: Self) -> Result<Self, Overflow>;
    fn times(self, other: Self) -> Result<Self, Overflow>;
    /// The quotient by a positive number, rounded down.
    fn over(self, other: Self) -> Result<Self, Overflow>;

    /// The same number in another type.
    fn to<T: TryFrom<Self>>(self) -> Result<T, Overflow> {
        T::try_from(self).map_err(|_| Overflow)
    }
}

macro_rules! exact {
    ($($integer:ty),*) => {$(
        impl Exact for $integer {
            fn plus(self, other: Self) -> Result<Self, Overflow> {
                self.checked_add(other).ok_or(Overflow)
            }
            fn minus(self, other: Self) -> Result<Self, Overflow> {
                self.checked_sub(other).ok_or(Overflow)
            }
            fn times(self, other: Self) -> Result<Self, Overflow> {
                self.checked_mul(other).ok_or(Overflow)
            }
            fn over(self, other: Self) -> Result<Self, Overflow> {
                self.checked_div_euclid(other).ok_or(Overflow)
            }
        }
    )*};
}
exact!(u8, u16, u32, usize, u64, i64, u128, i128);

/// The sum of terms that may have overflowed themselves.
pub(crate) fn total<T: Exact>(terms: impl IntoIterator<Item = Result<T, Overflow>>) -> Result<T, Overflow> {
    terms.into_iter().try_fold(T::default(), |sum, term| sum.plus(term?))
}

/// The product of two 64-bit numbers, which always fits.
pub(crate) fn wide_product(left: u64, right: u64) -> u128 {
    u128::from(left).strict_mul(right.into())
}
