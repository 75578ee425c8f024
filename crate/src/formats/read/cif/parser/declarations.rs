//! Parses the declarations that a `;` ends, and the parameters of a definition.

use crate::formats::read::cif::cursor::Cursor;
use crate::formats::read::cif::syntax::{
    Edge, Formula, InitialValues, Invariant, Item, Name, Parameter, SupervisoryKind,
};
use crate::formats::{Reading, fault, unsupported};

/// Where a declaration stands, which decides the kinds that it may be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Within {
    File,
    Group,
    Automaton,
    Location,
}

pub(super) fn kind_named(word: &str) -> Option<SupervisoryKind> {
    match word {
        "plant" => Some(SupervisoryKind::Plant),
        "requirement" => Some(SupervisoryKind::Requirement),
        "supervisor" => Some(SupervisoryKind::Supervisor),
        _ => None,
    }
}

impl<'a> Cursor<'a> {
    /// One declaration, up to its `;`.
    pub(super) fn declaration(&mut self, within: Within) -> Reading<Item<'a>> {
        if self.is_name(0) && matches!(within, Within::File | Within::Group) {
            return self.instance();
        }

        let line = self.line();
        let keyword = self.word();
        self.take();
        if let Some(kind) = kind_named(keyword) {
            self.eat("invariant");
            let invariants = self.list(|cursor| cursor.invariant(kind))?;
            return Ok(Item::Invariants(invariants));
        }

