//! Finds every automaton and variable of a module, through its loops and instances.

use super::graph::Graph;
use super::library::{Library, in_module};
use super::scope::{Instance, Scope, content, parts};
use super::space::{Space, now};
use super::values::{Reads, Value};
use crate::formats::logic::{binary, number, truth};
use crate::formats::read::draft::{Draft, Notes, tidy};
use crate::formats::read::supremica::set_role;
use crate::formats::read::xml::Element;
use crate::formats::{Reading, excerpt, fault, past_limit, unsupported};
use crate::model::{Expr, MAX_BOUND, Operator, Term};
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

const MOST_NESTED_INSTANCES: usize = 20;

/// What its name stands for in an expression.
pub(super) enum Component {
    Automaton(Value),
    Variable(Value),
}

pub(super) struct Variable<'a> {
    pub name: String,
    /// For an enumeration: a named constant for each value.
    pub atoms: Vec<Expr>,
    pub element: &'a Element,
    pub scope: Scope<'a>,
}

pub(super) struct System<'a> {
    pub is_flat: bool,
    pub no_supervisors: bool,
    pub space: Space,
    pub components: HashMap<String, Component>,
    pub variables: Vec<Variable<'a>>,
    /// The states of all automata, and the members of all enumerations.
    pub atoms: RefCell<HashSet<String>>,
    /// How many events are declared so far.
    pub declarations: usize,
    /// For each event in use, the place of its declaration.
    pub event_order: HashMap<String, usize>,
    /// How many states the group nodes have stood for so far.
    pub group_members: usize,
}

impl System<'_> {
    pub fn new(is_flat: bool, file_bytes: usize) -> Self {
        let (components, variables, atoms, event_order) = Default::default();
        let space = Space::new(file_bytes);
        System {
            is_flat,
            no_supervisors: false,
            space,
            components,
            variables,
            atoms,
            declarations: 0,
            event_order,
            group_members: 0,
        }
    }
}

pub(super) fn check_depth(depth: usize, line: usize) -> Reading<()> {
    match depth {
        ..MOST_NESTED_INSTANCES => Ok(()),
        _ => Err(past_limit(
            line,
            format!("instances may nest at most {MOST_NESTED_INSTANCES} deep; does a module use itself?"),
        )),
    }
}

pub(super) fn read<'a>(
    module: &'a Element,
    library: &'a Library,
    system: &mut System<'a>,
    notes: &mut Notes,
) -> Reading<Vec<Graph<'a>>> {
    let mut finder = Finder { library, system, notes, graphs: Vec::new() };
    finder.module(module, &Scope::default(), None)?;
    Ok(finder.graphs)
}

struct Finder<'a, 'b> {
    library: &'a Library,
    system: &'b mut System<'a>,
    notes: &'b mut Notes,
    graphs: Vec<Graph<'a>>,
}

/// What an instance gives for each parameter, and where that is read.
type Bindings<'a, 'b> = (HashMap<&'a str, &'a Element>, &'b Scope<'a>);

