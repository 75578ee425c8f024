//! Prints statements, comments and templates in either language.

use super::code::{Sign, Statement, Value};

const WIDTH: usize = 110;
const LONGEST_COMMENT: usize = 200;
const INDENT: &str = "    ";

pub(super) struct Syntax {
    /// What the named constants begin with.
    pub prefix: String,
    pub comment: [&'static str; 2],
    /// False, then true.
    pub truths: [&'static str; 2],
    pub not: &'static str,
    pub assign: &'static str,
    pub sign: fn(Sign) -> &'static str,
    /// Before the first condition, before each further one, and after any.
    pub arm: [&'static str; 3],
    pub otherwise: &'static str,
    pub end: &'static str,
}

impl Syntax {
    /// Whatever could end the comment, nest another, or be taken for a pragma or a trigraph is given by its number.
    pub fn comment(&self, text: &str) -> String {
        let mut safe = String::new();
        for c in text.chars().take(LONGEST_COMMENT) {
            let is_trigraph = c == '?' && safe.ends_with('?');
            if (c.is_alphanumeric() || c == ' ' || c.is_ascii_graphic())
                && !"*{}\\".contains(c)
                && !is_trigraph
            {
                safe.push(c);
            } else {
                safe += &format!("<U+{:04X}>", c as u32);
            }
        }
        format!("{} {safe} {}", self.comment[0], self.comment[1])
    }

    pub fn comments(&self, lines: &[String]) -> String {
        lines.iter().map(|line| self.comment(line) + "\n").collect()
    }

    pub fn statements(&self, body: &[Statement], depth: usize) -> String {
        let (mut text, indent) = (String::new(), INDENT.repeat(depth));
        for statement in body {
            match statement {
                Statement::Comment(comment) => text += &format!("{indent}{}\n", self.comment(comment)),
                Statement::Set(place, value) => {
                    text += &wrapped(
                        &format!("{} {} {};", self.value(place), self.assign, self.value(value)),
                        depth,
                        2,
                    )
                }
                Statement::If(arms, otherwise) => {
                    for (index, (condition, body)) in arms.iter().enumerate() {
                        let line = [self.arm[index.min(1)], &self.value(condition), self.arm[2]].concat();
                        text += &wrapped(&line, depth, 2);
                        text += &self.statements(body, depth + 1);
                    }
                    if !otherwise.is_empty() {
                        text +=
                            &format!("{indent}{}\n{}", self.otherwise, self.statements(otherwise, depth + 1));
                    }
                    text += &format!("{indent}{}\n", self.end);
                }
            }
        }
        text
    }

    /// A tab marks where a line may break.
    fn value(&self, value: &Value) -> String {
        let operand = |part: &Value, is_logical: bool| match part {
            Value::Chain(Sign::Equal | Sign::Unequal | Sign::Less | Sign::AtMost, _) if is_logical => {
                self.value(part)
            }
            Value::Chain(..) | Value::Number(..0) => format!("({})", self.value(part)),
            _ => self.value(part),
        };
        match value {
            // Its digits alone would not fit.
            Value::Number(i64::MIN) => format!("{} - 1", i64::MIN + 1),
            Value::Number(number) => number.to_string(),
            Value::Truth(truth) => self.truths[usize::from(*truth)].into(),
            Value::Constant(name) => format!("{}{name}", self.prefix),
            Value::Local(name) => (*name).into(),
            Value::Element(array, index) => format!("{array}[{}]", self.value(index)),
            Value::Not(inner) => format!("{}{}", self.not, operand(inner, false)),
            Value::Chain(sign, parts) => {
                let is_logical = matches!(sign, Sign::And | Sign::Or);
                let gap = if is_logical || parts.len() > 2 { '\t' } else { ' ' };
                let parts: Vec<_> = parts.iter().map(|part| operand(part, is_logical)).collect();
                parts.join(&format!("{gap}{} ", (self.sign)(*sign)))
            }
        }
    }
}

/// Breaks a long line at its tabs, and indents what follows by `hanging` more.
fn wrapped(line: &str, depth: usize, hanging: usize) -> String {
    let (mut text, mut start) = (INDENT.repeat(depth), 0);
    for (index, piece) in line.split('\t').enumerate() {
        if index > 0 && text.len() - start + piece.len() >= WIDTH {
            start = text.len() + 1;
            text += &format!("\n{}", INDENT.repeat(depth + hanging));
        } else if index > 0 {
            text.push(' ');
        }
        text += piece;
    }
    text + "\n"
}

pub(super) fn list(items: impl IntoIterator<Item = impl ToString>, depth: usize) -> String {
    wrapped(&Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(",\t"), depth, 0)
}

/// Puts `name` for each `$`, and a part for each `@key@`. A key that is alone on its line stands for whole lines.
pub(super) fn fill(template: &str, name: &str, parts: &[(&str, String)]) -> String {
    let part = |key: &str| &*parts.iter().find(|(own, _)| *own == key).expect("each key has a part").1;
    let mut text = String::new();
    for line in template.replace('$', name).lines() {
        match line.split('@').collect::<Vec<_>>()[..] {
            ["", key, ""] => text += part(key),
            ref pieces => {
                text.extend(
                    pieces
                        .iter()
                        .enumerate()
                        .map(|(index, &piece)| if index % 2 == 1 { part(piece) } else { piece }),
                );
                text.push('\n');
            }
        }
    }
    text
}
