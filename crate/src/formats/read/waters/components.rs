//! Finds every automaton and variable of a module, through its loops and instances.

use super::elements::{content, parts};
use super::expressions::Reads;
use super::graph::Graph;
use super::library::{Library, ModuleUse, check_depth, in_module};
use super::lists::Member;
use super::primes::present;
use super::scope::{Instance, Scope};
use super::system::{Component, System, Variable};
use super::values::{Case, Value};
use crate::expression::Range;
use crate::expression::simplify::{binary, number};
use crate::formats::read::draft::{Draft, Notes, tidy};
use crate::formats::read::supremica::set_role;
use crate::formats::read::xml::Element;
use crate::formats::{Reading, excerpt, fault, past_limit, unsupported};
use crate::model::{Expr, MAX_BOUND, Operator, Term};
use std::collections::{HashMap, HashSet};

/// Gives the automata, whose edges are still to be read. The variables go into `system`.
pub(super) fn read<'a>(
    module: &'a Element,
    library: &'a Library,
    system: &mut System<'a>,
    notes: &mut Notes,
) -> Reading<Vec<Graph<'a>>> {
    let mut finder = Finder { library, system, notes, graphs: Vec::new() };
    finder.module(module, &Scope::default(), Arguments::default())?;
    Ok(finder.graphs)
}

/// What an instance gives for the parameters of its module.
#[derive(Default)]
struct Arguments<'a, 'b> {
    /// By parameter, those that no declaration has taken yet.
    unused: HashMap<&'a str, &'a Element>,
    /// Where the instance stands. `None` for the outermost module, whose parameters all keep their defaults.
    caller: Option<&'b Scope<'a>>,
}

impl<'a, 'b> Arguments<'a, 'b> {
    /// The argument for a declaration that is a parameter, and the scope in which to read it.
    fn take(&mut self, declaration: &Element, name: &str) -> Reading<Option<(&'a Element, &'b Scope<'a>)>> {
        let Some(caller) = self.caller else { return Ok(None) };
        let kind = declaration.get("Scope").unwrap_or_default();
        if !kind.ends_with("PARAMETER") {
            return Ok(None);
        }

        match self.unused.remove(name) {
            Some(argument) => Ok(Some((argument, caller))),
            None if kind == "REQUIRED_PARAMETER" => {
                let message = format!("the instance gives nothing for the parameter {}", excerpt(name));
                Err(fault(declaration.line, message))
            }
            None => Ok(None),
        }
    }
}

fn is_enumeration(names: &[String]) -> bool {
    let distinct: HashSet<&String> = names.iter().collect();
    !names.is_empty() && distinct.len() == names.len()
}

struct Finder<'a, 'b> {
    library: &'a Library,
    system: &'b mut System<'a>,
    notes: &'b mut Notes,
    graphs: Vec<Graph<'a>>,
}