impl<'a> Finder<'a, '_> {
    fn module(
        &mut self,
        module: &'a Element,
        scope: &Scope<'a>,
        mut bindings: Option<Bindings<'a, '_>>,
    ) -> Reading<()> {
        let mut bound = |declaration: &Element, name: &str| {
            let Some((given, outer)) = &mut bindings else { return Ok(None) };
            let kind = declaration.get("Scope").unwrap_or_default();
            match kind.ends_with("PARAMETER").then(|| given.remove(name)).flatten() {
                None if kind == "REQUIRED_PARAMETER" => Err(fault(
                    declaration.line,
                    format!("the instance gives nothing for the parameter {}", excerpt(name)),
                )),
                found => Ok(found.map(|element| (element, *outer))),
            }
        };
        for alias in module.within("ConstantAliasList") {
            let name = self.system.name(alias, scope)?;
            let (element, home) = match bound(alias, &name)? {
                Some(given) => given,
                None => (content(alias, "ConstantAliasExpression")?, scope),
            };
            let value = self.system.value(element, home, Reads::Constants)?;
            scope.instance.constants.borrow_mut().insert(name, value);
        }
        for declaration in module.within("EventDeclList") {
            let given = bound(declaration, &self.system.name(declaration, scope)?)?;
            let labels = given.map(|(element, outer)| self.system.labels(element, outer)).transpose()?;
            self.system.declare(declaration, scope, labels)?;
        }
        if let Some(name) = bindings.and_then(|(given, _)| given.into_keys().min()) {
            return Err(fault(0, format!("it has no parameter {}", excerpt(name))));
        }
        self.system.declare_aliases(module, scope)?;
        for member in self.system.members(module.within("ComponentList"), scope, Reads::Constants)? {
            let (element, scope) = (member.element, member.scope);
            let name = scope.full(&self.system.name(element, &scope)?);
            self.system.space.spend_on_item(name.len() + element.children.len(), element.line)?;
            match &*element.name {
                "SimpleComponent" => self.automaton(name, element, scope)?,
                "VariableComponent" => self.variable(tidy(&name, element.line)?, element, scope)?,
                "Instance" => self.instance(tidy(&name, element.line)?, element, &scope)?,
                other => {
                    return Err(unsupported(element.line, &format!("components such as {}", excerpt(other))));
                }
            }
        }
        Ok(())
    }

    fn instance(&mut self, name: String, element: &'a Element, outer: &Scope<'a>) -> Reading<()> {
        let (module, line) = (element.require("ModuleName")?, element.line);
        check_depth(outer.instance.path.len(), line)?;
        let mut given = HashMap::new();
        for binding in element.all("ParameterBinding") {
            let value =
                parts(binding).next().ok_or_else(|| fault(binding.line, "this parameter has no value"))?;
            given.insert(binding.require("Name")?, value);
        }
        let path = [&outer.instance.path[..], &[(module.to_owned(), line)]].concat();
        self.system.space.spend_on_item(path.iter().map(|(module, _)| module.len()).sum(), line)?;
        let scope = Scope::new(Instance { prefix: name + ".", path, ..Instance::default() });
        let definition =
            self.library.get(module).ok_or_else(|| fault(line, "an instance cannot stand here"))?;
        self.module(definition, &scope, Some((given, outer))).map_err(|inner| in_module(inner, module, line))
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
        if draft.role.is_none() || draft.is_supervisor && self.system.no_supervisors {
            return Ok(());
        }
        let graph = Graph::new(draft, element, scope, self.system, self.notes)?;
        if !self.system.is_flat {
            let (place, states) = (self.graphs.len(), &graph.automaton.draft.states);
            let test =
                |state| if states.len() == 1 { truth(true) } else { Expr::new(Term::Is(place, state)) };
            let cases =
                states.iter().zip(0..).map(|(each, state)| (each.name.clone(), test(state))).collect();
            self.system.atoms.borrow_mut().extend(states.iter().map(|state| state.name.clone()));
            self.system.space.states.push(states.len().max(1));
            self.register(&name, Component::Automaton(Value::Atom(cases)), element.line)?;
        }
        self.graphs.push(graph);
        Ok(())
    }

    fn variable(&mut self, name: String, element: &'a Element, scope: Scope<'a>) -> Reading<()> {
        let (id, line, mut atoms) = (self.system.variables.len(), element.line, Vec::new());
        let (range, value) =
            match self.system.value(content(element, "VariableRange")?, &scope, Reads::Constants)? {
                Value::Range(least, most) if least <= most => ((least, most), Value::Number(now(id))),
                Value::Atoms(names)
                    if !names.is_empty() && names.iter().collect::<HashSet<_>>().len() == names.len() =>
                {
                    for (atom, index) in names.iter().zip(0..) {
                        self.system.space.spend_on_item(name.len() + atom.len(), line)?;
                        atoms.push(Expr::new(Term::Named(
                            tidy(&format!("{name}.{atom}"), line)?.into(),
                            number(index),
                        )));
                    }
                    let tests = atoms.iter().map(|atom| binary(Operator::Equal, now(id), atom.clone()));
                    ((0, names.len() as i64 - 1), Value::Atom(names.iter().cloned().zip(tests).collect()))
                }
                _ => {
                    return Err(fault(
                        line,
                        format!("the range of {} is empty, repeats a value, or is no range", excerpt(&name)),
                    ));
                }
            };
        if range.0.abs().max(range.1.abs()) > MAX_BOUND.into() {
            return Err(past_limit(line, "a variable's range must lie within 1,000,000,000 of 0"));
        }
        self.register(&name, Component::Variable(value), line)?;
        self.system.space.variables.push(range);
        self.system.variables.push(Variable { name, atoms, element, scope });
        Ok(())
    }
}
