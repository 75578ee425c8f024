//! Parses a file's structure: its imports, groups, automata and locations.

mod declarations;
mod formulas;

use super::cursor::{Cursor, DECLARING, is_among};
use super::lexer::{Kind, tokens};
use super::limits::{MOST_NESTING, too_many};
use super::syntax::{Component, File, Item, Location, Name};
use crate::formats::{Reading, excerpt, fault};
use declarations::{Within, kind_named};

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
    if let Some(namespace) = parser.namespace {
        body = in_namespace(namespace, body)?;
    }
    Ok(File { body, tokens: parser.cursor.taken, ..parser.file })
}

/// `namespace a.b;` puts the whole file in a group `b` within a group `a`.
fn in_namespace<'a>(namespace: Name<'a>, mut body: Vec<Item<'a>>) -> Reading<Vec<Item<'a>>> {
    let Name { text, line } = namespace;
    if text.split('.').count() > MOST_NESTING {
        return Err(too_many(line, MOST_NESTING, "levels of nesting"));
    }
    for part in text.rsplit('.') {
        let name = Name { text: part.trim_start_matches('$'), line };
        body = vec![Item::Component(Component { name, kind: None, body, tokens: 0 })];
    }
    Ok(body)
}

fn file_name<'a>(cursor: &mut Cursor<'a>) -> Reading<Name<'a>> {
    if cursor.ahead(0).kind != Kind::Quoted {
        return Err(cursor.expected("a file's name in quotes"));
    }
    let token = cursor.take();
    Ok(Name { text: token.text, line: token.line })
}

impl<'a> Parser<'a> {
    /// The items up to the end of the file, group, automaton or location.
    fn body(&mut self, within: Within) -> Reading<Vec<Item<'a>>> {
        let mut items = Vec::new();

        // Each round takes at least one token, or fails. At the end of the text, an open body fails.
        loop {
            self.cursor.skip_annotations()?;
            match (within, self.cursor.word()) {
                (Within::File, _) if self.cursor.is_done() => return Ok(items),
                (Within::Location, "location" | "end") => return Ok(items),
                (Within::Group | Within::Automaton, "end") => {
                    self.cursor.take();
                    return Ok(items);
                }
                (Within::File, "import") => self.imports()?,
                (Within::File, "namespace") => self.namespace()?,
                (_, "print" | "printfile" | "svgcopy" | "svgfile" | "svgin" | "svgmove" | "svgout") => {
                    self.skip_output()?;
                }
                (Within::Automaton, "location") => items.push(self.location()?),
                (Within::File | Within::Group, _) if self.starts_component() => items.push(self.component()?),
                (Within::File | Within::Group | Within::Automaton, "type") => {
                    self.cursor.take();
                    items.extend(self.cursor.list(Cursor::type_declaration)?);
                    self.cursor.expect(";")?;
                }
                _ => {
                    items.push(self.cursor.declaration(within)?);
                    self.cursor.expect(";")?;
                }
            }
        }
    }

    fn imports(&mut self) -> Reading<()> {
        self.cursor.take();
        self.file.imports.extend(self.cursor.list(file_name)?);
        self.cursor.expect(";")
    }

    fn namespace(&mut self) -> Reading<()> {
        self.cursor.take();
        self.namespace = Some(self.cursor.reference()?);
        self.cursor.expect(";")
    }

    /// A declaration for printing or for an SVG image, which says nothing about behaviour.
    fn skip_output(&mut self) -> Reading<()> {
        self.file.has_output = true;
        while self.cursor.word() != ";" && !self.cursor.is_done() {
            self.cursor.take();
        }
        self.cursor.expect(";")
    }

    /// `plant p:` also starts an invariant with a name, but then no declaration follows.
    fn starts_component(&self) -> bool {
        let word = |count| self.cursor.word_ahead(count);
        if matches!(word(0), "group" | "automaton") {
            return true;
        }
        if kind_named(word(0)).is_none() {
            return false;
        }
        if matches!(word(1), "def" | "automaton") {
            return true;
        }
        word(2) == ":" && (is_among(DECLARING, word(3)) || matches!(word(3), "@" | "end" | "func"))
    }

    fn component(&mut self) -> Reading<Item<'a>> {
        let start = self.cursor.taken;
        let keyword = self.cursor.take();
        let kind = kind_named(keyword.text);
        if kind.is_some() {
            self.cursor.eat("automaton");
        }
        let is_definition = self.cursor.eat("def");
        let name = self.cursor.name()?;
        let parameters = if is_definition { Some(self.cursor.parameters()?) } else { None };
        self.cursor.expect(":")?;

        let within = if keyword.text == "group" { Within::Group } else { Within::Automaton };
        self.cursor.descend()?;
        let body = self.body(within)?;
        self.cursor.ascend();

        // The body is read first, since a feature in it that Retick lacks is the greater obstacle.
        if keyword.text == "automaton" {
            let name = excerpt(name.text);
            let message =
                format!("the automaton {name} has no kind; write `plant` or `requirement` before it");
            return Err(fault(keyword.line, message));
        }

        let component = Component { name, kind, body, tokens: self.cursor.taken - start };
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
        let body = self.body(Within::Location)?;
        Ok(Item::Location(Location { name, body }))
    }
}
