//! Joins the automata and tables of several files into one model.

use super::read::draft::{Draft, DraftEvent};
use super::read::table::Row;
use super::written::{Written, clash, has_expressions, meaning};
use super::{MAX_FILE_BYTES, Reading, excerpt, fault, past_limit};
use crate::language::{closest, reachable};
use crate::model::{Block, Bounds, Event, EventId, Model, Role, TICK, Transition};
use crate::text::all_of;
use std::collections::HashMap;

const MOST_NAMED: usize = 8;
const MOST_DISAGREEMENTS: usize = 20;

pub(super) struct Merger {
    pub model: Model,
    pub warnings: Vec<String>,
    pub written: Written,
    ids: HashMap<String, EventId>,
    /// For each event and flag, the first file that stated it.
    stated_by: HashMap<(EventId, &'static str), (String, bool)>,
    block_names: Names,
    block_places: HashMap<String, usize>,
    /// The most that the model's text could take so far.
    text_bytes: usize,
}

/// Makes names distinct by numbering the repeats.
#[derive(Default)]
pub(super) struct Names(HashMap<String, usize>);

impl Names {
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.0.contains_key(&name) {
            let repeats = self.0.get_mut(wanted).expect("the loop began with this name");
            *repeats += 1;
            name = format!("{wanted}_{repeats}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

/// A few names, and how many more there are.
pub(super) fn some_of(names: &[String]) -> String {
    let more = (names.len() > MOST_NAMED).then(|| format!("{} more", names.len() - MOST_NAMED));
    all_of(names.iter().take(MOST_NAMED).map(|name| excerpt(name)).chain(more))
}

impl Merger {
    pub fn new() -> Self {
        Merger {
            model: Model { events: vec![Event::named("tick")], ..Model::default() },
            warnings: Vec::new(),
            ids: HashMap::from([("tick".to_owned(), TICK)]),
            stated_by: HashMap::new(),
            written: Written::default(),
            block_names: Names::default(),
            block_places: HashMap::new(),
            text_bytes: 0,
        }
    }

    /// Counts text before it is made: a short file can refer to long names very many times.
    fn spend(&mut self, bytes: usize) -> Reading<()> {
        self.text_bytes = self.text_bytes.saturating_add(bytes);
        if self.text_bytes > MAX_FILE_BYTES {
            return Err(past_limit(
                0,
                format!("the model would be larger than the limit of {} MB", MAX_FILE_BYTES >> 20),
            ));
        }
        Ok(())
    }

    fn event(&mut self, file: &str, stated: &DraftEvent) -> EventId {
        let id = *self.ids.entry(stated.name.clone()).or_insert_with(|| {
            self.model.events.push(Event::named(&stated.name));
            EventId::new(self.model.events.len() - 1)
        });
        let event = &mut self.model.events[id];
        for (word, flag, said) in [
            ("prohibitible", &mut event.prohibitible, stated.prohibitible),
            ("forcible", &mut event.forcible, stated.forcible),
        ] {
            let Some(said) = said else { continue };
            let (first, first_said) =
                self.stated_by.entry((id, word)).or_insert_with(|| (file.to_owned(), said));
            if id == TICK && said {
                self.warnings.push(format!("{file}: `tick` is the clock, which cannot be {word}"));
            } else if *first_said != said && self.warnings.len() < MOST_DISAGREEMENTS {
                self.warnings.push(format!(
                    "{first} and {file} disagree on whether {} is {word}; it is taken to be",
                    excerpt(&stated.name)
                ));
            }
            *flag |= said && id != TICK;
        }
        id
    }

    fn add_block(&mut self, mut block: Block, events: &[EventId]) -> Reading<()> {
        renumber(&mut block, events);
        let length = |step: &Transition| {
            block.states[step.from].len()
                + block.states[step.to].len()
                + self.model.events[step.event].name.len()
        };
        self.spend(block.transitions.iter().fold(0usize, |sum, step| sum.saturating_add(length(step) + 10)))?;
        block.name = self.block_names.fresh(&block.name);
        self.block_places.insert(block.name.clone(), self.model.blocks.len());
        self.model.blocks.push(block);
        Ok(())
    }

    /// `is_base` is set for the model whose own text starts the result.
    pub fn add_model(&mut self, file: &str, model: Model, is_base: bool) -> Reading<()> {
        let mut events = Vec::new();
        for Event { name, bounds, prohibitible, forcible, description } in model.events.clone() {
            let id = self.event(
                file,
                &DraftEvent { name, prohibitible: Some(prohibitible), forcible: Some(forcible) },
            );
            let event = &mut self.model.events[id];
            if event.bounds.zip(bounds).is_some_and(|(earlier, own)| earlier != own) {
                return Err(fault(
                    0,
                    format!("{} has other bounds here than in an earlier file", excerpt(&event.name)),
                ));
            }
            event.bounds = event.bounds.or(bounds);
            if event.description.is_empty() {
                event.description = description;
            }
            events.push(id);
        }
        let lengths = self.model.tick_microseconds.zip(model.tick_microseconds);
        if lengths.is_some_and(|(earlier, own)| earlier != own) {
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
            } else if is_text {
                let length = self.written.add_block(self.model.blocks.len(), &model, place);
                self.spend(length)?;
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
        let (alphabet, mut names) = (EventId::below(events.len()).collect(), Names::default());
        let states = draft.states.iter().map(|state| names.fresh(&state.name)).collect();
        let marked = draft.states.iter().map(|state| state.marked).collect();
        let mut block = Block {
            extras: Default::default(),
            name: draft.name,
            role,
            states,
            initial: 0,
            marked,
            alphabet,
            transitions: draft.transitions,
        };
        if block.states.is_empty() {
            self.warnings.push(format!(
                "{file}: {} has no states, and becomes one unmarked state",
                excerpt(&block.name)
            ));
            (block.states, block.marked) = (vec!["0".to_owned()], vec![false]);
        } else {
            block.initial = draft
                .initial
                .ok_or_else(|| fault(draft.line, format!("{} has no initial state", excerpt(&block.name))))?;
        }
        let is_forbidden = |state: usize| draft.states.get(state).is_some_and(|state| state.forbidden);
        if (0..block.states.len()).any(is_forbidden) {
            // The plant can still go there, so it stays as it is, and a copy of it becomes the spec.
            if role != Role::Spec {
                self.add_block(block.clone(), &events)?;
                (block.name, block.role) = (format!("{}_allowed", block.name), Role::Spec);
                block.marked.fill(true);
                self.warnings.push(format!(
                    "{file}: the new spec {} keeps the plant out of its forbidden states",
                    excerpt(&block.name)
                ));
            }
            let cut = cut_off(&mut block, is_forbidden);
            if role == Role::Spec && !cut.is_empty() {
                self.warnings.push(format!(
                    "{file}: {} never enters a forbidden state, so it does without {}",
                    excerpt(&block.name),
                    some_of(&cut)
                ));
            }
        }
        self.add_block(block, &events)
    }

    pub fn add_table(&mut self, rows: Vec<Row>) -> Reading<()> {
        if rows.is_empty() {
            return Err(fault(0, "the table has a header but no rows"));
        }
        let mut by_case: HashMap<String, Vec<EventId>> = HashMap::new();
        self.model.events.iter().enumerate().for_each(|(id, event)| {
            by_case.entry(event.name.to_lowercase()).or_default().push(EventId::new(id))
        });
        let mut seen: HashMap<EventId, (usize, Bounds)> = HashMap::new();
        for Row { line, event: name, bounds, prohibitible, forcible, description } in rows {
            let similar = by_case.get(name.to_lowercase().trim_start_matches('\'').trim_end_matches(".0"));
            let Some(id) = self
                .ids
                .get(&name)
                .or(similar.filter(|ids| ids.len() == 1).map(|ids| &ids[0]))
                .copied()
                .filter(|id| *id != TICK)
            else {
                let near = closest(&name, self.model.declared().iter().map(|event| &*event.name));
                let help = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
                return Err(fault(line, format!("the model has no event {}{help}", excerpt(&name))));
            };
            if let Some((earlier, _)) = seen.insert(id, (line, bounds)).filter(|(_, other)| *other != bounds)
            {
                return Err(fault(line, format!("{} has other bounds on line {earlier}", excerpt(&name))));
            }
            let event = &mut self.model.events[id];
            (event.bounds, event.prohibitible) = (Some(bounds), prohibitible.unwrap_or(event.prohibitible));
            event.forcible = forcible.unwrap_or(event.forcible);
            event.description = description.unwrap_or(std::mem::take(&mut event.description));
            let problem = match bounds.upper {
                Some(upper) if upper < bounds.lower => "has its lower bound above its upper bound",
                Some(_) if event.prohibitible => {
                    "is prohibitible, so its upper bound must be inf; or flag it uncontrollable"
                }
                _ => continue,
            };
            return Err(fault(line, format!("{} {problem}", excerpt(&name))));
        }
        Ok(())
    }

    /// Gives specs the whole alphabet of the plant, as TCT's `supcon` reads them, or else warns of the
    /// difference. `specs` has each spec's place, and whether its format lacks an alphabet.
    pub fn settle_alphabets(&mut self, specs: &[(usize, bool)], full: bool) -> Reading<()> {
        let in_plant = self.model.in_plant();
        let plant_events: Vec<EventId> = self.model.event_ids().filter(|&event| in_plant[event]).collect();
        for &(index, _) in specs.iter().filter(|(_, lacks_alphabet)| full || *lacks_alphabet) {
            let free: Vec<EventId> =
                plant_events.iter().copied().filter(|&event| !self.model.blocks[index].has(event)).collect();
            let names = self.model.names(free.iter().copied());
            if full {
                self.spend(names.iter().map(|name| name.len() + 2).sum())?;
                self.model.blocks[index].alphabet.extend(free);
                self.model.blocks[index].alphabet.sort_unstable();
            } else if !free.is_empty() {
                let (spec, events) = (excerpt(&self.model.blocks[index].name), some_of(&names));
                self.warnings.push(format!("{spec} never mentions {events}, and so leaves them free; TCT and MDESops would block them, as the full-alphabet option does"));
            }
        }
        Ok(())
    }

    /// Declares events in numerical order if all their names are numbers, as they are in TCT.
    pub fn sort_numbered_events(&mut self) {
        let numbers: Option<Vec<u64>> =
            self.model.declared().iter().map(|event| event.name.parse().ok()).collect();
        let Some(numbers) = numbers else { return };
        let mut order: Vec<EventId> = self.model.event_ids().collect();
        order[1..].sort_by_key(|&event| numbers[event.index() - 1]);
        let mut new_ids = vec![TICK; order.len()];
        order.iter().enumerate().for_each(|(new, &old)| new_ids[old] = EventId::new(new));
        self.model.events = order.iter().map(|&old| self.model.events[old].clone()).collect();
        self.model.blocks.iter_mut().for_each(|block| renumber(block, &new_ids));
    }
}

/// Removes the forbidden states and those that only they lead to, and gives their names.
fn cut_off(block: &mut Block, is_forbidden: impl Fn(usize) -> bool) -> Vec<String> {
    let before = reachable(block);
    block.transitions.retain(|step| !is_forbidden(step.from) && !is_forbidden(step.to));
    let after = reachable(block);
    let (mut cut, mut new_ids) = (Vec::new(), Vec::new());
    let states = std::mem::take(&mut block.states).into_iter().zip(std::mem::take(&mut block.marked));
    for (state, (name, marked)) in states.enumerate() {
        let stays = after[state] || !before[state] && !is_forbidden(state);
        new_ids.push(stays.then_some(block.states.len()));
        if stays {
            block.states.push(name);
            block.marked.push(marked && !is_forbidden(state));
        } else {
            cut.push(name);
        }
    }
    block.initial = new_ids[block.initial].expect("the initial state is always reached");
    let kept =
        |step: &Transition| Some(Transition { from: new_ids[step.from]?, to: new_ids[step.to]?, ..*step });
    block.transitions = block.transitions.iter().filter_map(kept).collect();
    cut
}

fn renumber(block: &mut Block, events: &[EventId]) {
    block.transitions.iter_mut().for_each(|step| step.event = events[step.event]);
    block.alphabet.iter_mut().for_each(|event| *event = events[*event]);
    block.alphabet.sort_unstable();
    block.alphabet.dedup();
}
