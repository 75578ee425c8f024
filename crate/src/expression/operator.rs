//! The operators with two operands, and what they give for two values.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Implies,
    /// Of two integers, or of two conditions.
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    /// Rounds down. Its divisor, like that of a remainder, is a constant other than 0.
    Divide,
    /// Has the sign of the divisor.
    Remainder,
    Min,
    Max,
}

impl Operator {
    /// Conditions are 0 and 1. The result must fit 64 bits.
    #[inline(always)]
    pub fn apply(self, left: i64, right: i64) -> i64 {
        match self {
            Operator::Implies => i64::from(left == 0 || right != 0),
            Operator::Equal => i64::from(left == right),
            Operator::Unequal => i64::from(left != right),
            Operator::Less => i64::from(left < right),
            Operator::AtMost => i64::from(left <= right),
            Operator::Greater => i64::from(left > right),
            Operator::AtLeast => i64::from(left >= right),
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide => quotient(left, right),
            Operator::Remainder => left.wrapping_sub(quotient(left, right).wrapping_mul(right)),
            Operator::Min => left.min(right),
            Operator::Max => left.max(right),
        }
    }

    /// `None` if the result does not fit 64 bits. The least such value has no negative, so it counts as too large.
    pub fn checked_apply(self, left: i64, right: i64) -> Option<i64> {
        let value = match self {
            Operator::Add => left.checked_add(right)?,
            Operator::Subtract => left.checked_sub(right)?,
            Operator::Multiply => left.checked_mul(right)?,
            _ => self.apply(left, right),
        };
        (value != i64::MIN).then_some(value)
    }

    pub fn gives_condition(self) -> bool {
        self == Operator::Implies || self.opposite().is_some()
    }

    /// For a comparison, the one that holds exactly where it fails.
    pub fn opposite(self) -> Option<Operator> {
        match self {
            Operator::Equal => Some(Operator::Unequal),
            Operator::Unequal => Some(Operator::Equal),
            Operator::Less => Some(Operator::AtLeast),
            Operator::AtLeast => Some(Operator::Less),
            Operator::Greater => Some(Operator::AtMost),
            Operator::AtMost => Some(Operator::Greater),
            _ => None,
        }
    }
}

/// Rounded down. Rust rounds towards 0, which is one too high for a negative quotient that is not whole.
#[inline(always)]
fn quotient(dividend: i64, divisor: i64) -> i64 {
    let is_rounded_up = dividend % divisor != 0 && (dividend < 0) != (divisor < 0);
    dividend / divisor - i64::from(is_rounded_up)
}
