//! A tree of elements. The parser never opens a DTD or anything else.

use crate::formats::{Reading, excerpt, fault, past_limit};
use crate::text::grouped;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

const MOST_NESTING: usize = 64;
const MOST_ELEMENTS: usize = 3_000_000;
pub(super) const MOST_ATTRIBUTES: usize = 64;

#[derive(Default)]
pub(super) struct Element {
    /// Without its namespace prefix.
    pub name: String,
    pub line: usize,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    /// Kept for libFAUDES files, and for the `name` elements of IDES.
    pub texts: Vec<Text>,
}

pub(super) struct Text {
    /// How many children come before it.
    pub place: usize,
    pub line: usize,
    pub content: String,
}

impl Element {
    pub fn get(&self, attribute: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| name == attribute).map(|(_, value)| &**value)
    }

    pub fn require(&self, attribute: &str) -> Reading<&str> {
        self.get(attribute).ok_or_else(|| {
            fault(self.line, format!("{} has no attribute `{attribute}`", excerpt(&self.name)))
        })
    }

    pub fn flag(&self, attribute: &str) -> Reading<Option<bool>> {
        let truth = |value: &str| match &*value.trim().to_lowercase() {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => {
                Err(fault(self.line, format!("`{attribute}` must be true or false, not {}", excerpt(value))))
            }
        };
        self.get(attribute).map(truth).transpose()
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The children of the children called `list`.
    pub fn within<'a>(&'a self, list: &'a str) -> impl Iterator<Item = &'a Element> {
        self.all(list).flat_map(|list| &list.children)
    }
}

/// Builds a tree from openings and closings, within the limits.
pub(super) struct Builder {
    open: Vec<Element>,
    elements: usize,
}

impl Builder {
    pub fn new() -> Self {
        Builder { open: vec![Element::default()], elements: 0 }
    }

    pub fn open(&mut self, element: Element) -> Reading<()> {
        self.elements += 1;
        if self.open.len() > MOST_NESTING {
            return Err(past_limit(element.line, format!("elements may nest at most {MOST_NESTING} deep")));
        }
        if self.elements > MOST_ELEMENTS {
            return Err(past_limit(
                element.line,
                format!("a file may hold at most {} elements", grouped(MOST_ELEMENTS)),
            ));
        }
        self.open.push(element);
        Ok(())
    }

    pub fn text(&mut self, line: usize, text: &str) {
        if let Some(element) = self.open.last_mut().filter(|_| !text.trim().is_empty()) {
            element.texts.push(Text { place: element.children.len(), line, content: text.to_owned() });
        }
    }

    pub fn set_attributes(&mut self, attributes: Vec<(String, String)>) {
        if let Some(element) = self.open.last_mut() {
            element.attributes = attributes;
        }
    }

    pub fn close(&mut self, name: Option<&str>, line: usize) -> Reading<()> {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(element), Some(parent)) if name.is_none_or(|name| name == element.name) => {
                parent.children.push(element);
                Ok(())
            }
            _ => Err(fault(
                line,
                format!("the end tag {} closes nothing that is open", excerpt(name.unwrap_or_default())),
            )),
        }
    }

    /// A nameless element that holds those at the top.
    pub fn finish(mut self) -> Reading<Element> {
        match self.open.pop() {
            Some(document) if self.open.is_empty() => Ok(document),
            last => {
                let Element { name, line, .. } = last.unwrap_or_default();
                Err(fault(line, format!("{} is never closed: the file is cut off", excerpt(&name))))
            }
        }
    }
}

pub(super) fn element(tag: &BytesStart, line: usize) -> Reading<Element> {
    let bad = |error: &dyn std::fmt::Display| fault(line, format!("bad XML: {error}"));
    let mut attributes = Vec::new();
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(|error| bad(&error))?;
        if attributes.len() == MOST_ATTRIBUTES {
            return Err(past_limit(
                line,
                format!("an element may have at most {MOST_ATTRIBUTES} attributes"),
            ));
        }
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| bad(&error))?;
        attributes.push((attribute.key.into_inner().to_owned(), value.into_owned()));
    }
    Ok(Element { name: tag.local_name().into_inner().to_owned(), line, attributes, ..Element::default() })
}

fn unescaped(raw: &str, line: usize) -> Reading<std::borrow::Cow<'_, str>> {
    match raw.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>")) {
        Some(literal) => Ok(literal.into()),
        None => quick_xml::escape::unescape(raw).map_err(|error| fault(line, format!("bad XML: {error}"))),
    }
}

/// The root element.
pub(super) fn parse(text: &str) -> Reading<Element> {
    let mut reader = Reader::from_str(text);
    let mut builder = Builder::new();
    // `line` is that of the byte at `counted`.
    let mut line = 1;
    let mut counted = 0;
    // Where the text of an open `name` element starts.
    let mut name_start = None;
    loop {
        let start = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..start].iter().filter(|byte| **byte == b'\n').count();
        counted = start;
        match reader.read_event().map_err(|error| fault(line, format!("bad XML: {error}")))? {
            Event::Start(tag) => {
                let opened = element(&tag, line)?;
                name_start = (opened.name == "name").then(|| reader.buffer_position() as usize);
                builder.open(opened)?
            }
            Event::Empty(tag) => {
                builder.open(element(&tag, line)?)?;
                builder.close(None, line)?
            }
            Event::End(_) => {
                if let Some(raw) = name_start.take().and_then(|from| text.get(from..start)) {
                    builder.text(line, &unescaped(raw.trim(), line)?);
                }
                builder.close(None, line)?
            }
            Event::Eof => break,
            _ => {}
        }
    }
    let mut roots = builder.finish()?.children.into_iter();
    match (roots.next(), roots.next()) {
        (Some(root), None) => Ok(root),
        (_, second) => Err(fault(
            second.map_or(line, |second| second.line),
            "bad XML: there must be exactly one root element",
        )),
    }
}
