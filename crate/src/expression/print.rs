//! An expression as `.tdes` text, and how tightly its operators bind, which the parser shares.

use super::{EventId, Expr, Operator, Term, VariableId};
use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

/// How tightly an operator binds, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Level {
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Operand,
}

impl Level {
    pub fn tighter(self) -> Level {
        match self {
            Level::Implies => Level::Or,
            Level::Or => Level::And,
            Level::And => Level::Not,
            Level::Not => Level::Comparison,
            Level::Comparison => Level::Sum,
            Level::Sum => Level::Product,
            Level::Product => Level::Sign,
            Level::Sign | Level::Operand => Level::Operand,
        }
    }
}

/// An operator that stands between its two operands.
pub(crate) struct Infix {
    pub sign: &'static str,
    pub operator: Operator,
    pub level: Level,
}

pub(crate) static INFIXES: [Infix; 12] = [
    Infix { sign: "implies", operator: Operator::Implies, level: Level::Implies },
    Infix { sign: "=", operator: Operator::Equal, level: Level::Comparison },
    Infix { sign: "!=", operator: Operator::Unequal, level: Level::Comparison },
    Infix { sign: "<", operator: Operator::Less, level: Level::Comparison },
    Infix { sign: "<=", operator: Operator::AtMost, level: Level::Comparison },
    Infix { sign: ">", operator: Operator::Greater, level: Level::Comparison },
    Infix { sign: ">=", operator: Operator::AtLeast, level: Level::Comparison },
    Infix { sign: "+", operator: Operator::Add, level: Level::Sum },
    Infix { sign: "-", operator: Operator::Subtract, level: Level::Sum },
    Infix { sign: "*", operator: Operator::Multiply, level: Level::Product },
    Infix { sign: "/", operator: Operator::Divide, level: Level::Product },
    Infix { sign: "%", operator: Operator::Remainder, level: Level::Product },
];

/// `None` for `min` and `max`.
fn infix(operator: Operator) -> Option<&'static Infix> {
    INFIXES.iter().find(|infix| infix.operator == operator)
}

/// The names of what a term refers to, each as an expression must write it.
pub(crate) trait Names {
    fn variable(&self, variable: VariableId) -> Cow<'_, str>;
    fn block(&self, block: usize) -> Cow<'_, str>;
    fn state(&self, block: usize, state: usize) -> Cow<'_, str>;
    fn event(&self, event: EventId) -> Cow<'_, str>;
    /// Of a `let` or a constant.
    fn definition<'n>(&self, name: &'n str) -> Cow<'n, str>;
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Parentheses {
    /// No more than it takes to read the text back the same.
    Fewest,
    /// Also where a reader would have to recall the rules: around `and` within `or`, a product or a sign within a
    /// product, `implies` within `implies`, and an `if` that is not in the last branch of another.
    Helpful,
}

/// Displays a term.
pub(crate) struct Printed<'a> {
    pub term: &'a Term,
    pub names: &'a dyn Names,
    pub parentheses: Parentheses,
}

impl Display for Printed<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let is_helpful = self.parentheses == Parentheses::Helpful;
        Printer { out, names: self.names, is_helpful }.bare(self.term)
    }
}

/// Whether a sum is written with `+` and `-`. Two integers would be read back as a binary term, and only `sum(…)`
/// takes conditions.
fn is_chain(parts: &[Expr]) -> bool {
    parts.len() > 2 && !parts.iter().any(|part| part.is_condition())
}

fn level(term: &Term) -> Level {
    match term {
        Term::If(..) => Level::Implies,
        Term::Any(_) => Level::Or,
        Term::All(_) => Level::And,
        Term::Not(_) => Level::Not,
        Term::Is(..) => Level::Comparison,
        Term::Sum(parts) if is_chain(parts) => Level::Sum,
        Term::Binary(operator, ..) => infix(*operator).map_or(Level::Operand, |infix| infix.level),
        Term::Negate(_) | Term::Number(..0) => Level::Sign,
        _ => Level::Operand,
    }
}

struct Printer<'a, 'f> {
    out: &'a mut Formatter<'f>,
    names: &'a dyn Names,
    is_helpful: bool,
}

impl Printer<'_, '_> {
    /// In parentheses if it binds more loosely than `loosest`.
    fn operand(&mut self, term: &Term, loosest: Level) -> fmt::Result {
        if level(term) >= loosest {
            return self.bare(term);
        }
        self.out.write_str("(")?;
        self.bare(term)?;
        self.out.write_str(")")
    }