        let in_location = within == Within::Location;
        let in_automaton = within == Within::Automaton;
        match keyword {
            "initial" => self.optional_list(Self::formula).map(Item::Initial),
            "marked" => self.optional_list(Self::formula).map(Item::Marked),
            "invariant" => {
                Err(fault(line, "this invariant has no kind; write `plant` or `requirement` before it"))
            }
            "equation" => self.list(Self::equation).map(Item::Equations),
            "edge" if in_location => self.edge(line).map(Item::Edge),
            "alphabet" if in_automaton => self.optional_list(Self::reference).map(Item::Alphabet),
            "monitor" if in_automaton => self.optional_list(Self::reference).map(Item::Monitor),
            "disc" if in_automaton => self.discrete_variables(),
            "input" if !in_location => self.input_variables(),
            "event" if !in_location => self.events(None),
            "controllable" if !in_location => self.events(Some(true)),
            "uncontrollable" if !in_location => self.events(Some(false)),
            "enum" if !in_location => self.enumeration(),
            "const" | "alg" if !in_location => self.values(),
            _ => {
                // The fault quotes the token that was taken for a keyword.
                self.taken -= 1;
                let wanted = if within == Within::File { "a declaration" } else { "a declaration or `end`" };
                Err(self.expected(wanted))
            }
        }
    }

    /// A list that is empty if the `;` follows at once.
    fn optional_list<T>(&mut self, one: impl FnMut(&mut Self) -> Reading<T>) -> Reading<Vec<T>> {
        if self.word() == ";" { Ok(Vec::new()) } else { self.list(one) }
    }

    /// `name = type`
    pub(super) fn type_declaration(&mut self) -> Reading<Item<'a>> {
        let name = self.name()?;
        self.expect("=")?;
        let data_type = self.data_type()?;
        Ok(Item::Type(name, data_type))
    }

    fn equation(&mut self) -> Reading<(Name<'a>, Formula<'a>)> {
        let name = self.name()?;
        self.expect("=")?;
        let value = self.formula()?;
        Ok((name, value))
    }

    fn events(&mut self, is_controllable: Option<bool>) -> Reading<Item<'a>> {
        self.eat("event");
        self.refuse_channel()?;
        let names = self.list(Self::name)?;
        Ok(Item::Events { is_controllable, names })
    }

    /// A channel is an event with a type before its name.
    fn refuse_channel(&self) -> Reading<()> {
        let has_built_in_type =
            matches!(self.word(), "bool" | "int" | "real" | "string" | "list" | "set" | "dict" | "tuple");
        // Two names on different lines are more likely a missing `;`.
        let has_named_type = self.is_name(0) && self.is_name(1) && self.ahead(1).line == self.line();
        if has_built_in_type || has_named_type {
            return Err(unsupported(self.line(), "channels (an event with a type)"));
        }
        Ok(())
    }

    fn enumeration(&mut self) -> Reading<Item<'a>> {
        let name = self.name()?;
        self.expect("=")?;
        let literals = self.list(|cursor| {
            cursor.skip_annotations()?;
            cursor.name()
        })?;
        Ok(Item::Enumeration(name, literals))
    }

    /// Constants or algebraic variables. Their type is dropped, since their values tell it.
    fn values(&mut self) -> Reading<Item<'a>> {
        self.data_type()?;
        let values = self.list(|cursor| {
            let name = cursor.name()?;
            let value = if cursor.eat("=") { Some(cursor.formula()?) } else { None };
            Ok((name, value))
        })?;
        Ok(Item::Values(values))
    }

    fn input_variables(&mut self) -> Reading<Item<'a>> {
        let data_type = self.data_type()?;
        let names = self.list(Self::name)?;
        Ok(Item::Inputs(data_type, names))
    }

    fn discrete_variables(&mut self) -> Reading<Item<'a>> {
        let data_type = self.data_type()?;
        let variables = self.list(|cursor| {
            let name = cursor.name()?;
            let start = cursor.initial_values()?;
            Ok((name, start))
        })?;
        Ok(Item::Discrete(data_type, variables))
    }

    fn initial_values(&mut self) -> Reading<InitialValues<'a>> {
        if self.eat("=") {
            return Ok(InitialValues::OneOf(vec![self.formula()?]));
        }
        if !self.eat("in") {
            return Ok(InitialValues::Default);
        }
        if self.eat("any") {
            return Ok(InitialValues::Any);
        }
        self.expect("{")?;
        self.list_to("}", Self::formula).map(InitialValues::OneOf)
    }

    fn instance(&mut self) -> Reading<Item<'a>> {
        let name = self.name()?;
        self.expect(":")?;
        let definition = self.reference()?;
        self.expect("(")?;
        let arguments = self.list_to(")", Self::formula)?;
        Ok(Item::Instance { name, definition, arguments })
    }

    /// `(kind a, b; kind c)`
    pub(super) fn parameters(&mut self) -> Reading<Vec<Parameter<'a>>> {
        let mut all = Vec::new();
        self.expect("(")?;
        while !self.eat(")") {
            if !all.is_empty() {
                self.expect(";")?;
            }
            self.skip_annotations()?;

            let is_value = self.eat("alg");
            if is_value || self.eat("input") {
                self.data_type()?;
            } else if self.eat("event") || self.eat("controllable") || self.eat("uncontrollable") {
                self.refuse_channel()?;
            } else if !self.eat("location") {
                // The parameter is a component, and this is its definition.
                self.reference()?;
            }

            let of_this_kind = self.list(|cursor| {
                let name = cursor.name()?;
                cursor.eat("~");
                Ok(Parameter { name, is_value })
            })?;
            all.extend(of_this_kind);
        }
        Ok(all)
    }

    /// One event, or several in braces.
    fn event_set(&mut self) -> Reading<Vec<Name<'a>>> {
        if !self.eat("{") {
            return Ok(vec![self.reference()?]);
        }
        let events = self.list(Self::reference)?;
        self.expect("}")?;
        Ok(events)
    }

    fn invariant(&mut self, kind: SupervisoryKind) -> Reading<Invariant<'a>> {
        // Its name, if it has one, is not kept.
        if self.is_name(0) && self.word_ahead(1) == ":" {
            self.taken += 2;
        }

        if self.word() == "{" || self.word_ahead(1) == "needs" {
            let events = self.event_set()?;
            self.expect("needs")?;
            let condition = self.formula()?;
            return Ok(Invariant { kind, events, disables: false, condition });
        }

        let condition = self.formula()?;
        let disables = self.eat("disables");
        let events = if disables { self.event_set()? } else { Vec::new() };
        Ok(Invariant { kind, events, disables, condition })
    }

    fn edge(&mut self, line: usize) -> Reading<Edge<'a>> {
        if matches!(self.word(), "when" | "do" | "goto" | "now" | ";") {
            return Err(unsupported(line, "silent events (an edge with no event)"));
        }
        let events = self.list(Self::reference)?;
        let guards = if self.eat("when") { self.list(Self::formula)? } else { Vec::new() };
        let updates = if self.eat("do") { self.list(Self::update)? } else { Vec::new() };
        let target = if self.eat("goto") { Some(self.name()?) } else { None };
        Ok(Edge { line, events, guards, updates, target })
    }
}
