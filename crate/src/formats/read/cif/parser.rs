//! Parses declarations.

use super::cursor::{Cursor, DECLARING, is_among};
use super::lexer::{Kind, tokens};
use super::limits::{MOST_NESTING, too_many};
use super::syntax::*;
use crate::formats::{Reading, excerpt, fault, unsupported};

#[derive(Clone, Copy, PartialEq)]
enum Within {
    File,
    Group,
    Automaton,
    Location,
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    file: File<'a>,
    namespace: Option<Name<'a>>,
}

/// Lines are counted from `first_line`.
pub(super) fn parse(text: &str, first_line: usize) -> Reading<File<'_>> {
    let cursor = Cursor::new(tokens(text, first_line)?);
    let mut parser = Parser { cursor, file: File::default(), namespace: None };
    let mut body = parser.body(Within::File)?;
    if let Some(Name { text, line }) = parser.namespace {
        if text.split('.').count() > MOST_NESTING {
            return Err(too_many(line, MOST_NESTING, "levels of nesting"));
        }
        for part in text.rsplit('.') {
            let name = Name { text: part.trim_start_matches('$'), line };
            body = vec![Item::Component(Component { name, side: None, body, tokens: 0 })];
        }
    }
    Ok(File { body, tokens: parser.cursor.at, ..parser.file })
}

fn side_named(word: &str) -> Option<Side> {
    match word {
        "plant" => Some(Side::Plant),
        "requirement" => Some(Side::Requirement),
        "supervisor" => Some(Side::Supervisor),
        _ => None,
    }
}

impl<'a> Parser<'a> {
    fn body(&mut self, within: Within) -> Reading<Vec<Item<'a>>> {
        let mut items = Vec::new();
        loop {
            self.cursor.skip_annotations()?;
            match (within, self.cursor.word()) {
                (Within::File, _) if self.cursor.is_done() => return Ok(items),
                (Within::Location, "location" | "end") => return Ok(items),
                (Within::Group | Within::Automaton, "end") => {
                    return self.cursor.expect("end").map(|()| items);
                }
                (Within::File, "import" | "namespace") => self.file_line()?,
                (_, "print" | "printfile" | "svgcopy" | "svgfile" | "svgin" | "svgmove" | "svgout") => {
                    self.file.has_output = true;
                    while self.cursor.word() != ";" && !self.cursor.is_done() {
                        self.cursor.take();
                    }
                    self.cursor.expect(";")?;
                }
                (Within::Automaton, "location") => items.push(self.location()?),
                (Within::File | Within::Group, _) if self.starts_component() => items.push(self.component()?),
                (Within::File | Within::Group | Within::Automaton, "type") => {
                    self.cursor.take();
                    items.extend(self.cursor.list(|cursor| {
                        let name = cursor.name()?;
                        cursor.expect("=")?;
                        Ok(Item::Type(name, cursor.data_type()?))
                    })?);
                    self.cursor.expect(";")?;
                }
                _ => {
                    items.push(self.cursor.declaration(within)?);
                    self.cursor.expect(";")?;
                }
            }
        }
    }

    fn file_line(&mut self) -> Reading<()> {
        if self.cursor.take().text == "namespace" {
            self.namespace = Some(self.cursor.reference()?);
        } else {
            self.file.imports.extend(self.cursor.list(|cursor| match cursor.ahead(0) {
                token if token.kind == Kind::Quoted => {
                    Ok(Name { text: cursor.take().text, line: token.line })
                }
                _ => Err(cursor.expected("a file's name in quotes")),
            })?);
        }
        self.cursor.expect(";")
    }

    /// `plant p:` also starts an invariant with a name, but then no declaration follows.
    fn starts_component(&self) -> bool {
        let word = |count| self.cursor.word_ahead(count);
        let has_body =
            word(2) == ":" && (is_among(DECLARING, word(3)) || matches!(word(3), "@" | "end" | "func"));
        matches!(word(0), "group" | "automaton")
            || side_named(word(0)).is_some() && (matches!(word(1), "def" | "automaton") || has_body)
    }

    fn component(&mut self) -> Reading<Item<'a>> {
        let (start, first) = (self.cursor.at, self.cursor.take());
        let side = side_named(first.text);
        if side.is_some() {
            self.cursor.eat("automaton");
        }
        let is_definition = self.cursor.eat("def");
        let name = self.cursor.name()?;
        let parameters = if is_definition { Some(self.cursor.parameters()?) } else { None };
        self.cursor.expect(":")?;
        self.cursor.descend()?;
        let body = self.body(if first.text == "group" { Within::Group } else { Within::Automaton })?;
        self.cursor.ascend();
        if first.text == "automaton" {
            let name = excerpt(name.text);
            return Err(fault(
                first.line,
                format!("the automaton {name} has no kind; write `plant` or `requirement` before it"),
            ));
        }
        let component = Component { name, side, body, tokens: self.cursor.at - start };
        Ok(match parameters {
            Some(parameters) => Item::Definition(component, parameters),
            None => Item::Component(component),
        })
    }

    fn location(&mut self) -> Reading<Item<'a>> {
        let line = self.cursor.take().line;
        let is_nameless = matches!(self.cursor.word(), ":" | ";");
        let name = if is_nameless { Name { text: "", line } } else { self.cursor.name()? };
        if self.cursor.eat(";") {
            return Ok(Item::Location(Location { name, body: Vec::new() }));
        }
        self.cursor.expect(":")?;
        Ok(Item::Location(Location { name, body: self.body(Within::Location)? }))
    }
}

