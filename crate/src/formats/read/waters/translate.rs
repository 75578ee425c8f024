//! Automata with shared variables, as a model's text. The automata come first, and keep their places.

use super::components::System;
use super::graph::Automaton;
use super::shared::{is_active, share};
use super::space::current;
use super::startup::{self, Choice};
use super::variables::declared;
use crate::formats::logic::{all, any, is, not, substituted};
use crate::formats::names::{DistinctNames, some_of};
use crate::formats::read::draft::Notes;
use crate::formats::{Reading, excerpt, fault};
use crate::language::print::before_keyword;
use crate::model::{
    Action, Block, Event, EventId, Expr, Extras, Model, Role, TICK, Term, Transition, Variable, VariableId,
};
use std::collections::{BTreeMap, HashMap};

/// With no states of its own.
pub(super) fn new_block(name: String, role: Role) -> Block {
    let extras = Extras { is_stateless: true, ..Extras::default() };
    let (states, marked) = (vec![String::new()], vec![true]);
    Block { name, role, states, initial: 0, marked, alphabet: Vec::new(), transitions: Vec::new(), extras }
}

fn add_step(block: &mut Block, step: Transition, mut action: Action) {
    action.guard = action.guard.filter(|guard| !is(guard, true));
    let (actions, is_plain) = (&mut block.extras.actions, action == Action::default());
    if !is_plain && actions.last() != Some(&action) {
        actions.push(action);
    }
    block.transitions.push(Transition { action: (!is_plain).then(|| actions.len() as u32 - 1), ..step });
}

/// An `on` line.
pub(super) fn add_loop(block: &mut Block, event: EventId, action: Action) {
    block.extras.has_on_lines = true;
    if let Err(place) = block.alphabet.binary_search(&event) {
        block.alphabet.insert(place, event);
    }
    (0..block.states.len())
        .for_each(|state| add_step(block, Transition::plain(state, event, state), action.clone()));
}

struct Translation<'a> {
    system: &'a System<'a>,
    automata: Vec<Automaton>,
    model: Model,
    block_names: DistinctNames,
    /// For each variable: the automata that assign it, and its place in the model.
    writers: Vec<Vec<usize>>,
    places: Vec<VariableId>,
    choices: Vec<(String, Choice)>,
}

pub(super) fn text<'a>(
    system: &'a System<'a>,
    automata: Vec<Automaton>,
    notes: &mut Notes,
) -> Reading<String> {
    if automata.is_empty() {
        return Err(fault(0, "the file holds no automaton"));
    }
    let (model, block_names, writers, places, choices) = Default::default();
    let mut own = Translation { system, automata, model, block_names, writers, places, choices };
    own.events_and_states(notes);
    own.variables(notes)?;
    own.transitions()?;
    let requirements = own.settle_roles(notes)?;
    own.complete_plant(notes);
    Ok(format!("{}{}{requirements}", own.model, if requirements.is_empty() { "" } else { "\n" }))
}

