//! Counts that are exact at any size.

use std::fmt::{self, Display, Formatter};

/// A number of states or transitions, exact at any size. It serialises as a string of digits.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Count(String);

impl Count {
    #[cfg(feature = "symbolic")]
    pub(crate) fn of_digits(digits: String) -> Self {
        Count(digits)
    }

    /// The number, or `usize::MAX` if it is larger.
    pub fn saturated(&self) -> usize {
        self.0.parse().unwrap_or(usize::MAX)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0 == "0"
    }
}

impl Default for Count {
    fn default() -> Self {
        0.into()
    }
}

impl From<usize> for Count {
    fn from(count: usize) -> Self {
        Count(count.to_string())
    }
}

impl Display for Count {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}