impl<'a> Cursor<'a> {
    /// What a `;` ends.
    fn declaration(&mut self, within: Within) -> Reading<Item<'a>> {
        let (line, word) = (self.line(), self.word());
        if let Some(side) = side_named(word) {
            self.take();
            self.eat("invariant");
            return self.list(|cursor| cursor.invariant(side)).map(Item::Invariants);
        } else if self.is_name(0) && matches!(within, Within::File | Within::Group) {
            return self.instance();
        }
        let optional_list = |cursor: &mut Self| match cursor.word() {
            ";" => Ok(Vec::new()),
            _ => cursor.list(Self::reference),
        };
        self.take();
        Ok(match (word, within) {
            ("initial" | "marked", _) => {
                let all = if self.word() == ";" { Vec::new() } else { self.list(Self::formula)? };
                if word == "initial" { Item::Initial(all) } else { Item::Marked(all) }
            }
            ("invariant", _) => {
                return Err(fault(
                    line,
                    "this invariant has no kind; write `plant` or `requirement` before it",
                ));
            }
            ("equation", _) => Item::Equations(self.list(|cursor| {
                let name = cursor.name()?;
                cursor.expect("=")?;
                Ok((name, cursor.formula()?))
            })?),
            ("edge", Within::Location) => Item::Edge(self.edge(line)?),
            ("alphabet", Within::Automaton) => Item::Alphabet(optional_list(self)?),
            ("monitor", Within::Automaton) => Item::Monitor(optional_list(self)?),
            ("disc", Within::Automaton) => Item::Discrete(self.data_type()?, self.list(Self::discrete)?),
            ("input", _) if within != Within::Location => {
                Item::Inputs(self.data_type()?, self.list(Self::name)?)
            }
            ("event" | "controllable" | "uncontrollable", _) if within != Within::Location => {
                self.eat("event");
                self.refuse_channel()?;
                Item::Events((word != "event").then_some(word == "controllable"), self.list(Self::name)?)
            }
            ("enum", _) if within != Within::Location => {
                let name = self.name()?;
                self.expect("=")?;
                Item::Enumeration(
                    name,
                    self.list(|cursor| cursor.skip_annotations().and_then(|()| cursor.name()))?,
                )
            }
            ("const" | "alg", _) if within != Within::Location => {
                self.data_type()?;
                Item::Values(self.list(|cursor| {
                    Ok((cursor.name()?, if cursor.eat("=") { Some(cursor.formula()?) } else { None }))
                })?)
            }
            _ => {
                self.at -= 1;
                return Err(self.expected(if within == Within::File {
                    "a declaration"
                } else {
                    "a declaration or `end`"
                }));
            }
        })
    }

    fn refuse_channel(&self) -> Reading<()> {
        let has_type =
            matches!(self.word(), "bool" | "int" | "real" | "string" | "list" | "set" | "dict" | "tuple");
        if has_type || self.is_name(0) && self.is_name(1) && self.ahead(1).line == self.line() {
            return Err(unsupported(self.line(), "channels (an event with a type)"));
        }
        Ok(())
    }

    fn instance(&mut self) -> Reading<Item<'a>> {
        let name = self.name()?;
        self.expect(":")?;
        let definition = self.reference()?;
        self.expect("(")?;
        Ok(Item::Instance { name, definition, arguments: self.list_to(")", Self::formula)? })
    }

    fn parameters(&mut self) -> Reading<Vec<Parameter<'a>>> {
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
                self.reference()?;
            }
            all.extend(self.list(|cursor| {
                let name = cursor.name()?;
                cursor.eat("~");
                Ok(Parameter { name, is_value })
            })?);
        }
        Ok(all)
    }

    fn discrete(&mut self) -> Reading<(Name<'a>, Start<'a>)> {
        let name = self.name()?;
        let start = if self.eat("=") {
            Start::OneOf(vec![self.formula()?])
        } else if !self.eat("in") {
            Start::Default
        } else if self.eat("any") {
            Start::Any
        } else {
            self.expect("{")?;
            Start::OneOf(self.list_to("}", Self::formula)?)
        };
        Ok((name, start))
    }

    fn events(&mut self) -> Reading<Vec<Name<'a>>> {
        if !self.eat("{") {
            return Ok(vec![self.reference()?]);
        }
        let events = self.list(Self::reference)?;
        self.expect("}").map(|()| events)
    }

    fn invariant(&mut self, side: Side) -> Reading<Invariant<'a>> {
        if self.is_name(0) && self.word_ahead(1) == ":" {
            self.at += 2;
        }
        if self.word() == "{" || self.word_ahead(1) == "needs" {
            let events = self.events()?;
            self.expect("needs")?;
            return Ok(Invariant { side, events, disables: false, condition: self.formula()? });
        }
        let (condition, disables) = (self.formula()?, self.eat("disables"));
        Ok(Invariant {
            side,
            events: if disables { self.events()? } else { Vec::new() },
            disables,
            condition,
        })
    }

    fn edge(&mut self, line: usize) -> Reading<Edge<'a>> {
        if matches!(self.word(), "when" | "do" | "goto" | "now" | ";") {
            return Err(unsupported(line, "silent events (an edge with no event)"));
        }
        Ok(Edge {
            line,
            events: self.list(Self::reference)?,
            guards: if self.eat("when") { self.list(Self::formula)? } else { Vec::new() },
            updates: if self.eat("do") { self.list(Self::update)? } else { Vec::new() },
            target: if self.eat("goto") { Some(self.name()?) } else { None },
        })
    }
}
