//! Waters modules (`.wmod`), as Supremica saves them. Loops and instances are written out first (`components`),
//! and then the edges are read (`graph`). A module of plain automata gives drafts, and any other a model's text.

mod components;
mod events;
mod graph;
mod library;
mod scope;
mod shared;
mod space;
mod startup;
mod steps;
mod translate;
mod values;
mod variables;

use super::draft::{Draft, Notes};
use super::xml::{self, Element};
use crate::formats::Reading;
use crate::formats::source::{ConvertOptions, SourceFile};
use components::System;
use graph::Automaton;
use library::Library;

pub(in crate::formats) use library::{imports, instantiated_among};

const ACCEPTING: &str = ":accepting";
const FORBIDDEN: &str = ":forbidden";

/// `None` for a module that needs [`translate`].
pub(super) fn read_flat(text: &str, notes: &mut Notes) -> Reading<Option<Vec<Draft>>> {
    let (module, library) = (xml::parse(text)?, Library::new());
    if !is_flat(&module) {
        return Ok(None);
    }
    let mut system = System::new(true, text.len());
    let automata = automata(&module, &library, &mut system, notes)?;
    Ok(Some(automata.into_iter().map(|each| each.draft).collect()))
}

/// The `.tdes` text for the module at `path`. Its instances find their modules among `files`.
pub(in crate::formats) fn translate(
    text: &str,
    path: &str,
    files: &[SourceFile],
    options: &ConvertOptions,
    notes: &mut Notes,
) -> Reading<String> {
    let (module, mut library) = (xml::parse(text)?, Library::new());
    library::load(&module, path, files, &mut library, 0)?;
    let mut system = System::new(false, text.len());
    system.no_supervisors = options.no_supervisors;
    let automata = automata(&module, &library, &mut system, notes)?;
    translate::text(&system, automata, notes)
}

fn automata<'a>(
    module: &'a Element,
    library: &'a Library,
    system: &mut System<'a>,
    notes: &mut Notes,
) -> Reading<Vec<Automaton>> {
    let graphs = components::read(module, library, system, notes)?;
    graphs.into_iter().map(|graph| graph.finish(system, notes)).collect()
}

/// Whether it has nothing but plain automata, each with one initial state.
fn is_flat(element: &Element) -> bool {
    let is_initial = |node: &&Element| matches!(node.flag("Initial"), Ok(Some(true)));
    match &*element.name {
        "SimpleComponent"
            if element.get("Kind").is_some_and(|kind| kind.eq_ignore_ascii_case("property")) =>
        {
            true
        }
        "Guards" | "Actions" => element.children.is_empty(),
        "NodeList" if element.children.iter().filter(is_initial).count() > 1 => false,
        name if ["Variable", "Instance", "Foreach", "Conditional"]
            .iter()
            .any(|start| name.starts_with(start)) =>
        {
            false
        }
        _ => element.children.iter().all(is_flat),
    }
}
