//! Instantiates definitions, and says what a name means in each scope.

use super::limits::{MOST_DEPTH, MOST_NESTING, MOST_TOKENS, too_many};
use super::syntax::*;
use crate::formats::{MAX_FILE_BYTES, Reading, excerpt, fault};
use std::collections::HashMap;

/// Leaves room for what the names of made events add.
const LONGEST_NAME: usize = 1000;
pub(super) const ROOT: usize = 0;

/// Numbers are places in the lists of [`Scopes`].
#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Scope(usize),
    Definition(&'a Component<'a>, &'a [Parameter<'a>], usize),
    Event(usize),
    Variable(usize),
    Value(usize),
    /// An automaton, and one of its locations.
    Location(usize, usize),
    Type(&'a Type<'a>, usize),
    /// The values that are its literals start here, and are this many.
    Enumeration(usize, usize),
    /// A parameter, with its argument and the scope in which that stands.
    Alias(Name<'a>, usize),
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    pub path: String,
    /// For an instance, the scope of its definition.
    outer: Option<usize>,
    is_instance: bool,
    pub automaton: Option<usize>,
    names: HashMap<&'a str, Meaning<'a>>,
    /// By variable, each with its location if it stands in one.
    pub equations: HashMap<&'a str, Vec<(Option<usize>, &'a Formula<'a>)>>,
}

/// Something that is declared, with its full name.
pub(super) struct Declared<'a, T> {
    pub name: Name<'a>,
    pub path: String,
    pub scope: usize,
    pub what: T,
}

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    /// With the scope in which it stands.
    Formula(&'a Formula<'a>, usize),
    Equations,
    Literal(usize),
}

pub(super) struct Variable<'a> {
    pub data_type: &'a Type<'a>,
    /// `None` for an input variable.
    pub start: Option<&'a Start<'a>>,
    pub automaton: usize,
}

pub(super) struct Automaton<'a> {
    pub side: Side,
    /// None for the automaton that stands for an input variable.
    pub locations: Vec<&'a Location<'a>>,
}

/// Each list is in the order of the text.
#[derive(Default)]
pub(super) struct Scopes<'a> {
    pub all: Vec<Scope<'a>>,
    pub events: Vec<Declared<'a, Option<bool>>>,
    pub variables: Vec<Declared<'a, Variable<'a>>>,
    pub values: Vec<Declared<'a, Source<'a>>>,
    pub automata: Vec<Declared<'a, Automaton<'a>>>,
    /// The predicates, invariants, alphabets and edges, each with its scope and its location.
    pub statements: Vec<(&'a Item<'a>, usize, Option<usize>)>,
    tokens: usize,
    name_bytes: usize,
}

impl<'a> Scopes<'a> {
    pub fn of(files: &[&'a File<'a>]) -> Reading<Self> {
        let mut scopes = Scopes { all: vec![Scope::default()], ..Scopes::default() };
        files.iter().try_for_each(|file| scopes.outline(&file.body, ROOT))?;
        files.iter().try_for_each(|file| scopes.fill(&file.body, ROOT, 0))?;
        Ok(scopes)
    }

    fn path(&mut self, name: Name, scope: usize) -> Reading<String> {
        let outer = &self.all[scope].path;
        let path = if outer.is_empty() { name.text.to_owned() } else { format!("{outer}.{}", name.text) };
        self.name_bytes += path.len();
        if path.len() > LONGEST_NAME {
            return Err(too_many(name.line, LONGEST_NAME, "bytes in a full name"));
        } else if self.name_bytes > MAX_FILE_BYTES {
            return Err(too_many(name.line, MAX_FILE_BYTES, "bytes in all its full names"));
        }
        Ok(path)
    }

    fn declare(&mut self, name: Name<'a>, scope: usize, meaning: Meaning<'a>) -> Reading<()> {
        match self.all[scope].names.insert(name.text, meaning) {
            Some(_) => Err(fault(name.line, format!("{} is declared twice", excerpt(name.text)))),
            None => Ok(()),
        }
    }

