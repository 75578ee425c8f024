//! Evaluates the elements that are names or expressions.

use super::elements::parts;
use super::operators::apply;
use super::scope::Scope;
use super::system::{Component, System};
use super::values::Value;
use crate::expression::simplify::{number, truth};
use crate::formats::read::draft::tidy;
use crate::formats::read::xml::Element;
use crate::formats::{Reading, excerpt, fault, unsupported};
use crate::model::Expr;

/// What the names in an expression may stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reads {
    /// Any other name is an atom.
    Constants,
    /// Also variables, and the locations of automata.
    State,
}

/// A name such as `start[2][left]`.
pub(super) struct IndexedName {
    pub base: String,
    /// Each with its brackets.
    pub indices: Vec<String>,
}

impl IndexedName {
    pub fn whole(&self) -> String {
        self.base.clone() + &self.indices.concat()
    }
}

fn integer_constant(element: &Element) -> Reading<Value> {
    let text = element.require("Value")?;
    match text.trim().parse::<i32>() {
        Ok(value) => Ok(Value::Number(number(value.into()))),
        Err(_) => Err(fault(element.line, format!("{} is not an integer of 32 bits", excerpt(text)))),
    }
}

impl System<'_> {
    /// The name in an element's attribute, or else in the identifier that it holds.
    pub fn indexed_name(&self, element: &Element, scope: &Scope) -> Reading<IndexedName> {
        if element.name == "QualifiedIdentifier" {
            let base = self.names_of_parts(element, scope)?.join(".");
            return Ok(IndexedName { base, indices: Vec::new() });
        }
        let Some(base) = element.get("Name") else {
            return match parts(element).find(|child| child.name.ends_with("Identifier")) {
                Some(identifier) => self.indexed_name(identifier, scope),
                None => Err(fault(element.line, format!("{} has no name", excerpt(&element.name)))),
            };
        };
        self.space.spend(base.len(), element.line)?;

        let mut indices = Vec::new();
        if element.name == "IndexedIdentifier" {
            for part in parts(element) {
                let value = self.value(part, scope, Reads::Constants)?;
                indices.push(value.index(part.line)?);
            }
        }
        Ok(IndexedName { base: base.to_owned(), indices })
    }

    /// The same in one piece. It must be short enough for a model.
    pub fn name(&self, element: &Element, scope: &Scope) -> Reading<String> {
        let name = self.indexed_name(element, scope)?.whole();
        tidy(&name, element.line)?;
        Ok(name)
    }

    fn names_of_parts(&self, element: &Element, scope: &Scope) -> Reading<Vec<String>> {
        parts(element).map(|part| self.name(part, scope)).collect()
    }

    pub fn condition(&self, element: &Element, scope: &Scope, reads: Reads) -> Reading<Expr> {
        self.value(element, scope, reads)?.condition(element.line)
    }

    pub fn value(&self, element: &Element, scope: &Scope, reads: Reads) -> Reading<Value> {
        let line = element.line;
        let value = match &*element.name {
            "IntConstant" => integer_constant(element)?,
            "EnumSetExpression" => self.enumeration(element, scope)?,
            "UnaryExpression" | "BinaryExpression" => self.operation(element, "Operator", scope, reads)?,
            "FunctionCallExpression" => self.operation(element, "FunctionName", scope, reads)?,
            kind if kind.ends_with("Identifier") => {
                let name = self.name(element, scope)?;
                self.look_up(&name, scope, reads, line)?
            }
            kind => return Err(unsupported(line, &format!("expressions such as {}", excerpt(kind)))),
        };
        self.check_limits(&value, line)?;
        Ok(value)
    }

    fn check_limits(&self, value: &Value, line: usize) -> Reading<()> {
        match value {
            Value::Number(term) | Value::Condition(term) => self.space.check(term, line)?,
            Value::Atom(cases) => {
                for case in cases.iter() {
                    self.space.spend(case.atom.len(), line)?;
                    self.space.check(&case.when, line)?;
                }
            }
            Value::Range(..) | Value::Enumeration(_) => {}
        }
        Ok(())
    }

    fn enumeration(&self, element: &Element, scope: &Scope) -> Reading<Value> {
        let atoms = self.names_of_parts(element, scope)?;
        self.atoms.borrow_mut().extend(atoms.iter().cloned());
        Ok(Value::Enumeration(atoms.into()))
    }

    /// `attribute` holds the sign of the operator, or the name of the function.
    fn operation(&self, element: &Element, attribute: &str, scope: &Scope, reads: Reads) -> Reading<Value> {
        let sign = element.require(attribute)?;
        let mut operands = Vec::new();
        for part in parts(element) {
            operands.push(self.value(part, scope, reads)?);
        }
        apply(sign, &operands, &self.space, element.line)
    }

    /// A name is a constant first, then a component, then an atom. `true` and `false` come last, since a module
    /// may use them as atoms.
    fn look_up(&self, name: &str, scope: &Scope, reads: Reads, line: usize) -> Reading<Value> {
        if let Some(value) = scope.constant(name) {
            return Ok(value);
        }

        match (self.components.get(&scope.full_name(name)), reads) {
            (Some(Component::Variable(value) | Component::Automaton(value)), Reads::State) => {
                return Ok(value.clone());
            }
            (Some(Component::Variable(_)), Reads::Constants) => {
                let name = excerpt(name);
                let construct =
                    format!("indices, ranges or parameters that depend on a variable, such as {name}");
                return Err(unsupported(line, &construct));
            }
            _ => {}
        }

        if self.atoms.borrow().contains(name) {
            return Ok(Value::atom(name));
        }
        if matches!(name, "true" | "false") && !self.is_flat {
            return Ok(Value::Condition(truth(name == "true")));
        }
        if reads == Reads::Constants {
            return Ok(Value::atom(name));
        }
        Err(fault(line, format!("{} is not a variable, an automaton, a state or a constant", excerpt(name))))
    }
}
