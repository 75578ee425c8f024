//! Prints formulas, statements and comments in either language.

use super::code::{Arm, Array, Place, Statement, is_infix};
use super::names::Cell;
use crate::expression::{Expr, Operator, Term};

const WIDTH: usize = 110;
const LONGEST_COMMENT: usize = 200;
const INDENT: &str = "    ";
/// How much further the later lines of a long statement are indented.
const HANGING: usize = 2;
/// Marks where a line may break. It becomes a space where the line does not.
const BREAK: char = '\t';

/// What the languages write differently.
pub(super) struct Spelling {
    pub comment_start: &'static str,
    pub comment_end: &'static str,
    pub truth: &'static str,
    pub falsehood: &'static str,
    pub not: &'static str,
    pub and: &'static str,
    pub or: &'static str,
    pub equal: &'static str,
    pub unequal: &'static str,
    pub remainder: &'static str,
    pub assign: &'static str,
    /// Before the first condition.
    pub first_arm: &'static str,
    /// Before each further one.
    pub later_arm: &'static str,
    /// After any.
    pub then: &'static str,
    pub otherwise: &'static str,
    pub end: &'static str,
}

pub(super) struct Syntax<'a> {
    pub spelling: Spelling,
    /// What the named constants begin with.
    pub prefix: String,
    pub cells: &'a [Cell],
}

impl Syntax<'_> {
    /// Whatever could end the comment, nest another, or be taken for a pragma or a trigraph is given by its number.
    pub fn comment(&self, text: &str) -> String {
        let mut safe = String::new();
        for c in text.chars().take(LONGEST_COMMENT) {
            let is_printable = c.is_alphanumeric() || c == ' ' || c.is_ascii_graphic();
            let is_special = matches!(c, '*' | '{' | '}' | '\\');
            let is_trigraph = c == '?' && safe.ends_with('?');
            if is_printable && !is_special && !is_trigraph {
                safe.push(c);
            } else {
                safe += &format!("<U+{:04X}>", c as u32);
            }
        }
        format!("{} {safe} {}", self.spelling.comment_start, self.spelling.comment_end)
    }

    pub fn comments(&self, lines: &[String]) -> String {
        lines.iter().map(|line| self.comment(line) + "\n").collect()
    }

    pub fn statements(&self, body: &[Statement], depth: usize) -> String {
        body.iter().map(|statement| self.statement(statement, depth)).collect()
    }

    fn statement(&self, statement: &Statement, depth: usize) -> String {
        match statement {
            Statement::Comment(comment) => line(&self.comment(comment), depth),
            Statement::Set(place, formula) => {
                let text =
                    format!("{} {} {};", self.place(*place), self.spelling.assign, self.formula(formula));
                wrapped(&text, depth, HANGING)
            }
            Statement::If(arms, otherwise) => self.conditional(arms, otherwise, depth),
        }
    }

    fn conditional(&self, arms: &[Arm], otherwise: &[Statement], depth: usize) -> String {
        let spelling = &self.spelling;
        let mut text = String::new();
        for (index, Arm { condition, body }) in arms.iter().enumerate() {
            let opening = if index == 0 { spelling.first_arm } else { spelling.later_arm };
            let test = format!("{opening}{}{}", self.formula(condition), spelling.then);
            text += &wrapped(&test, depth, HANGING);
            text += &self.statements(body, depth + 1);
        }
        if !otherwise.is_empty() {
            text += &line(spelling.otherwise, depth);
            text += &self.statements(otherwise, depth + 1);
        }
        text + &line(spelling.end, depth)
    }

    fn place(&self, place: Place) -> String {
        match place {
            Place::Tried => "tried".into(),
            Place::Possible => "possible".into(),
            Place::Element(Array::State, index) => format!("state[{}]", self.cell(index)),
            Place::Element(Array::After, index) => format!("after[{}]", self.cell(index)),
            Place::Element(Array::Scratch, index) => format!("scratch[{index}]"),
        }
    }

    /// The one element of a state that has no cells has no name.
    fn cell(&self, index: usize) -> String {
        match self.cells.get(index) {
            Some(cell) => format!("{}{}", self.prefix, cell.name),
            None => index.to_string(),
        }
    }

    fn formula(&self, formula: &Term) -> String {
        let spelling = &self.spelling;
        match formula {
            // Its digits alone would not fit.
            Term::Number(i64::MIN) => format!("{} - 1", i64::MIN + 1),
            Term::Number(number) => number.to_string(),
            Term::Truth(true) => spelling.truth.into(),
            Term::Truth(false) => spelling.falsehood.into(),
            Term::Named(name, _) => format!("{}{name}", self.prefix),
            Term::Variable(variable) => self.place(Place::of(*variable)),
            Term::Not(inner) => format!("{}{}", spelling.not, self.operand(inner)),
            Term::All(parts) => self.junction(spelling.and, parts),
            Term::Any(parts) => self.junction(spelling.or, parts),
            Term::Sum(parts) => self.chain("+", parts),
            Term::Binary(operator, left, right) => {
                self.chain(self.sign(*operator), &chained_operands(*operator, left, right))
            }
            Term::Is(..) | Term::Elapsed(_) | Term::Negate(_) | Term::If(..) => {
                unreachable!("code has no such term")
            }
        }
    }

    /// Comparisons bind more tightly than `and` and `or` in both languages, so they go without brackets.
    fn junction(&self, sign: &str, parts: &[Expr]) -> String {
        let mut operands = Vec::new();
        for part in parts {
            let is_comparison = matches!(**part, Term::Binary(..));
            operands.push(if is_comparison { self.formula(part) } else { self.operand(part) });
        }
        operands.join(&format!("{BREAK}{sign} "))
    }

    fn chain(&self, sign: &str, parts: &[Expr]) -> String {
        let gap = if parts.len() > 2 { BREAK } else { ' ' };
        let operands: Vec<String> = parts.iter().map(|part| self.operand(part)).collect();
        operands.join(&format!("{gap}{sign} "))
    }

    /// The languages rank their operators differently, so brackets leave no doubt.
    fn operand(&self, formula: &Term) -> String {
        let text = self.formula(formula);
        if is_infix(formula) || matches!(formula, Term::Number(..0)) { format!("({text})") } else { text }
    }

    fn sign(&self, operator: Operator) -> &'static str {
        match operator {
            Operator::Equal => self.spelling.equal,
            Operator::Unequal => self.spelling.unequal,
            Operator::Less => "<",
            Operator::AtMost => "<=",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Remainder => self.spelling.remainder,
            _ => unreachable!("code has no such operator"),
        }
    }
}

