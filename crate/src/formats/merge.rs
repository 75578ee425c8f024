//! Joins the automata and models of several files into one model.

use super::names::{DistinctNames, some_of};
use super::outcomes::Groups;
use super::part::TextSize;
use super::read::draft::{Draft, DraftEvent};
use super::written::{Written, clash, has_expressions, meaning};
use super::{Reading, excerpt, fault};
use crate::language::reachable;
use crate::model::{Block, Event, EventId, Model, Role, TICK, Transition};
use std::collections::HashMap;
use std::ops::Range;

const MOST_DISAGREEMENTS: usize = 20;

/// A spec that came as an automaton in another tool's format.
pub(super) struct ImportedSpec {
    /// Its place among the merged blocks.
    pub place: usize,
    /// Its format lists no events but those on its transitions.
    pub lacks_alphabet: bool,
}

pub(super) struct Merger {
    pub model: Model,
    pub warnings: Vec<String>,
    pub written: Written,
    groups: Groups,
    ids: HashMap<String, EventId>,
    /// For each event and flag, the first file that stated it, and what that said.
    stated_by: HashMap<(EventId, &'static str), (String, bool)>,
    block_names: DistinctNames,
    block_places: HashMap<String, usize>,
    /// The most that the model's text could take so far.
    size: TextSize,
}

impl Merger {
    pub fn new(groups: Groups, warnings: Vec<String>) -> Self {
        Merger {
            model: Model { events: vec![Event::named("tick")], ..Model::default() },
            warnings,
            groups,
            ids: HashMap::from([("tick".to_owned(), TICK)]),
            stated_by: HashMap::new(),
            written: Written::default(),
            block_names: DistinctNames::default(),
            block_places: HashMap::new(),
            size: TextSize::default(),
        }
    }

    /// Of an event that is merged.
    pub fn id_of(&self, event: &str) -> EventId {
        self.ids[event]
    }

    /// Of a block that is merged.
    pub fn place_of(&self, block: &str) -> usize {
        self.block_places[block]
    }

    /// An outcome brings the others along, so that they are neighbours.
    fn declare(&mut self, name: &String) {
        let group = self.groups.with(name);
        for name in group.unwrap_or(std::slice::from_ref(name)) {
            let outcome_of = group.map(|outcomes| outcomes[0].clone());
            self.ids.insert(name.clone(), EventId::new(self.model.events.len()));
            self.model.events.push(Event { outcome_of, ..Event::named(name) });
        }
    }

    /// Finds or adds an event. It has a flag if any file says so.
    pub fn event(&mut self, file: &str, stated: &DraftEvent) -> EventId {
        if !self.ids.contains_key(&stated.name) {
            self.declare(&stated.name);
        }
        let id = self.id_of(&stated.name);
        if let Some(said) = stated.prohibitible {
            self.note_flag(file, id, "prohibitible", said);
            self.model.events[id].prohibitible |= said && id != TICK;
        }
        if let Some(said) = stated.forcible {
            self.note_flag(file, id, "forcible", said);
            self.model.events[id].forcible |= said && id != TICK;
        }
        id
    }

    /// Warns if what a file says of a flag cannot hold, or differs from what the first file said.
    fn note_flag(&mut self, file: &str, id: EventId, flag: &'static str, said: bool) {
        let (first, first_said) = self.stated_by.entry((id, flag)).or_insert_with(|| (file.to_owned(), said));
        if id == TICK && said {
            self.warnings.push(format!("{file}: `tick` is the clock, which cannot be {flag}"));
        } else if *first_said != said && self.warnings.len() < MOST_DISAGREEMENTS {
            let event = excerpt(&self.model.events[id].name);
            self.warnings
                .push(format!("{first} and {file} disagree on whether {event} is {flag}; it is taken to be"));
        }
    }

    /// The same for an event of a model, which also has bounds and a description.
    fn declared_event(&mut self, file: &str, declared: Event) -> Reading<EventId> {
        let Event { name, bounds, prohibitible, forcible, description, .. } = declared;
        let stated = DraftEvent { name, prohibitible: Some(prohibitible), forcible: Some(forcible) };
        let id = self.event(file, &stated);

        let event = &mut self.model.events[id];
        if conflict(event.bounds, bounds) {
            let message = format!("{} has other bounds here than in an earlier file", excerpt(&event.name));
            return Err(fault(0, message));
        }
        event.bounds = event.bounds.or(bounds);
        if event.description.is_empty() {
            event.description = description;
        }
        Ok(id)
    }