    /// Writes some words, and an operand after them.
    fn after(&mut self, words: &str, term: &Term, loosest: Level) -> fmt::Result {
        self.out.write_str(words)?;
        self.operand(term, loosest)
    }

    /// With no parentheses around it.
    fn bare(&mut self, term: &Term) -> fmt::Result {
        match term {
            Term::Number(number) => write!(self.out, "{number}"),
            Term::Truth(truth) => write!(self.out, "{truth}"),
            Term::Variable(variable) => self.out.write_str(&self.names.variable(*variable)),
            Term::Is(block, state) => self.location(*block, "is", *state),
            Term::Elapsed(event) => write!(self.out, "elapsed({})", self.names.event(*event)),
            Term::Named(name, _) => self.out.write_str(&self.names.definition(name)),
            Term::Not(inner) => match **inner {
                Term::Is(block, state) => self.location(block, "is not", state),
                _ => self.after("not ", inner, Level::Sum),
            },
            Term::Negate(inner) => self.after("-", inner, Level::Operand),
            Term::All(parts) if parts.is_empty() => self.out.write_str("true"),
            Term::All(_) => self.list(term, " and ", Level::Not),
            Term::Any(parts) if parts.is_empty() => self.out.write_str("false"),
            Term::Any(_) if self.is_helpful => self.list(term, " or ", Level::Not),
            Term::Any(_) => self.list(term, " or ", Level::And),
            Term::Sum(parts) if parts.is_empty() => self.out.write_str("0"),
            Term::Sum(parts) if is_chain(parts) => self.chain(parts),
            Term::Sum(_) => self.call("sum", term),
            Term::Binary(operator, left, right) => match infix(*operator) {
                Some(infix) => self.binary(infix, left, right),
                None if *operator == Operator::Min => self.call("min", term),
                None => self.call("max", term),
            },
            Term::If(test, yes, no) => {
                self.within_if("if ", test)?;
                self.within_if(" then ", yes)?;
                self.after(" else ", no, Level::Implies)
            }
        }
    }

    fn location(&mut self, block: usize, verb: &str, state: u32) -> fmt::Result {
        write!(self.out, "{} {verb} {}", self.names.block(block), self.names.state(block, state as usize))
    }

    /// The operands of a term, with the joint between them.
    fn list(&mut self, term: &Term, joint: &str, loosest: Level) -> fmt::Result {
        let mut before = "";
        for operand in term.operands() {
            self.after(before, operand, loosest)?;
            before = joint;
        }
        Ok(())
    }

    fn call(&mut self, function: &str, term: &Term) -> fmt::Result {
        write!(self.out, "{function}(")?;
        self.list(term, ", ", Level::Implies)?;
        self.out.write_str(")")
    }

    fn chain(&mut self, parts: &[Expr]) -> fmt::Result {
        self.operand(&parts[0], Level::Product)?;
        for part in &parts[1..] {
            match &**part {
                Term::Negate(inner) => self.after(" - ", inner, Level::Product)?,
                Term::Number(number @ ..0) => write!(self.out, " - {}", number.unsigned_abs())?,
                _ => self.after(" + ", part, Level::Product)?,
            }
        }
        Ok(())
    }

    fn binary(&mut self, infix: &Infix, left: &Term, right: &Term) -> fmt::Result {
        // Products group to the left, and `implies` to the right.
        self.side(left, infix.level, infix.level == Level::Product)?;
        write!(self.out, " {} ", infix.sign)?;
        self.side(right, infix.level, infix.level == Level::Implies)
    }

    /// An operand of an infix operator of this level. `groups_here` if a run of such operators groups on its side.
    fn side(&mut self, term: &Term, level: Level, groups_here: bool) -> fmt::Result {
        let loosest = match term {
            Term::Negate(_) if self.is_helpful && level == Level::Product => Level::Operand,
            _ if groups_here && !self.is_helpful => level,
            _ => level.tighter(),
        };
        self.operand(term, loosest)
    }

    /// The test or the first branch of an `if`, after its word.
    fn within_if(&mut self, word: &str, term: &Term) -> fmt::Result {
        let is_enclosed = self.is_helpful && matches!(term, Term::If(..));
        self.after(word, term, if is_enclosed { Level::Operand } else { Level::Implies })
    }
}