    fn declared<T>(
        &mut self,
        name: Name<'a>,
        scope: usize,
        meaning: Meaning<'a>,
        what: T,
    ) -> Reading<Declared<'a, T>> {
        self.declare(name, scope, meaning)?;
        Ok(Declared { name, path: self.path(name, scope)?, scope, what })
    }

    fn add_value(&mut self, name: Name<'a>, scope: usize, source: Source<'a>) -> Reading<()> {
        let value = self.declared(name, scope, Meaning::Value(self.values.len()), source)?;
        self.values.push(value);
        Ok(())
    }

    fn add_variable(&mut self, name: Name<'a>, scope: usize, variable: Variable<'a>) -> Reading<()> {
        let variable = self.declared(name, scope, Meaning::Variable(self.variables.len()), variable)?;
        self.variables.push(variable);
        Ok(())
    }

    fn open(&mut self, name: Name<'a>, scope: usize, outer: usize) -> Reading<usize> {
        self.declare(name, scope, Meaning::Scope(self.all.len()))?;
        let path = self.path(name, scope)?;
        self.all.push(Scope { path, outer: Some(outer), ..Scope::default() });
        Ok(self.all.len() - 1)
    }

    /// Declares groups and definitions, which an instance may use above their line. Groups of one name are joined.
    fn outline(&mut self, body: &'a [Item<'a>], scope: usize) -> Reading<()> {
        for item in body {
            match item {
                Item::Definition(component, parameters) => {
                    self.declare(component.name, scope, Meaning::Definition(component, parameters, scope))?
                }
                Item::Component(Component { name, side: None, body, .. }) => {
                    let inner = match self.all[scope].names.get(name.text) {
                        Some(&Meaning::Scope(inner)) => inner,
                        _ => self.open(*name, scope, scope)?,
                    };
                    self.outline(body, inner)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn fill(&mut self, body: &'a [Item<'a>], scope: usize, depth: usize) -> Reading<()> {
        for item in body {
            let (name, component, inner) = match item {
                Item::Component(component @ Component { name, side, .. }) => {
                    match (side, self.all[scope].names.get(name.text)) {
                        (None, Some(&Meaning::Scope(inner))) => (*name, component, inner),
                        _ => (*name, component, self.open(*name, scope, scope)?),
                    }
                }
                Item::Instance { name, definition, arguments } => {
                    let (component, inner) = self.instantiate(*name, *definition, arguments, scope)?;
                    (*name, component, inner)
                }
                _ => {
                    self.add(item, scope, None)?;
                    continue;
                }
            };
            if depth == MOST_NESTING {
                return Err(too_many(
                    name.line,
                    MOST_NESTING,
                    "levels of groups and instances; does a definition use itself?",
                ));
            }
            if let Some(side) = component.side {
                self.all[inner].automaton = Some(self.automata.len());
                let (path, what) = (self.all[inner].path.clone(), Automaton { side, locations: Vec::new() });
                self.automata.push(Declared { name, path, scope: inner, what });
            }
            self.fill(&component.body, inner, depth + 1)?;
            if self.all[inner].automaton.is_some_and(|own| self.automata[own].what.locations.is_empty()) {
                return Err(fault(name.line, format!("{} has no location", excerpt(name.text))));
            }
        }
        Ok(())
    }

    fn instantiate(
        &mut self,
        name: Name<'a>,
        definition: Name<'a>,
        arguments: &'a [Formula<'a>],
        scope: usize,
    ) -> Reading<(&'a Component<'a>, usize)> {
        let called = excerpt(definition.text);
        let Meaning::Definition(component, parameters, outer) = self.find(definition, scope)? else {
            return Err(fault(definition.line, format!("{called} is not a definition")));
        };
        if parameters.len() != arguments.len() {
            let wanted = crate::text::counted(parameters.len(), "argument");
            return Err(fault(name.line, format!("{called} takes {wanted}, and gets {}", arguments.len())));
        }
        self.tokens += component.tokens;
        if self.tokens > MOST_TOKENS {
            return Err(too_many(name.line, MOST_TOKENS, "words and signs in its instances"));
        }
        let inner = self.open(name, scope, outer)?;
        self.all[inner].is_instance = true;
        for (parameter, argument) in parameters.iter().zip(arguments) {
            match argument.shape {
                _ if parameter.is_value => {
                    self.add_value(parameter.name, inner, Source::Formula(argument, scope))?
                }
                Shape::Name(text) => self.declare(
                    parameter.name,
                    inner,
                    Meaning::Alias(Name { text, line: argument.line }, scope),
                )?,
                _ => {
                    let parameter = excerpt(parameter.name.text);
                    return Err(fault(argument.line, format!("the argument for {parameter} must be a name")));
                }
            }
        }
        self.outline(&component.body, inner).map(|()| (component, inner))
    }

    #[inline(never)]
    fn add(&mut self, item: &'a Item<'a>, scope: usize, location: Option<usize>) -> Reading<()> {
        let own = self.all[scope].automaton;
        match (item, own) {
            (Item::Events(controllable, names), _) => {
                for &name in names {
                    let event =
                        self.declared(name, scope, Meaning::Event(self.events.len()), *controllable)?;
                    self.events.push(event);
                }
            }
            (Item::Enumeration(name, literals), _) => {
                self.declare(*name, scope, Meaning::Enumeration(self.values.len(), literals.len()))?;
                for (index, &literal) in literals.iter().enumerate() {
                    self.add_value(literal, scope, Source::Literal(index))?;
                }
            }
            (Item::Type(name, data_type), _) => {
                self.declare(*name, scope, Meaning::Type(data_type, scope))?
            }
            (Item::Values(values), _) => {
                for (name, value) in values {
                    let source =
                        value.as_ref().map_or(Source::Equations, |value| Source::Formula(value, scope));
                    self.add_value(*name, scope, source)?;
                }
            }
            (Item::Discrete(data_type, variables), Some(automaton)) => {
                for (name, start) in variables {
                    self.add_variable(*name, scope, Variable { data_type, start: Some(start), automaton })?;
                }
            }
            (Item::Inputs(data_type, names), _) => {
                for &name in names {
                    let (automaton, path) = (self.automata.len(), self.path(name, scope)?);
                    self.add_variable(name, scope, Variable { data_type, start: None, automaton })?;
                    let what = Automaton { side: Side::Plant, locations: Vec::new() };
                    self.automata.push(Declared { name, path, scope, what });
                }
            }
            (Item::Equations(equations), _) => {
                for (name, value) in equations {
                    self.all[scope].equations.entry(name.text).or_default().push((location, value));
                }
            }
            (Item::Location(new), Some(automaton)) => {
                let locations = &mut self.automata[automaton].what.locations;
                let index = locations.len();
                locations.push(new);
                if index > 0 && (new.name.text.is_empty() || locations[0].name.text.is_empty()) {
                    return Err(fault(new.name.line, "a location with no name must be the only one"));
                }
                self.declare(new.name, scope, Meaning::Location(automaton, index))?;
                new.body.iter().try_for_each(|item| self.add(item, scope, Some(index)))?;
            }
            (Item::Definition(..), _) => {}
            _ => self.statements.push((item, scope, location)),
        }
        Ok(())
    }

    /// What a name means in the scope itself.
    pub fn member(&self, name: &str, scope: usize) -> Option<Meaning<'a>> {
        self.all[scope].names.get(name.trim_start_matches('$')).copied()
    }

    /// Never an alias. A leading `^` starts at the top, and a leading `.` at the nearest definition.
    pub fn find(&self, name: Name, scope: usize) -> Reading<Meaning<'a>> {
        self.follow(name, scope, &mut 0)
    }

    fn follow(&self, name: Name, scope: usize, aliases: &mut usize) -> Reading<Meaning<'a>> {
        let mut outwards = std::iter::successors(Some(scope), |&scope| self.all[scope].outer);
        let parts = name.text.trim_start_matches(['.', '^']).split('.');
        let first = parts.clone().next().unwrap_or_default();
        let start = match name.text.as_bytes().first() {
            Some(b'^') => None,
            Some(b'.') => outwards.find(|&scope| self.all[scope].is_instance),
            _ if name.text == "self" => return Ok(Meaning::Scope(scope)),
            _ => outwards.find(|&scope| self.member(first, scope).is_some()),
        };
        let mut meaning = Meaning::Scope(start.unwrap_or(ROOT));
        for part in parts {
            let found = if let Meaning::Scope(scope) = meaning { self.member(part, scope) } else { None };
            meaning =
                found.ok_or_else(|| fault(name.line, format!("{} is not declared", excerpt(name.text))))?;
            if let Meaning::Alias(argument, scope) = meaning {
                *aliases += 1;
                if *aliases > MOST_DEPTH {
                    return Err(too_many(name.line, MOST_DEPTH, "parameters that stand for one another"));
                }
                meaning = self.follow(argument, scope, aliases)?;
            }
        }
        Ok(meaning)
    }
}
