//! The one `starts when` line of a conversion.
//!
//! A file's line is kept if no other file adds to what could happen before it holds. Otherwise a new [`Startup`] block
//! chooses among the initial states of the automata, waits for the files' own starts, and holds all else back.

use super::merge::Merger;
use super::names::DistinctNames;
use super::part::{Body, Part, Text, TextSize};
use super::read::draft::{Draft, DraftEvent, tidy};
use super::read::startup::{self, Startup};
use super::written::meaning;
use super::{Reading, excerpt, fault};
use crate::error::{Error, Result};
use crate::expression::simplify::all;
use crate::language::edit::{Edit, apply};
use crate::language::symbols::Symbol;
use crate::model::{Action, Block, EventId, Expr, Extras, Model, Role, TICK, Term, Transition};
use std::collections::{HashMap, HashSet};

/// A block is in a state that it never leaves. Both go by name.
struct Done {
    block: String,
    state: String,
}

/// The `starts when` line of a file.
struct Line<'a> {
    file: &'a str,
    text: String,
    /// `None` unless that is all that its condition says. Only then is it sure to hold for good once it does.
    done: Option<Vec<Done>>,
}

pub(super) struct Starts<'a> {
    /// No two are the same.
    lines: Vec<Line<'a>>,
    /// The events that the files with a line declare.
    declared: HashSet<String>,
    /// Those that such a file does not hold back.
    free: HashSet<String>,
    /// The events that can occur only before the start.
    early: HashSet<String>,
    /// With a choice for each automaton that has several initial states.
    startup: Startup<String>,
    subjects: DistinctNames,
    has_choices: bool,
    event_names: DistinctNames,
}

/// How the merged model starts.
pub(super) struct Start {
    pub line: Option<String>,
    /// For each event, whether it can occur only before the start.
    pub is_early: Vec<bool>,
}