/// From left to right. Differences and products go on without brackets, as in `a - b - c`.
fn chained_operands(operator: Operator, mut left: &Expr, right: &Expr) -> Vec<Expr> {
    let mut operands = vec![right.clone()];
    while let Term::Binary(inner @ (Operator::Subtract | Operator::Multiply), earlier, later) = &**left
        && *inner == operator
    {
        operands.push(later.clone());
        left = earlier;
    }
    operands.push(left.clone());
    operands.reverse();
    operands
}

fn line(text: &str, depth: usize) -> String {
    format!("{}{text}\n", INDENT.repeat(depth))
}

/// Breaks a long line where it may, and indents what follows by `hanging` more.
fn wrapped(line: &str, depth: usize, hanging: usize) -> String {
    let mut pieces = line.split(BREAK);
    let mut text = INDENT.repeat(depth) + pieces.next().unwrap_or_default();
    let mut line_start = 0;
    for piece in pieces {
        if text.len() - line_start + piece.len() < WIDTH {
            text.push(' ');
        } else {
            text.push('\n');
            line_start = text.len();
            text += &INDENT.repeat(depth + hanging);
        }
        text += piece;
    }
    text + "\n"
}

/// With commas, on as many lines as it takes.
pub(super) fn list(items: impl IntoIterator<Item = impl ToString>, depth: usize) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    wrapped(&items.join(&format!(",{BREAK}")), depth, 0)
}