    /// `events` gives the merged model's number for each of the block's own.
    pub fn add_block(&mut self, mut block: Block, events: &[EventId]) -> Reading<()> {
        renumber(&mut block, events);
        for step in &block.transitions {
            let states = block.states[step.from].len() + block.states[step.to].len();
            self.size.add(states + self.model.events[step.event].name.len() + TextSize::OF_A_LINE)?;
        }

        block.name = self.block_names.fresh(&block.name);
        self.block_places.insert(block.name.clone(), self.model.blocks.len());
        self.model.blocks.push(block);
        Ok(())
    }

    /// `is_base` is set for a model whose own text is in the result.
    pub fn add_model(&mut self, file: &str, model: Model, is_base: bool) -> Reading<()> {
        let mut events = Vec::new();
        for event in &model.events {
            events.push(self.declared_event(file, event.clone())?);
        }

        if conflict(self.model.tick_microseconds, model.tick_microseconds) {
            return Err(fault(0, "a tick has another length here than in an earlier file"));
        }
        self.model.tick_microseconds = self.model.tick_microseconds.or(model.tick_microseconds);

        self.written.add_lines(&model)?;
        if is_base {
            self.written.lines.clear();
        }

        let is_text = has_expressions(&model);
        for place in 0..model.blocks.len() {
            if self.is_repeated(&model, place, is_text)? {
                continue;
            }
            if is_text {
                let length = self.written.add_block(self.model.blocks.len(), &model, place);
                self.size.add(length)?;
            }
            self.add_block(model.blocks[place].clone(), &events)?;
        }
        self.model.problems.extend(model.problems);
        Ok(())
    }

    /// A file with expressions brings along the blocks that they read, so other files may have those too.
    fn is_repeated(&self, model: &Model, place: usize, is_text: bool) -> Reading<bool> {
        let block = &model.blocks[place];
        let Some(&earlier) = self.block_places.get(&block.name) else { return Ok(false) };
        let is_same = match self.written.meaning(earlier) {
            Some(known) => *known == meaning(model, place),
            None => is_text && meaning(&self.model, earlier) == meaning(model, place),
        };
        // Text cannot follow a block to a new name. The spec of a requirement gets its name anew.
        if !is_same && is_text && block.extras.requirement.is_none() {
            return Err(clash(&block.name));
        }
        let is_line = |block: &Block| block.extras.requirement.is_some();
        Ok(is_same && is_line(block) == is_line(&self.model.blocks[earlier]))
    }

    pub fn add_draft(&mut self, file: &str, draft: Draft, role: Role) -> Reading<()> {
        let events: Vec<EventId> = draft.events.iter().map(|event| self.event(file, event)).collect();
        let initial = draft.initial_states().next();
        let mut names = DistinctNames::default();
        let mut block = Block {
            extras: Default::default(),
            name: draft.name,
            role,
            states: draft.states.iter().map(|state| names.fresh(&state.name)).collect(),
            initial: 0,
            marked: draft.states.iter().map(|state| state.marked).collect(),
            alphabet: EventId::below(events.len()).collect(),
            transitions: draft.transitions,
        };

        let name = excerpt(&block.name);
        if block.states.is_empty() {
            self.warnings.push(format!("{file}: {name} has no states, and becomes one unmarked state"));
            block.states = vec!["0".to_owned()];
            block.marked = vec![false];
        } else {
            block.initial =
                initial.ok_or_else(|| fault(draft.line, format!("{name} has no initial state")))?;
        }

        let is_forbidden: Vec<bool> = draft.states.iter().map(|state| state.forbidden).collect();
        if !is_forbidden.contains(&true) {
            return self.add_block(block, &events);
        }

        if role == Role::Spec {
            let cut = cut_off(&mut block, &is_forbidden, &draft.start_events);
            if !cut.is_empty() {
                let cut = some_of(&cut);
                self.warnings
                    .push(format!("{file}: {name} never enters a forbidden state, so it does without {cut}"));
            }
            return self.add_block(block, &events);
        }

        // The plant can still go there, so it stays as it is, and a copy of it becomes the spec.
        let mut spec = block.clone();
        spec.name += "_allowed";
        spec.role = Role::Spec;
        spec.marked.fill(true);
        cut_off(&mut spec, &is_forbidden, &draft.start_events);
        let name = excerpt(&spec.name);
        self.warnings
            .push(format!("{file}: the new spec {name} keeps the plant out of its forbidden states"));
        self.add_block(block, &events)?;
        self.add_block(spec, &events)
    }

