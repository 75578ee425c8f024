//! Resolves the type of a variable.

use super::limits::{MOST_DEPTH, too_many};
use super::scopes::Meaning;
use super::syntax::{Formula, Name, Type};
use super::system::Sort;
use super::values::Resolver;
use crate::expression::Range;
use crate::formats::{Fault, Reading, excerpt, fault};
use crate::model::MAX_BOUND;

fn refusal(variable: Name, problem: &str) -> Fault {
    fault(variable.line, format!("{} {problem}", excerpt(variable.text)))
}

impl<'a> Resolver<'_, 'a> {
    /// What a variable of this type holds, and its range.
    pub fn domain(
        &mut self,
        variable: Name,
        mut data_type: &'a Type<'a>,
        mut scope: usize,
    ) -> Reading<(Sort, Range)> {
        // Each turn follows the name of a type to its definition. So long a chain is taken for a circle.
        for _ in 0..MOST_DEPTH {
            let name = match data_type {
                Type::Bool => return Ok((Sort::Bool, Range::CONDITION)),
                Type::Int(Some(ends)) => return Ok((Sort::Int, self.integer_range(variable, ends, scope)?)),
                Type::Int(None) => {
                    return Err(refusal(
                        variable,
                        "is an integer with no range; give it one, as in `int[0..9]`",
                    ));
                }
                Type::Named(name) => *name,
            };
            match self.scopes.find(name, scope)? {
                Meaning::Enumeration { first, count } => {
                    return Ok((Sort::Enumeration(first), Range::new(0, count as i64 - 1)));
                }
                Meaning::Type { definition, scope: its_scope } => {
                    data_type = definition;
                    scope = its_scope;
                }
                _ => return Err(fault(name.line, format!("{} is not a type", excerpt(name.text)))),
            }
        }
        Err(refusal(variable, "has a type that is defined by itself"))
    }

    fn integer_range(
        &mut self,
        variable: Name,
        [least, most]: &[Formula; 2],
        scope: usize,
    ) -> Reading<Range> {
        let least = self.integer(least, scope)?;
        let most = self.integer(most, scope)?;
        let (Some(least), Some(most)) = (least.constant(), most.constant()) else {
            return Err(refusal(variable, "has a range that is not constant"));
        };
        if least > most {
            return Err(refusal(variable, "has an empty range"));
        }
        if most.max(-least) > MAX_BOUND.into() {
            return Err(too_many(variable.line, MAX_BOUND as usize, "as an end of a range"));
        }
        Ok(Range::new(least, most))
    }
}
