//! Puts the reasons for a removal into words, one after another.

use super::states::label;
use super::{Cause, CauseKind, Explanation};
use crate::explicit::graph::{Edge, StateNumber};
use crate::explicit::synthesis::Product;
use crate::explicit::synthesis::explain::{Reason, Removals};
use crate::model::{Block, EventId, Model, Role, TICK};
use crate::text::{all_of, counted, either};

const MOST_CAUSES: usize = 40;
const MOST_ESCAPES: usize = 8;

pub(super) fn ticked(names: &[String]) -> impl Iterator<Item = String> {
    names.iter().map(|name| format!("`{name}`"))
}

/// The specs, or else the plant blocks, that have the event in their alphabet but not at their location.
pub(super) fn refusers(
    model: &Model,
    product: &Product,
    state: StateNumber,
    event: EventId,
    specs: bool,
) -> Vec<String> {
    let refuses = |(index, block): &(usize, &Block)| {
        let location = product.location(state, *index);
        (block.role == Role::Spec) == specs
            && block.has(event)
            && !block.transitions.iter().any(|step| Some(step.from) == location && step.event == event)
    };
    model.blocks.iter().enumerate().filter(refuses).map(|(_, block)| block.name.clone()).collect()
}

pub(super) struct Chain<'a> {
    model: &'a Model,
    removals: &'a Removals,
    causes: Vec<Cause>,
    specs: Vec<String>,
    /// The last state where forcing could have stopped a fatal tick, with the place of its cause.
    last_chance: Option<(usize, StateNumber)>,
}

impl<'a> Chain<'a> {
    pub fn new(model: &'a Model, removals: &'a Removals) -> Self {
        Chain { model, removals, causes: Vec::new(), specs: Vec::new(), last_chance: None }
    }

    fn refusers(&self, state: StateNumber, event: EventId) -> Vec<String> {
        refusers(self.model, &self.removals.product, state, event, true)
    }

    pub fn add(&mut self, kind: CauseKind, state: StateNumber, text: String, events: &[EventId]) {
        let state = label(self.model, |block| self.removals.product.location(state, block));
        self.causes.push(Cause { kind, state, text, events: self.model.names(events.iter().copied()) });
    }

    /// Adds the causes of a state's removal, down to their root.
    pub fn follow(&mut self, state: StateNumber) {
        self.descend(state);
        let (Some((place, state)), Some(root)) = (self.last_chance, self.causes.last().cloned()) else {
            return;
        };
        let forcible =
            self.removals.product.graph.edges(state).filter(|edge| self.model.events[edge.event].forcible);
        for Edge { event, target } in forcible.take(MOST_ESCAPES) {
            let mut escape = Chain::new(self.model, self.removals);
            escape.descend(target);
            if let Some(end) = escape.causes.last().filter(|end| end.text != root.text) {
                let (name, Cause { state, text, .. }) = (self.model.name(event), end);
                self.causes[place].text +=
                    &format!(" Forcing `{name}` is no way out, since it can end at {state}. {text}");
            }
        }
    }

    fn descend(&mut self, mut state: StateNumber) {
        loop {
            let (start, mut unstoppable) = (state, Vec::new());
            let reason = loop {
                match self.removals.reason(state) {
                    Reason::Unstoppable(Edge { event, target }) => {
                        let mut edges = self.removals.product.graph.edges(state);
                        if event == TICK && edges.any(|edge| self.model.events[edge.event].forcible) {
                            self.last_chance = Some((self.causes.len(), state));
                        }
                        unstoppable.push(event);
                        state = target;
                    }
                    other => break other,
                }
            };
            if !unstoppable.is_empty() {
                let how = if unstoppable.contains(&TICK) {
                    "nothing safe can be disabled or forced to stop that"
                } else {
                    "that cannot be disabled"
                };
                let text =
                    format!("The plant can go on with `{}`, and {how}.", self.model.brief_word(&unstoppable));
                self.add(CauseKind::Unstoppable, start, text, &unstoppable);
            }
            state = match reason {
                Reason::Unstoppable(edge) | Reason::MustForce(edge) => self.must_force(state, edge),
                Reason::Refused(event) => return self.broken_spec(state, event),
                Reason::Blocking { region, exit } => {
                    self.blocking(&region, &exit);
                    let Some(last) = exit.last() else { return };
                    last.target
                }
            };
        }
    }