impl<'a> Finder<'a, '_> {
    fn module(
        &mut self,
        module: &'a Element,
        scope: &Scope<'a>,
        mut arguments: Arguments<'a, '_>,
    ) -> Reading<()> {
        for alias in module.within("ConstantAliasList") {
            self.constant(alias, scope, &mut arguments)?;
        }
        for declaration in module.within("EventDeclList") {
            self.event(declaration, scope, &mut arguments)?;
        }
        if let Some(name) = arguments.unused.into_keys().min() {
            return Err(fault(0, format!("it has no parameter {}", excerpt(name))));
        }

        self.system.declare_aliases(module, scope)?;
        for member in self.system.members(module.within("ComponentList"), scope, Reads::Constants)? {
            self.component(member)?;
        }
        Ok(())
    }

    fn constant(
        &mut self,
        alias: &'a Element,
        scope: &Scope<'a>,
        arguments: &mut Arguments<'a, '_>,
    ) -> Reading<()> {
        let name = self.system.name(alias, scope)?;
        let value = match arguments.take(alias, &name)? {
            Some((argument, caller)) => self.system.value(argument, caller, Reads::Constants)?,
            None => {
                let default = content(alias, "ConstantAliasExpression")?;
                self.system.value(default, scope, Reads::Constants)?
            }
        };
        scope.instance.constants.borrow_mut().insert(name, value);
        Ok(())
    }

    fn event(
        &mut self,
        declaration: &Element,
        scope: &Scope<'a>,
        arguments: &mut Arguments<'a, '_>,
    ) -> Reading<()> {
        let name = self.system.name(declaration, scope)?;
        let labels = match arguments.take(declaration, &name)? {
            Some((argument, caller)) => Some(self.system.labels(argument, caller)?),
            None => None,
        };
        self.system.declare(declaration, scope, labels)
    }

    fn component(&mut self, Member { element, scope, .. }: Member<'a>) -> Reading<()> {
        let line = element.line;
        let name = scope.full_name(&self.system.name(element, &scope)?);
        self.system.space.spend_on_item(name.len() + element.children.len(), line)?;
        match &*element.name {
            "SimpleComponent" => self.automaton(name, element, scope),
            "VariableComponent" => self.variable(tidy(&name, line)?, element, scope),
            "Instance" => self.instance(tidy(&name, line)?, element, &scope),
            other => Err(unsupported(line, &format!("components such as {}", excerpt(other)))),
        }
    }

    /// Reads the instance's module anew. The limit on depth ends a module that uses itself.
    fn instance(&mut self, name: String, element: &'a Element, caller: &Scope<'a>) -> Reading<()> {
        let line = element.line;
        let module = element.require("ModuleName")?;
        check_depth(caller.instance.path.len(), line)?;

        let mut arguments = Arguments { unused: HashMap::new(), caller: Some(caller) };
        for binding in element.all("ParameterBinding") {
            let Some(value) = parts(binding).next() else {
                return Err(fault(binding.line, "this parameter has no value"));
            };
            arguments.unused.insert(binding.require("Name")?, value);
        }

        let mut path = caller.instance.path.clone();
        path.push(ModuleUse { module: module.to_owned(), line });
        let path_bytes = path.iter().map(|instance| instance.module.len()).sum();
        self.system.space.spend_on_item(path_bytes, line)?;
        let scope = Scope::new(Instance { prefix: name + ".", path, ..Instance::default() });

        let Some(definition) = self.library.get(module) else {
            return Err(fault(line, "an instance cannot stand here"));
        };
        self.module(definition, &scope, arguments).map_err(|inner| in_module(inner, module, line))
    }

    fn register(&mut self, name: &str, component: Component, line: usize) -> Reading<()> {
        match self.system.components.insert(name.to_owned(), component) {
            Some(_) => Err(fault(line, format!("two components have the name {}", excerpt(name)))),
            None => Ok(()),
        }
    }

    fn automaton(&mut self, name: String, element: &'a Element, scope: Scope<'a>) -> Reading<()> {
        let mut draft = Draft::new(&name, element.line)?;
        set_role(&mut draft, element.require("Kind")?, self.notes)?;
        let is_left_out = draft.role.is_none() || (draft.is_supervisor && self.system.no_supervisors);
        if is_left_out {
            return Ok(());
        }

        let graph = Graph::new(draft, element, scope, self.system, self.notes)?;
        if !self.system.is_flat {
            let location = self.add_locations(&graph.automaton.draft);
            self.register(&name, Component::Automaton(location), element.line)?;
        }
        self.graphs.push(graph);
        Ok(())
    }

    /// Lets guards read the location of the next automaton, and gives what its name stands for in them.
    fn add_locations(&mut self, draft: &Draft) -> Value {
        let automaton = self.graphs.len();
        self.system.space.states.push(draft.states.len().max(1));

        let mut cases = Vec::new();
        for (index, state) in draft.states.iter().enumerate() {
            self.system.atoms.borrow_mut().insert(state.name.clone());
            cases.push(Case { atom: state.name.clone(), when: self.system.space.is_at(automaton, index) });
        }
        Value::Atom(cases.into())
    }

    fn variable(&mut self, name: String, element: &'a Element, scope: Scope<'a>) -> Reading<()> {
        let line = element.line;
        let reading = present(self.system.variables.len());
        let declared_range = content(element, "VariableRange")?;

        let mut atoms = Vec::new();
        let (range, value) = match self.system.value(declared_range, &scope, Reads::Constants)? {
            Value::Range(least, most) if least <= most => (Range::new(least, most), Value::Number(reading)),
            Value::Enumeration(names) if is_enumeration(&names) => {
                atoms = self.numbered_atoms(&name, &names, line)?;
                (Range::new(0, names.len() as i64 - 1), enumerated(&reading, &names, &atoms))
            }
            _ => {
                let message =
                    format!("the range of {} is empty, repeats a value, or is no range", excerpt(&name));
                return Err(fault(line, message));
            }
        };
        if range.least.abs().max(range.most.abs()) > MAX_BOUND.into() {
            return Err(past_limit(line, "a variable's range must lie within 1,000,000,000 of 0"));
        }

        self.register(&name, Component::Variable(value), line)?;
        self.system.space.variables.push(range);
        self.system.variables.push(Variable { name, atoms, element, scope });
        Ok(())
    }

    /// The model has no enumerations, so each atom becomes a constant, `variable.atom`, that counts from 0.
    fn numbered_atoms(&self, variable: &str, names: &[String], line: usize) -> Reading<Vec<Expr>> {
        let mut atoms = Vec::new();
        for (index, atom) in names.iter().enumerate() {
            self.system.space.spend_on_item(variable.len() + atom.len(), line)?;
            let name = tidy(&format!("{variable}.{atom}"), line)?;
            atoms.push(Expr::new(Term::Named(name.into(), number(index as i64))));
        }
        Ok(atoms)
    }
}

/// What an enumerated variable stands for: each of its atoms, where it equals that atom's constant.
fn enumerated(reading: &Expr, names: &[String], constants: &[Expr]) -> Value {
    let mut cases = Vec::new();
    for (name, constant) in names.iter().zip(constants) {
        let when = binary(Operator::Equal, reading.clone(), constant.clone());
        cases.push(Case { atom: name.clone(), when });
    }
    Value::Atom(cases.into())
}
