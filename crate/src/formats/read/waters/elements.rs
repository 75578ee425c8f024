//! The parts of a module's XML elements that carry meaning.

use crate::formats::read::xml::Element;
use crate::formats::{Reading, excerpt, fault};

/// All children but layout and comments.
pub(super) fn parts(element: &Element) -> impl Iterator<Item = &Element> {
    element.children.iter().filter(|child| !child.name.ends_with("Geometry") && child.name != "Comment")
}

/// The expression that an element such as `VariableRange` holds.
pub(super) fn content<'a>(parent: &'a Element, name: &'a str) -> Reading<&'a Element> {
    match parent.within(name).next() {
        Some(expression) => Ok(expression),
        None => Err(fault(parent.line, format!("{} has no `{name}`", excerpt(&parent.name)))),
    }
}
