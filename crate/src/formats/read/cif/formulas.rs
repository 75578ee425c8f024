//! Parses expressions, types and updates.

use super::cursor::{Cursor, is_among};
use super::lexer::Kind;
use super::syntax::{Formula, Shape, Type, Update};
use crate::formats::{Reading, excerpt, fault, unsupported};

/// From the loosest.
const LEVELS: [&str; 6] = ["=> <=>", "or", "and", "< <= = != >= > in", "+ -", "* div mod"];

impl<'a> Cursor<'a> {
    pub fn formula(&mut self) -> Reading<Formula<'a>> {
        self.nested(|cursor| cursor.chains(0))
    }

    fn level(&self) -> Option<usize> {
        LEVELS.iter().position(|operators| is_among(operators, self.word()))
    }

    fn chains(&mut self, loosest: usize) -> Reading<Formula<'a>> {
        let mut first = self.operand()?;
        while let Some(level) = self.level().filter(|&level| level >= loosest) {
            let mut rest = Vec::new();
            while self.level() == Some(level) {
                if level == 0 && !rest.is_empty() {
                    return Err(fault(self.line(), "`=>` and `<=>` do not chain; add parentheses"));
                }
                rest.push((self.take().text, self.chains(level + 1)?));
            }
            first = Formula { line: first.line, shape: Shape::Chain(Box::new(first), rest) };
        }
        Ok(first)
    }

    fn operand(&mut self) -> Reading<Formula<'a>> {
        let (line, word) = (self.line(), self.word());
        let shape = match word {
            _ if self.ahead(0).kind == Kind::Number => self.number()?,
            _ if self.ahead(0).kind == Kind::Quoted => return Err(unsupported(line, "strings")),
            "true" | "false" => Shape::Truth(self.take().text == "true"),
            "not" | "-" | "+" => Shape::Call(self.take().text, vec![self.nested(Self::operand)?]),
            "if" => self.conditional()?,
            "switch" => self.switch()?,
            "<" => return Err(unsupported(line, "casts")),
            _ if self.eat("{") => Shape::Set(self.list_to("}", Self::formula)?),
            _ if self.eat("(") => {
                let mut parts = self.list(Self::formula)?;
                self.expect(")")?;
                if parts.len() == 1 { parts.remove(0).shape } else { Shape::Tuple(parts) }
            }
            _ if !self.is_name(0) => return Err(self.expected("an expression")),
            _ if self.word_ahead(1) == "(" => {
                self.at += 2;
                Shape::Call(word, self.list_to(")", Self::formula)?)
            }
            _ => Shape::Name(self.take().text),
        };
        Ok(Formula { line, shape })
    }

    fn number(&mut self) -> Reading<Shape<'a>> {
        let token = self.take();
        match token.text.parse::<i32>() {
            Ok(value) => Ok(Shape::Number(value.into())),
            Err(_) if token.text.contains(['.', 'e', 'E']) => {
                Err(unsupported(token.line, &format!("real numbers ({})", excerpt(token.text))))
            }
            Err(_) => Err(fault(token.line, format!("{} is not an integer of 32 bits", excerpt(token.text)))),
        }
    }

    fn conditions(&mut self) -> Reading<Vec<Formula<'a>>> {
        let conditions = self.list(Self::formula)?;
        self.expect(":").map(|()| conditions)
    }

    fn conditional(&mut self) -> Reading<Shape<'a>> {
        let mut cases = Vec::new();
        while self.eat(if cases.is_empty() { "if" } else { "elif" }) {
            cases.push((self.conditions()?, self.formula()?));
        }
        self.expect("else")?;
        let otherwise = Box::new(self.formula()?);
        self.expect("end").map(|()| Shape::If(cases, otherwise))
    }

    fn switch(&mut self) -> Reading<Shape<'a>> {
        self.take();
        let (subject, mut cases) = (Box::new(self.formula()?), Vec::new());
        self.expect(":")?;
        while self.eat("case") {
            let key = self.formula()?;
            self.expect(":")?;
            cases.push((Some(key), self.formula()?));
        }
        if self.eat("else") {
            cases.push((None, self.formula()?));
        }
        self.expect("end").map(|()| Shape::Switch(subject, cases))
    }

    pub fn data_type(&mut self) -> Reading<Type<'a>> {
        if self.eat("bool") {
            return Ok(Type::Bool);
        } else if self.is_name(0) {
            return self.reference().map(Type::Named);
        } else if !self.eat("int") {
            return Err(self.expected("a type"));
        } else if !self.eat("[") {
            return Ok(Type::Int(None));
        }
        let least = self.formula()?;
        self.expect("..")?;
        let most = self.formula()?;
        self.expect("]").map(|()| Type::Int(Some([least, most])))
    }

    pub fn update(&mut self) -> Reading<Update<'a>> {
        if self.word() != "if" {
            let target = self.operand()?;
            self.expect(":=")?;
            return Ok(Update::Assign(target, self.formula()?));
        }
        self.nested(|cursor| {
            let mut cases = Vec::new();
            while cursor.eat(if cases.is_empty() { "if" } else { "elif" }) {
                cases.push((cursor.conditions()?, cursor.list(Self::update)?));
            }
            if cursor.eat("else") {
                cases.push((Vec::new(), cursor.list(Self::update)?));
            }
            cursor.expect("end").map(|()| Update::If(cases))
        })
    }
}