    /// The root when a spec refuses the very event in question.
    pub fn forbidden(&mut self, state: StateNumber, event: EventId) {
        self.specs = self.refusers(state, event);
        let text = format!("`{}` here would break {}.", self.model.name(event), all_of(ticked(&self.specs)));
        self.add(CauseKind::Spec, state, text, &[event]);
    }

    fn must_force(&mut self, state: StateNumber, Edge { event, target }: Edge) -> StateNumber {
        let (specs, name) = (either(ticked(&self.refusers(state, TICK))), self.model.name(event));
        let text = format!(
            "{specs} does not allow `tick`, so an event must be forced, and every choice fails. Take `{name}`."
        );
        self.add(CauseKind::MustForce, state, text, &[event]);
        target
    }

    fn broken_spec(&mut self, state: StateNumber, event: EventId) {
        self.specs = self.refusers(state, event);
        let why = if event == TICK { "no forcible event can preempt it" } else { "it cannot be disabled" };
        let text = format!(
            "The plant can do `{}` and {why}, but that breaks {}.",
            self.model.name(event),
            all_of(ticked(&self.specs))
        );
        self.add(CauseKind::Spec, state, text, &[event]);
    }

    fn blocking(&mut self, region: &[StateNumber], exit: &[Edge]) {
        let product = &self.removals.product;
        let never_marked = |(index, block): &(usize, &Block)| {
            !region
                .iter()
                .any(|&state| product.location(state, *index).is_some_and(|location| block.marked[location]))
        };
        let unmarked: Vec<&Block> =
            self.model.blocks.iter().enumerate().filter(never_marked).map(|(_, block)| block).collect();
        let names: Vec<String> = unmarked.iter().map(|block| block.name.clone()).collect();
        let safely = if exit.is_empty() { "" } else { " safely" };
        let mut text = match &names[..] {
            [] => format!("No marked state can be reached{safely}: the blocks are never all marked at once."),
            _ => format!(
                "No marked state can be reached{safely}: {} cannot get to one.",
                all_of(ticked(&names))
            ),
        };
        let events: Vec<EventId> = exit.iter().map(|edge| edge.event).collect();
        if exit.is_empty() {
            self.specs = unmarked
                .iter()
                .filter(|block| block.role == Role::Spec)
                .map(|block| block.name.clone())
                .collect();
            text += &self.refusals_at(region[region.len() - 1]);
        } else {
            text += &format!(
                " Every other way on is lost too; the shortest is `{}`.",
                self.model.brief_word(&events)
            );
        }
        self.add(CauseKind::Blocking, region[0], text, &events);
    }

    fn refusals_at(&mut self, state: StateNumber) -> String {
        let (product, mut refusals) = (&self.removals.product, Vec::new());
        for event in
            product.options(state).plant_events().filter(|&event| product.graph.step(state, event).is_none())
        {
            let specs = self.refusers(state, event);
            refusals.push(format!("`{}` by {}", self.model.name(event), all_of(ticked(&specs))));
            self.specs
                .extend(specs.into_iter().filter(|spec| !self.specs.contains(spec)).collect::<Vec<_>>());
        }
        if refusals.is_empty() {
            String::new()
        } else {
            format!(" In the end these are refused: {}.", refusals.join("; "))
        }
    }

    pub fn finish(mut self, trace: Vec<String>, summary: impl Fn(&str) -> String) -> Explanation {
        let count = self.causes.len();
        if count > MOST_CAUSES {
            let skipped: Vec<Cause> =
                self.causes.drain(MOST_CAUSES / 2..count - MOST_CAUSES / 2 + 1).collect();
            let (state, text) = (
                skipped[0].state.clone(),
                format!("{} of the same kinds follow.", counted(skipped.len(), "more cause")),
            );
            let events = skipped.into_iter().flat_map(|cause| cause.events).collect();
            self.causes.insert(MOST_CAUSES / 2, Cause { kind: CauseKind::Skipped, state, text, events });
        }
        let specs = all_of(ticked(&self.specs));
        let root = match self.causes.last().map(|cause| cause.kind) {
            Some(CauseKind::Spec) => format!("to keep {specs}"),
            _ if self.specs.is_empty() => "to avoid blocking".to_owned(),
            _ => format!("to avoid blocking under {specs}"),
        };
        Explanation {
            summary: summary(&root),
            trace,
            causes: self.causes,
            specs: self.specs,
            droppable: Vec::new(),
        }
    }
}
