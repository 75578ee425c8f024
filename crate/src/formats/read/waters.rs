//! Flat Waters modules (`.wmod`), as Supremica saves them: simple components with no variables or instances.

use super::draft::{Draft, Notes};
use super::supremica::{declared_both_ways, set_role};
use super::xml::Element;
use crate::formats::{Reading, excerpt, fault, past_limit, unsupported};
use crate::model::{EventId, Transition};
use std::collections::HashMap;

const ACCEPTING: &str = ":accepting";
const FORBIDDEN: &str = ":forbidden";
/// Groups may hold groups, so a short file can name very many members.
const MOST_GROUP_MEMBERS: usize = 1_000_000;

type Declarations<'a> = HashMap<String, &'a Element>;

/// The name in an attribute or an identifier. An element of an array has constant indices, as in `start[2]`.
fn name_of(element: &Element) -> Reading<String> {
    let named = if element.get("Name").is_some() {
        Some(element)
    } else {
        element.children.iter().find(|child| child.name.ends_with("Identifier"))
    };
    let named = named.ok_or_else(|| {
        unsupported(element.line, &format!("expressions such as {}", excerpt(&element.name)))
    })?;
    let mut name = named.require("Name")?.to_owned();
    for index in named.children.iter().filter(|_| named.name == "IndexedIdentifier") {
        let constant = index.get("Value").or(index.get("Name").filter(|_| index.name == "SimpleIdentifier"));
        name += &format!("[{}]", constant.ok_or_else(|| unsupported(index.line, "computed indices"))?);
    }
    Ok(name)
}

fn labels<'a>(parent: &'a Element, list: &'a str) -> impl Iterator<Item = Reading<(String, usize)>> {
    parent.within(list).filter(|label| !label.name.ends_with("Geometry")).map(|label| match &*label.name {
        "SimpleIdentifier" | "IndexedIdentifier" => Ok((name_of(label)?, label.line)),
        name if name.starts_with("Foreach") => Err(unsupported(label.line, "foreach loops")),
        name if name.starts_with("Conditional") => Err(unsupported(label.line, "guards on variables")),
        name => Err(unsupported(label.line, &format!("labels such as {}", excerpt(name)))),
    })
}

fn declarations(module: &Element) -> Reading<Declarations<'_>> {
    let mut all = Declarations::new();
    for declaration in module.within("EventDeclList") {
        let (name, kind) = (name_of(declaration)?, declaration.get("Kind"));
        if let Some(kind) =
            kind.filter(|kind| !["CONTROLLABLE", "UNCONTROLLABLE", "PROPOSITION"].contains(kind))
        {
            let message =
                format!("an event is CONTROLLABLE, UNCONTROLLABLE or a PROPOSITION, not {}", excerpt(kind));
            return Err(fault(declaration.line, message));
        }
        if all.insert(name.clone(), declaration).is_some_and(|earlier| earlier.get("Kind") != kind) {
            return Err(declared_both_ways(&name, declaration.line));
        }
    }
    Ok(all)
}

pub(super) fn read(module: &Element, notes: &mut Notes) -> Reading<Vec<Draft>> {
    let mut parts = module
        .within("ComponentList")
        .chain(module.within("ConstantAliasList"))
        .chain(module.within("EventAliasList"));
    if let Some(part) = parts.find(|part| part.name != "SimpleComponent") {
        let kinds = [
            ("Variable", "variables"),
            ("Instance", "module instances"),
            ("Foreach", "foreach loops"),
            ("Alias", "aliases or named constants"),
        ];
        let kind = kinds.iter().find(|(word, _)| part.name.contains(word));
        return Err(unsupported(
            part.line,
            kind.map_or("conditional components", |(_, construct)| construct),
        ));
    }
    let declarations = declarations(module)?;
    let (mut drafts, mut members) = (Vec::new(), 0);
    for component in module.within("ComponentList") {
        let mut draft = Draft::new(&name_of(component)?, component.line)?;
        set_role(&mut draft, component.require("Kind")?, notes)?;
        if draft.role.is_some() {
            let mut reader = Reader {
                draft,
                declarations: &declarations,
                notes,
                groups: HashMap::new(),
                members: &mut members,
                mentions_marking: false,
            };
            component.all("Graph").try_for_each(|graph| reader.graph(graph))?;
            reader.draft.states.iter_mut().for_each(|state| state.marked |= !reader.mentions_marking);
            drafts.push(reader.draft);
        }
    }
    Ok(drafts)
}