impl<'a> Starts<'a> {
    /// Notes the line of each text, and leaves each automaton with one initial state.
    pub fn of(parts: &mut [Part<'a>]) -> Result<Self> {
        rename_startups(parts)?;
        let mut starts = Starts::new(parts);
        let mut size = TextSize::default();
        for Part { file, body } in parts {
            match body {
                Body::Text(text) => starts.add_line(file, &text.fragment.model),
                Body::Automaton(automaton) => {
                    starts.add_choice(&mut automaton.draft, &mut size).map_err(|fault| fault.in_file(file))?
                }
            }
        }
        Ok(starts)
    }

    fn new(parts: &[Part]) -> Self {
        let block_names: HashSet<&str> = parts.iter().flat_map(Part::block_names).collect();
        let name = DistinctNames::default().fresh_avoiding(startup::NAME, |name| block_names.contains(name));

        // Only a name that starts like the block's could clash with one of its events.
        let mut event_names = DistinctNames::default();
        for event in parts.iter().flat_map(Part::events).filter(|event| event.name.starts_with(&name)) {
            if !event_names.has(event.name) {
                event_names.fresh(event.name);
            }
        }
        Starts {
            lines: Vec::new(),
            declared: HashSet::new(),
            free: HashSet::new(),
            early: HashSet::new(),
            startup: Startup::new(name),
            subjects: DistinctNames::default(),
            has_choices: false,
            event_names,
        }
    }

    fn add_line(&mut self, file: &'a str, model: &Model) {
        let Some(text) = model.start_line() else { return };
        let states = final_states(model);

        let mut is_held = vec![false; model.events.len()];
        for &(place, state) in states.iter().flatten() {
            let block = &model.blocks[place];
            for step in block.transitions.iter().filter(|step| step.from == state) {
                is_held[step.event] = true;
            }
            self.early.extend(model.names(block.alphabet.iter().copied().filter(|&event| !is_held[event])));
        }
        self.declared.extend(model.names(model.event_ids()));
        self.free.extend(model.names(model.event_ids().filter(|&event| event != TICK && !is_held[event])));

        if self.lines.iter().all(|line| line.text != text) {
            let named = |(place, state): (usize, usize)| {
                let block = &model.blocks[place];
                Done { block: block.name.clone(), state: block.states[state].clone() }
            };
            let done = states.map(|states| states.into_iter().map(named).collect());
            self.lines.push(Line { file, text, done });
        }
    }

    /// The automaton waits in one of its initial states, and the event of each option takes it to that one.
    fn add_choice(&mut self, draft: &mut Draft, size: &mut TextSize) -> Reading<()> {
        let options: Vec<usize> = draft.initial_states().collect();
        if options.len() < 2 {
            return Ok(());
        }
        let allowed = options.iter().copied().find(|&state| !draft.states[state].forbidden);
        let waiting = allowed.unwrap_or(options[0]);

        self.has_choices = true;
        draft.start_events = draft.events.len()..draft.events.len() + options.len();
        self.startup.begin_choice(&self.subjects.fresh(&draft.name));
        for state in options {
            let wanted = tidy(&self.startup.option_name(&draft.states[state].name), draft.line)?;
            size.add(wanted.len() + TextSize::OF_A_LINE)?;
            let name = self.lead_on(&wanted);
            draft.transitions.push(Transition::plain(waiting, EventId::new(draft.events.len()), state));
            draft.events.push(DraftEvent { name, prohibitible: Some(true), forcible: None });
            draft.states[state].initial = state == waiting;
        }
        Ok(())
    }

    /// Adds an event that leads on from the latest state of the new block, and gives its name.
    fn lead_on(&mut self, wanted: &str) -> String {
        let name = self.event_names.fresh(wanted);
        self.startup.lead_on(name.clone());
        self.early.insert(name.clone());
        self.free.insert(name.clone());
        name
    }

    /// Adds the new block if it is needed, once all parts are merged.
    pub fn finish(mut self, merger: &mut Merger) -> Result<Start> {
        let model = &merger.model;
        let in_plant = model.in_plant();
        let plant_events = model.names(model.event_ids().filter(|&event| in_plant[event]));
        let is_kept = match &self.lines[..] {
            [] => true,
            [only] => only.done.is_none() || plant_events.iter().all(|name| self.declared.contains(name)),
            _ => false,
        };

        let line = if is_kept && !self.has_choices {
            self.lines.pop().map(|line| line.text)
        } else {
            Some(self.add_block(merger, plant_events)?)
        };
        let is_early = merger.model.events.iter().map(|event| self.early.contains(&event.name)).collect();
        Ok(Start { line, is_early })
    }

    /// Gives the line that goes with the block.
    fn add_block(&mut self, merger: &mut Merger, mut plant_events: Vec<String>) -> Result<String> {
        let mut guard = None;
        if !self.lines.is_empty() {
            guard = Some(self.all_done(merger)?);
            let wanted = self.startup.begin_check();
            let name = self.lead_on(&wanted);
            merger.event("the result", &DraftEvent { name, prohibitible: Some(true), forcible: None });
        }

        plant_events.retain(|name| !self.free.contains(name));
        let startup = std::mem::replace(&mut self.startup, Startup::new(String::new())).finish(plant_events);
        let mut transitions = Vec::new();
        for step in &startup.moves {
            let is_check = guard.is_some() && step.from + 1 == startup.done;
            let plain = Transition::plain(step.from, merger.id_of(&step.event), step.to);
            transitions.push(Transition { action: is_check.then_some(0), ..plain });
        }
        let actions = Vec::from_iter(guard.map(|guard| Action { guard: Some(guard), updates: Vec::new() }));
        let block = Block {
            name: startup.name,
            role: Role::Plant,
            states: startup.states,
            initial: 0,
            marked: startup.marked,
            alphabet: transitions.iter().map(|step| step.event).collect(),
            transitions,
            extras: Extras { actions, ..Extras::default() },
        };
        let events: Vec<EventId> = merger.model.event_ids().collect();
        merger.add_block(block, &events).map_err(|fault| fault.in_file("the result"))?;

        let place = merger.model.blocks.len() - 1;
        let name = excerpt(&merger.model.blocks[place].name);
        merger.warnings.push(match self.has_choices {
            true => format!("there are several initial states, so the new plant {name} chooses one first"),
            false => {
                format!("the new plant {name} holds the events of all files back until each has started")
            }
        });
        Ok(format!("starts when {}", merger.model.show(&Expr::new(Term::Is(place, startup.done as u32)))))
    }

    /// That the conditions of all lines hold, in terms of the merged model.
    fn all_done(&self, merger: &Merger) -> Result<Expr> {
        let mut conditions = Vec::new();
        for line in &self.lines {
            let Some(done) = &line.done else {
                return Err(Error::Input(format!(
                    "{}: {} cannot be joined with the start of another file, since it may cease to hold; let it name a state that is never left, as in `starts when Startup is done`",
                    line.file,
                    excerpt(&line.text)
                )));
            };
            for Done { block, state } in done {
                let place = merger.place_of(block);
                let state = merger.model.blocks[place].state_named(state);
                let state = state.expect("blocks of one name have the same states");
                conditions.push(Expr::new(Term::Is(place, state as u32)));
            }
        }
        Ok(all(conditions))
    }
}

/// Each block with its state, if the model starts when some blocks are in states that they never leave.
fn final_states(model: &Model) -> Option<Vec<(usize, usize)>> {
    let condition = model.start.as_ref()?;
    let conjuncts = match &**condition {
        Term::All(parts) => parts,
        _ => std::slice::from_ref(condition),
    };

    let mut states = Vec::new();
    let mut blocks = HashSet::new();
    for conjunct in conjuncts {
        let Term::Is(place, state) = **conjunct else { return None };
        let state = state as usize;
        let is_left =
            model.blocks[place].transitions.iter().any(|step| step.from == state && step.to != state);
        if is_left || !blocks.insert(place) {
            return None;
        }
        states.push((place, state));
    }
    Some(states)
}

/// Each reader calls its block `Startup`, so those of later files get a number, unless they are the same block.
fn rename_startups(parts: &mut [Part]) -> Result<()> {
    // By name, the meaning of the earlier blocks that are called so. An automaton's is like no other.
    let mut earlier: HashMap<String, Vec<String>> = HashMap::new();
    for Part { file, body } in parts {
        match body {
            Body::Text(text) => rename_in(text, &mut earlier).map_err(|fault| fault.in_file(file))?,
            Body::Automaton(automaton) => _ = earlier.entry(automaton.draft.name.clone()).or_default(),
        }
    }
    Ok(())
}

fn rename_in(text: &mut Text, earlier: &mut HashMap<String, Vec<String>>) -> Reading<()> {
    let is_startup = |name: &str| {
        let suffix = name.strip_prefix(startup::NAME);
        suffix.is_some_and(|suffix| suffix.chars().all(|c| c == '_' || c.is_ascii_digit()))
    };
    for place in 0..text.fragment.model.blocks.len() {
        let model = &text.fragment.model;
        let old = model.blocks[place].name.clone();
        if !is_startup(&old) {
            continue;
        }

        let own = meaning(model, place);
        let is_other = |name: &str| earlier.get(name).is_some_and(|known| *known != own);
        let mut name = old.clone();
        if model.start.is_some() && is_other(&old) {
            let is_taken = |name: &str| is_other(name) || model.blocks.iter().any(|block| block.name == name);
            name = DistinctNames::default().fresh_avoiding(startup::NAME, is_taken);
            let edit = Edit::Rename { symbol: Symbol::Block { name: old }, name: name.clone() };
            text.rewrite(apply(&text.text, &edit).map_err(|error| fault(0, error.to_string()))?)?;
        }
        earlier.entry(name).or_insert(own);
    }
    Ok(())
}