impl Translation<'_> {
    /// With the model's numbers for variables.
    fn settled(&self, term: &Expr) -> Expr {
        substituted(term, &|reading| Some(Expr::new(Term::Variable(self.places[current(reading)?]))))
    }

    /// From here on, steps have the model's numbers for events.
    fn events_and_states(&mut self, notes: &mut Notes) {
        let mut stated: Vec<_> = self.automata.iter().flat_map(|each| &each.draft.events).collect();
        stated.sort_by_key(|event| self.system.event_order[&event.name]);
        let (events, mut ids) = (&mut self.model.events, HashMap::from([("tick".to_owned(), TICK)]));
        events.push(Event::named("tick"));
        for event in stated {
            let prohibitible = event.prohibitible == Some(true);
            let id = *ids.entry(event.name.clone()).or_insert_with(|| {
                events.push(Event { prohibitible, ..Event::named(&event.name) });
                EventId::new(events.len() - 1)
            });
            if id == TICK && prohibitible {
                notes.add("`tick` is the clock, which cannot be prohibitible");
            }
        }
        for (place, Automaton { draft, initial, steps }) in self.automata.iter_mut().enumerate() {
            let name = self.block_names.fresh(if draft.name.is_empty() { "_" } else { &draft.name });
            let mut block = new_block(name, draft.role.unwrap_or(Role::Plant));
            block.alphabet = draft.events.iter().map(|event| ids[&event.name]).collect();
            steps.iter_mut().for_each(|step| step.event = block.alphabet[step.event]);
            block.alphabet.sort_unstable();
            block.alphabet.dedup();
            let mut names = DistinctNames::default();
            (block.states, block.marked) =
                draft.states.iter().map(|state| (names.fresh(&state.name), state.marked)).unzip();
            (block.initial, block.extras.is_stateless) = (initial[0], false);
            let forbidden = draft.states.iter().zip(0..).filter(|(state, _)| state.forbidden);
            let allowed = all(forbidden.map(|(_, state)| not(Expr::new(Term::Is(place, state)))));
            block.extras.invariant = Some(allowed).filter(|allowed| !is(allowed, true));
            self.choices.extend(
                (initial.len() > 1).then(|| (block.name.clone(), Choice::State(place, initial.clone()))),
            );
            if draft.is_supervisor {
                notes.add(&format!(
                    "the supervisor {} becomes a spec, and restricts the result even if it is out of date; to leave it out, use the no-supervisors option",
                    excerpt(&block.name)
                ));
            }
            self.model.blocks.push(block);
        }
    }

    /// A variable that one automaton assigns belongs to that one. Any other gets a block of its own.
    fn variables(&mut self, notes: &mut Notes) -> Reading<()> {
        let (system, mut homes) = (self.system, Vec::new());
        self.writers = vec![Vec::new(); system.variables.len()];
        for (place, automaton) in self.automata.iter().enumerate() {
            let updates = automaton.steps.iter().flat_map(|step| &step.effect.updates);
            updates.for_each(|update| self.writers[update.variable].push(place));
        }
        for (id, (variable, writers)) in system.variables.iter().zip(&mut self.writers).enumerate() {
            writers.dedup();
            homes.push(if let [only] = writers[..] { (only, id) } else { (self.model.blocks.len(), id) });
            if writers.len() != 1 {
                let is_spec = !writers.is_empty()
                    && writers.iter().all(|&each| self.model.blocks[each].role == Role::Spec);
                let role = if is_spec { Role::Spec } else { Role::Plant };
                self.model.blocks.push(new_block(self.block_names.fresh(&variable.name), role));
            }
        }
        homes.sort_unstable();
        self.places = vec![VariableId::new(0); homes.len()];
        homes.iter().enumerate().for_each(|(place, (_, id))| self.places[*id] = VariableId::new(place));
        // A full name must be that of no other variable, and of no value of an enumeration.
        let mut taken = DistinctNames::default();
        let atom_name =
            |atom: &Expr| if let Term::Named(name, _) = &**atom { name.to_string() } else { String::new() };
        system
            .variables
            .iter()
            .flat_map(|each| &each.atoms)
            .for_each(|atom| _ = taken.fresh(&atom_name(atom)));
        for (home, id) in homes {
            let (source, (least, most)) = (&system.variables[id], system.space.variables[id]);
            let declared = declared(id, system, notes).map_err(|fault| source.scope.place(fault))?;
            let own =
                source.name.rsplit('.').find(|own| !own.is_empty()).filter(|_| home < self.automata.len());
            let prefix = format!("{}.", self.model.blocks[home].name);
            let name = taken.fresh(&format!("{prefix}{}", own.unwrap_or("value"))).split_off(prefix.len());
            let (least, most, initial) = (least as i32, most as i32, declared.initial[0] as i32);
            self.model.variables.push(Variable { name, block: home, least, most, initial });
            let (marked, allowed) =
                (declared.marked.map(|each| self.settled(&each)), not(self.settled(&declared.forbidden)));
            let extras = &mut self.model.blocks[home].extras;
            extras.marked_when.extend(marked);
            extras.invariant = Some(all(extras.invariant.take().into_iter().chain([allowed])))
                .filter(|each| !is(each, true));
            if declared.initial.len() > 1 {
                let cost = self.model.blocks[home].states.len() + source.name.len();
                declared.initial.iter().try_for_each(|_| system.space.spend_on_item(10 * cost, 0))?;
                let spelt = |value: i64| match source.atoms.get(value as usize) {
                    Some(atom) => atom_name(atom).split_off(source.name.len() + 1),
                    None => value.to_string(),
                };
                let values = declared.initial.iter().map(|&value| (spelt(value), value)).collect();
                self.choices.push((source.name.clone(), Choice::Value(self.places[id], values)));
            }
        }
        Ok(())
    }

    fn transitions(&mut self) -> Reading<()> {
        let mut agreements = Vec::new();
        for (id, writers) in self.writers.iter().enumerate().filter(|(_, writers)| writers.len() > 1) {
            let (lines, own) = share(id, writers, &self.automata, &self.system.space)?;
            agreements.extend(own);
            for line in lines {
                let updates = line.value.iter().map(|value| (self.places[id], self.settled(value))).collect();
                let action = Action { guard: Some(self.settled(&line.guard)), updates };
                add_loop(
                    &mut self.model.blocks[self.model.variables[self.places[id]].block],
                    line.event,
                    action,
                );
            }
        }
        for (automaton, step, agrees) in agreements {
            let guard = &mut self.automata[automaton].steps[step].effect.guard;
            *guard = all([guard.clone(), agrees]);
        }
        for (place, automaton) in self.automata.iter().enumerate() {
            for step in &automaton.steps {
                let (own, shared): (Vec<_>, Vec<_>) =
                    step.effect.updates.iter().partition(|update| self.writers[update.variable].len() == 1);
                let guard = all([&step.effect.guard]
                    .into_iter()
                    .chain(shared.iter().map(|each| &each.in_range))
                    .cloned());
                let updates =
                    own.iter().map(|each| (self.places[each.variable], self.settled(&each.value))).collect();
                let action = Action { guard: Some(self.settled(&guard)), updates };
                let (block, step) =
                    (&mut self.model.blocks[place], Transition::plain(step.from, step.event, step.to));
                if !is(&guard, false) {
                    add_step(block, step, action);
                }
            }
            // Steps that differed only in what they gave to shared variables may now be the same.
            let mut seen = std::collections::BTreeSet::new();
            self.model.blocks[place]
                .transitions
                .retain(|step| step.action.is_some() || seen.insert((step.from, step.event)));
        }
        Ok(())
    }

    /// A plant cannot read a spec. Such a spec becomes a plant that only watches, and `require` lines, which this
    /// gives, forbid what it did.
    fn settle_roles(&mut self, notes: &mut Notes) -> Reading<String> {
        let mut is_plant: Vec<bool> =
            self.model.blocks.iter().map(|block| block.role == Role::Plant).collect();
        let mut pending: Vec<usize> = (0..is_plant.len()).filter(|&place| is_plant[place]).collect();
        while let Some(place) = pending.pop() {
            self.model.blocks[place].for_each_reading(&mut |reading| {
                pending.extend(
                    self.model.owner(reading).filter(|&read| !std::mem::replace(&mut is_plant[read], true)),
                )
            });
        }
        let (space, mut lines) = (&self.system.space, String::new());
        for place in (0..is_plant.len()).filter(|&place| is_plant[place]) {
            let was_spec = std::mem::replace(&mut self.model.blocks[place].role, Role::Plant) == Role::Spec;
            let Some(automaton) = self.automata.get(place).filter(|_| was_spec) else { continue };
            notes.add(&format!(
                "a plant depends on the spec {}, so that becomes a plant which only watches, and `require` lines",
                excerpt(&automaton.draft.name)
            ));
            let mut steps = BTreeMap::<_, Vec<_>>::new();
            automaton
                .steps
                .iter()
                .for_each(|step| steps.entry((step.event, step.from)).or_default().push(step));
            for event in self.model.blocks[place].alphabet.clone() {
                let mut active = Vec::new();
                for (state, name) in automaton.draft.states.iter().map(|state| &state.name).enumerate() {
                    space.spend_on_item(2 * name.len() + self.model.events[event].name.len(), 0)?;
                    let own = steps.get(&(event, state)).map_or(&[][..], Vec::as_slice);
                    active.extend(own.iter().map(|step| is_active(place, step, space)));
                    let is_stuck = not(any(own.iter().map(|step| step.effect.is_open())));
                    if !space.never_holds(&is_stuck, 0)? {
                        let action = Action { guard: Some(self.settled(&is_stuck)), updates: Vec::new() };
                        add_step(
                            &mut self.model.blocks[place],
                            Transition::plain(state, event, state),
                            action,
                        );
                    }
                }
                let allowed = any(active);
                if !space.never_holds(&not(allowed.clone()), 0)? {
                    let (event, allowed) =
                        (before_keyword(&self.model.events[event].name), self.settled(&allowed));
                    lines += &format!("require {event} needs ({})\n", self.model.show(&allowed));
                }
            }
        }
        Ok(lines)
    }

    /// In Waters an event needs no plant to occur.
    fn complete_plant(&mut self, notes: &mut Notes) {
        if !self.choices.is_empty() {
            let (name, mut events) = (self.block_names.fresh("Startup"), DistinctNames::default());
            notes.add(&format!(
                "there are several initial states, so the new plant {} chooses one first",
                excerpt(&name)
            ));
            self.model.events.iter().for_each(|event| _ = events.fresh(&event.name));
            startup::add(&mut self.model, name, &self.choices, |wanted| events.fresh(wanted));
        }
        let in_plant = self.model.in_plant();
        let mut free: Vec<EventId> =
            self.model.blocks.iter().flat_map(|block| block.alphabet.iter().copied()).collect();
        free.retain(|&event| !in_plant[event]);
        free.sort_unstable();
        free.dedup();
        if !free.is_empty() {
            let mut block = new_block(self.block_names.fresh("Environment"), Role::Plant);
            let events = some_of(&self.model.names(free.iter().copied()));
            notes.add(&format!(
                "only specs have {events}, which the new plant {} lets occur, as Waters does",
                excerpt(&block.name)
            ));
            free.into_iter().for_each(|event| add_loop(&mut block, event, Action::default()));
            self.model.blocks.push(block);
        }
    }
}