    /// Gives specs the whole alphabet of the plant, as TCT's `supcon` reads them, or else warns of the difference.
    /// The events that come before the start stay free.
    pub fn settle_alphabets(&mut self, specs: &[ImportedSpec], full: bool, is_early: &[bool]) -> Reading<()> {
        let in_plant = self.model.in_plant();
        let plant_events: Vec<EventId> =
            self.model.event_ids().filter(|&event| in_plant[event] && !is_early[event]).collect();
        for &ImportedSpec { place, lacks_alphabet } in specs {
            if !full && !lacks_alphabet {
                continue;
            }
            let free: Vec<EventId> =
                plant_events.iter().copied().filter(|&event| !self.model.blocks[place].has(event)).collect();
            let names = self.model.names(free.iter().copied());

            if full {
                self.size.add(names.iter().map(|name| name.len() + 2).sum())?;
                self.model.blocks[place].alphabet.extend(free);
                self.model.blocks[place].alphabet.sort_unstable();
            } else if !free.is_empty() {
                let spec = excerpt(&self.model.blocks[place].name);
                let events = some_of(&names);
                self.warnings.push(format!(
                    "{spec} never mentions {events}, and so leaves them free; TCT and MDESops would block them, as the full-alphabet option does"
                ));
            }
        }
        Ok(())
    }

    /// Declares events in numerical order if all their names are numbers, as they are in TCT.
    pub fn sort_numbered_events(&mut self) {
        let number = |event: &Event| event.outcome_of.as_ref().unwrap_or(&event.name).parse().ok();
        let numbers: Option<Vec<u64>> = self.model.declared().iter().map(number).collect();
        let Some(numbers) = numbers else { return };
        let mut order: Vec<EventId> = self.model.event_ids().collect();
        order[1..].sort_by_key(|&event| numbers[event.index() - 1]);

        let mut new_ids = vec![TICK; order.len()];
        for (new, &old) in order.iter().enumerate() {
            new_ids[old] = EventId::new(new);
        }
        self.model.events = order.iter().map(|&old| self.model.events[old].clone()).collect();
        for block in &mut self.model.blocks {
            renumber(block, &new_ids);
        }
    }
}

/// Whether two files both state something, and differ.
fn conflict<T: PartialEq>(earlier: Option<T>, own: Option<T>) -> bool {
    earlier.is_some() && own.is_some() && earlier != own
}

/// Removes the forbidden states and those that only they lead to, and gives their names. One that is initial stays as a
/// dead end, so that the supervisor is seen to give that start up.
fn cut_off(block: &mut Block, is_forbidden: &[bool], start_events: &Range<usize>) -> Vec<String> {
    let was_reachable = reachable(block);
    let is_allowed = |step: &Transition| !is_forbidden[step.from] && !is_forbidden[step.to];
    block.transitions.retain(|step| is_allowed(step) || start_events.contains(&step.event.index()));
    let is_reachable = reachable(block);

    let names = std::mem::take(&mut block.states);
    let marked = std::mem::take(&mut block.marked);
    let mut cut = Vec::new();
    let mut new_ids = vec![None; names.len()];
    for (state, name) in names.into_iter().enumerate() {
        // An allowed state that was out of reach all along is not for this function to remove.
        let stays = is_reachable[state] || (!was_reachable[state] && !is_forbidden[state]);
        if stays {
            new_ids[state] = Some(block.states.len());
            block.states.push(name);
            block.marked.push(marked[state] && !is_forbidden[state]);
        } else {
            cut.push(name);
        }
    }

    block.initial = new_ids[block.initial].expect("the initial state is always reached");
    for step in std::mem::take(&mut block.transitions) {
        if let (Some(from), Some(to)) = (new_ids[step.from], new_ids[step.to]) {
            block.transitions.push(Transition { from, to, ..step });
        }
    }
    cut
}

fn renumber(block: &mut Block, events: &[EventId]) {
    for step in &mut block.transitions {
        step.event = events[step.event];
    }
    if let Some(clock) = &mut block.extras.deadline {
        clock.due = events[clock.due];
        clock.start = events[clock.start];
    }
    for event in &mut block.alphabet {
        *event = events[*event];
    }
    block.alphabet.sort_unstable();
    block.alphabet.dedup();
}