struct Reader<'a> {
    draft: Draft,
    declarations: &'a Declarations<'a>,
    notes: &'a mut Notes,
    groups: HashMap<&'a str, Vec<usize>>,
    members: &'a mut usize,
    mentions_marking: bool,
}

impl<'a> Reader<'a> {
    fn graph(&mut self, graph: &'a Element) -> Reading<()> {
        for blocked in labels(graph, "LabelBlock") {
            let (name, line) = blocked?;
            self.event(&name, line)?;
        }
        let (groups, simple): (Vec<_>, Vec<_>) =
            graph.within("NodeList").partition(|node| node.name == "GroupNode");
        simple.into_iter().chain(groups).try_for_each(|node| self.node(node))?;
        graph.within("EdgeList").try_for_each(|edge| self.edge(edge))
    }

    /// `None` for a proposition.
    fn event(&mut self, name: &str, line: usize) -> Reading<Option<EventId>> {
        self.mentions_marking |= name == ACCEPTING;
        let declaration =
            self.declarations.get(name).or_else(|| self.declarations.get(name.split('[').next()?));
        let kind = match declaration {
            Some(declaration) => declaration.require("Kind")?,
            None if name.starts_with(':') => "PROPOSITION",
            None => return Err(fault(line, format!("event {} is not declared", excerpt(name)))),
        };
        if kind == "PROPOSITION" {
            return Ok(None);
        }
        if declaration.is_some_and(|declaration| declaration.all("RangeList").next().is_some())
            && !name.contains('[')
        {
            return Err(unsupported(line, "labels that stand for a whole array of events"));
        }
        if declaration.is_some_and(|declaration| declaration.get("Observable") == Some("false")) {
            self.notes.dropped("that events are unobservable");
        }
        let event = self.draft.event(name, line)?;
        self.draft.events[event].prohibitible = Some(kind == "CONTROLLABLE");
        Ok(Some(event))
    }

    /// The states that a node stands for.
    fn states(&mut self, name: &str, line: usize) -> Reading<Vec<usize>> {
        let Some(group) = self.groups.get(name) else {
            return Ok(vec![self.draft.listed_state(name, line)?]);
        };
        *self.members += group.len();
        if *self.members > MOST_GROUP_MEMBERS {
            return Err(past_limit(
                line,
                "the group nodes of this file stand for more than a million states",
            ));
        }
        Ok(group.clone())
    }

    fn node(&mut self, node: &'a Element) -> Reading<()> {
        let (name, line) = (node.require("Name")?, node.line);
        let mut states = Vec::new();
        if node.name == "GroupNode" {
            for member in node.all("NodeRef") {
                states.extend(self.states(member.require("Name")?, member.line)?);
            }
            self.groups.insert(name, states.clone());
        } else {
            states.push(self.draft.new_state(name, name, line, self.notes)?);
            if node.flag("Initial")? == Some(true) {
                self.draft.set_initial(states[0], line)?;
            }
        }
        let (mut marked, mut forbidden) = (false, false);
        for proposition in labels(node, "EventList") {
            match &*proposition?.0 {
                ACCEPTING => marked = true,
                FORBIDDEN => forbidden = true,
                other => self.notes.dropped(&format!("the proposition {}", excerpt(other))),
            }
        }
        self.mentions_marking |= marked;
        for state in states {
            self.draft.states[state].marked |= marked;
            self.draft.states[state].forbidden |= forbidden;
        }
        Ok(())
    }

    fn edge(&mut self, edge: &Element) -> Reading<()> {
        if let Some(part) = edge
            .within("GuardActionBlock")
            .find(|part| !part.name.ends_with("Geometry") && !part.children.is_empty())
        {
            return Err(unsupported(part.line, "guards or actions on variables"));
        }
        let (sources, targets) = (
            self.states(edge.require("Source")?, edge.line)?,
            self.states(edge.require("Target")?, edge.line)?,
        );
        for label in labels(edge, "LabelBlock") {
            let (name, line) = label?;
            let event = self.event(&name, line)?.ok_or_else(|| {
                fault(line, format!("the proposition {} cannot label an edge", excerpt(&name)))
            })?;
            for (&from, &to) in targets.iter().flat_map(|to| sources.iter().zip(std::iter::repeat(to))) {
                self.draft.add_transition(Transition::plain(from, event, to), line, self.notes)?;
            }
        }
        Ok(())
    }
}
