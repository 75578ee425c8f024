//! Parses expressions, types and updates.

use crate::formats::read::cif::cursor::{Cursor, is_among};
use crate::formats::read::cif::lexer::Kind;
use crate::formats::read::cif::syntax::{Branch, Formula, Operation, Shape, SwitchCase, Type, Update};
use crate::formats::{Reading, excerpt, fault, unsupported};

/// The binary operators, from those that bind most loosely.
const LEVELS: [&str; 6] = ["=> <=>", "or", "and", "< <= = != >= > in", "+ -", "* div mod"];
/// The level of `=>` and `<=>`.
const LOOSEST: usize = 0;

impl<'a> Cursor<'a> {
    pub fn formula(&mut self) -> Reading<Formula<'a>> {
        self.nested(|cursor| cursor.formula_from(LOOSEST))
    }

    /// Of the next word, if it is a binary operator.
    fn level(&self) -> Option<usize> {
        LEVELS.iter().position(|operators| is_among(operators, self.word()))
    }

    /// One whose operators bind at least as tightly as `loosest`, by precedence climbing.
    fn formula_from(&mut self, loosest: usize) -> Reading<Formula<'a>> {
        // The operands of a chain take every tighter operator, so each turn has a looser level than the one before.
        let mut formula = self.operand()?;
        while let Some(level) = self.level().filter(|&level| level >= loosest) {
            formula = self.chain(formula, level)?;
        }
        Ok(formula)
    }

    /// All the operators of one level that follow `first`, with their operands.
    fn chain(&mut self, first: Formula<'a>, level: usize) -> Reading<Formula<'a>> {
        let mut rest = Vec::new();
        while self.level() == Some(level) {
            if level == LOOSEST && !rest.is_empty() {
                return Err(fault(self.line(), "`=>` and `<=>` do not chain; add parentheses"));
            }
            let sign = self.take().text;
            rest.push(Operation { sign, operand: self.formula_from(level + 1)? });
        }
        Ok(Formula { line: first.line, shape: Shape::Chain { first: Box::new(first), rest } })
    }

    fn operand(&mut self) -> Reading<Formula<'a>> {
        let line = self.line();
        let shape = match (self.ahead(0).kind, self.word()) {
            (Kind::Number, _) => self.number()?,
            (Kind::Quoted, _) => return Err(unsupported(line, "strings")),
            (_, "true" | "false") => Shape::Truth(self.take().text == "true"),
            (_, "not" | "-" | "+") => Shape::Call(self.take().text, vec![self.nested(Self::operand)?]),
            (_, "if") => self.conditional()?,
            (_, "switch") => self.switch()?,
            (_, "<") => return Err(unsupported(line, "casts")),
            (_, "{") => self.set()?,
            (_, "(") => self.parenthesised()?,
            _ => self.name_or_call()?,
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

    fn set(&mut self) -> Reading<Shape<'a>> {
        self.expect("{")?;
        Ok(Shape::Set(self.list_to("}", Self::formula)?))
    }

    /// One expression, or a tuple.
    fn parenthesised(&mut self) -> Reading<Shape<'a>> {
        self.expect("(")?;
        let mut parts = self.list(Self::formula)?;
        self.expect(")")?;
        Ok(if parts.len() == 1 { parts.remove(0).shape } else { Shape::Tuple(parts) })
    }

    fn name_or_call(&mut self) -> Reading<Shape<'a>> {
        if !self.is_name(0) {
            return Err(self.expected("an expression"));
        }
        let name = self.take().text;
        if self.eat("(") {
            return Ok(Shape::Call(name, self.list_to(")", Self::formula)?));
        }
        Ok(Shape::Name(name))
    }

    /// `if a, b: … elif c: …`, as far as the `else` or the `end`.
    fn branches<T>(&mut self, body: impl Fn(&mut Self) -> Reading<T>) -> Reading<Vec<Branch<'a, T>>> {
        self.expect("if")?;
        let mut branches = Vec::new();
        loop {
            let conditions = self.list(Self::formula)?;
            self.expect(":")?;
            branches.push(Branch { conditions, body: body(self)? });
            if !self.eat("elif") {
                return Ok(branches);
            }
        }
    }

    fn conditional(&mut self) -> Reading<Shape<'a>> {
        let branches = self.branches(Self::formula)?;
        self.expect("else")?;
        let otherwise = Box::new(self.formula()?);
        self.expect("end")?;
        Ok(Shape::If { branches, otherwise })
    }

    fn switch(&mut self) -> Reading<Shape<'a>> {
        self.expect("switch")?;
        let subject = Box::new(self.formula()?);
        self.expect(":")?;

        let mut cases = Vec::new();
        while self.eat("case") {
            let key = self.formula()?;
            self.expect(":")?;
            cases.push(SwitchCase { key: Some(key), value: self.formula()? });
        }
        if self.eat("else") {
            cases.push(SwitchCase { key: None, value: self.formula()? });
        }
        self.expect("end")?;
        Ok(Shape::Switch { subject, cases })
    }

    pub fn data_type(&mut self) -> Reading<Type<'a>> {
        if self.eat("bool") {
            return Ok(Type::Bool);
        }
        if self.is_name(0) {
            return Ok(Type::Named(self.reference()?));
        }
        if !self.eat("int") {
            return Err(self.expected("a type"));
        }
        if !self.eat("[") {
            return Ok(Type::Int(None));
        }

        let least = self.formula()?;
        self.expect("..")?;
        let most = self.formula()?;
        self.expect("]")?;
        Ok(Type::Int(Some([least, most])))
    }

    pub fn update(&mut self) -> Reading<Update<'a>> {
        if self.word() == "if" {
            return self.nested(Self::conditional_update);
        }
        let target = self.operand()?;
        self.expect(":=")?;
        Ok(Update::Assign(target, self.formula()?))
    }

    fn conditional_update(&mut self) -> Reading<Update<'a>> {
        let mut branches = self.branches(|cursor| cursor.list(Self::update))?;
        if self.eat("else") {
            branches.push(Branch { conditions: Vec::new(), body: self.list(Self::update)? });
        }
        self.expect("end")?;
        Ok(Update::If(branches))
    }
}
