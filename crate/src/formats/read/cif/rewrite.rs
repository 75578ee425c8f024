//! Where CIF and Retick read one model differently, rewrites it so that Retick's reading is CIF's.

use super::search::Search;
use super::syntax::Side;
use super::system::{Rule, Step, System};
use super::term::{Operator::*, Term, all, any, apply, not, number};
use crate::formats::merge::some_of;
use crate::formats::{Reading, excerpt, fault};
use std::collections::{BTreeMap, BTreeSet};

impl System {
    /// Empties the supervisors, and gives the places of those automata.
    pub fn leave_out_supervisors(&mut self) -> Reading<BTreeSet<usize>> {
        let places = 0..self.automata.len();
        let gone: BTreeSet<usize> =
            places.filter(|&index| self.automata[index].side == Side::Supervisor).collect();
        self.rules.retain(|rule| rule.side != Side::Supervisor);
        for &index in &gone {
            let automaton = &mut self.automata[index];
            (automaton.steps, automaton.marked_when, automaton.alphabet, automaton.monitored) =
                Default::default();
        }
        let reads_one = |system: &System, term: &Term| system.owners(term).find(|owner| gone.contains(owner));
        let initial = std::mem::take(&mut self.initial).into_iter();
        self.initial = initial
            .filter(|(_, term)| {
                term.constant().is_some() || self.owners(term).any(|owner| !gone.contains(&owner))
            })
            .collect();
        for index in 0..self.values.len() {
            if self.values[index].term.as_ref().is_some_and(|term| reads_one(self, term).is_some()) {
                self.values[index].term = None;
            }
        }
        let terms = self
            .automata
            .iter()
            .flat_map(|each| each.terms())
            .chain(self.rules.iter().map(|rule| &rule.condition));
        let terms = terms.chain(self.initial.iter().map(|(_, term)| term));
        if let Some(read) =
            terms.filter_map(|term| reads_one(self, term)).min().map(|index| &self.automata[index])
        {
            return Err(fault(
                read.line,
                format!("the supervisor {} cannot be left out, since the rest reads it", excerpt(&read.name)),
            ));
        }
        for (slot, range) in self.slots.iter().zip(&mut self.ranges) {
            if gone.contains(&slot.automaton) {
                range.1 = range.0;
            }
        }
        Ok(gone)
    }

    /// The guards of an automaton's steps, by event and location.
    fn guards(&self, automaton: usize) -> BTreeMap<(usize, usize), Vec<Term>> {
        let mut guards = BTreeMap::<_, Vec<Term>>::new();
        for step in &self.automata[automaton].steps {
            guards.entry((step.event, step.from.unwrap_or(0))).or_default().push(step.guard.clone());
        }
        guards
    }

    /// A monitor stays where it is on an event for which no guard holds.
    pub fn complete_monitors(&mut self, search: &mut Search) -> Reading<()> {
        for index in 0..self.automata.len() {
            let monitored = std::mem::take(&mut self.automata[index].monitored);
            if monitored.is_empty() {
                continue;
            }
            let mut guards = self.guards(index);
            let automaton = &mut self.automata[index];
            for location in 0..automaton.locations.len() {
                for &event in &monitored {
                    let guard = not(any(guards.remove(&(event, location)).unwrap_or_default()));
                    let step =
                        Step { guard, ..Step::new(automaton.line, Some(location), Some(location), event) };
                    self.meter.step(&step)?;
                    if search.can_hold(&step.guard) != Some(false) {
                        automaton.add(step);
                    }
                }
            }
            automaton.steps.sort_by_key(|step| step.from);
        }
        Ok(())
    }

    /// A plant may not read a spec, and a spec may not refuse one outcome of an event. Such a requirement becomes a
    /// plant that follows every event, with rules for what it forbade.
    pub fn move_into_plant(&mut self) -> Reading<()> {
        let plant_rules = self.rules.iter().filter(|rule| rule.side == Side::Plant);
        let mut wanted: Vec<usize> = plant_rules.flat_map(|rule| self.owners(&rule.condition)).collect();
        wanted.extend((0..self.automata.len()).filter(|&index| {
            self.automata[index].side == Side::Plant
                || self.automata[index].steps.iter().any(|step| step.outcome > 0)
        }));
        let mut reached = BTreeSet::new();
        while let Some(index) = wanted.pop() {
            if reached.insert(index) {
                wanted.extend(self.automata[index].terms().flat_map(|term| self.owners(term)));
            }
        }
        reached.retain(|&index| self.automata[index].side != Side::Plant);
        for index in reached {
            let (guards, automaton) = (self.guards(index), &self.automata[index]);
            for &event in &automaton.alphabet {
                let places: Vec<_> = guards
                    .range((event, 0)..(event + 1, 0))
                    .map(|(&(_, from), guards)| (from, any(guards.clone())))
                    .collect();
                if places.iter().filter(|(_, guard)| guard.is(true)).count() < automaton.locations.len() {
                    let condition =
                        any(places.into_iter().map(|(from, guard)| all([self.at(index, Some(from)), guard])));
                    let (line, side) = (automaton.line, Side::Requirement);
                    self.rules.push(Rule {
                        line,
                        side,
                        events: vec![event],
                        condition: self.meter.kept(line, condition)?,
                    });
                }
            }
            let automaton = &mut self.automata[index];
            (automaton.side, automaton.monitored) = (Side::Plant, automaton.alphabet.clone());
            automaton.remark = "A requirement in the source. Here it only follows the events, and `require` lines do its forbidding.";
        }
        Ok(())
    }

    /// In CIF, a state is bad if an uncontrollable event can take a variable out of its range there. In Retick the
    /// plant could not take that event, so it gets an update that stays in range, and a rule that forbids it.
    pub fn forbid_overflows(
        &mut self,
        search: &mut Search,
        plant_needs: &BTreeMap<usize, Term>,
    ) -> Reading<()> {
        let mut excused = BTreeSet::new();
        for index in 0..self.automata.len() {
            let mut steps = std::mem::take(&mut self.automata[index].steps);
            let is_plant = self.automata[index].side == Side::Plant;
            for step in steps.iter_mut().filter(|step| is_plant && !self.events[step.event].is_controllable) {
                let (enabled, mut limits) = (self.enabled(index, step), Vec::new());
                for (slot, value) in &mut step.updates {
                    let (wanted, (least, most)) = (value.clone(), self.ranges[*slot]);
                    let (lowest, highest) = wanted.range(&self.ranges);
                    for (may_pass, test, clamp, end) in
                        [(lowest < least, AtLeast, Max, least), (highest > most, AtMost, Min, most)]
                    {
                        let fits = apply(test, [wanted.clone(), number(end)]);
                        if may_pass
                            && search.can_hold(&all([enabled.clone(), not(fits.clone())])) != Some(false)
                        {
                            *value = apply(clamp, [value.clone(), number(end)]);
                            limits.push(fits);
                        }
                    }
                }
                if !limits.is_empty() {
                    let condition = self.meter.kept(step.line, apply(Implies, [enabled, all(limits)]))?;
                    if let Some(needs) = plant_needs.get(&step.event)
                        && search.can_hold(&all([not(condition.clone()), not(needs.clone())])) != Some(false)
                    {
                        excused.insert(self.events[step.event].name.clone());
                    }
                    self.rules.push(Rule {
                        line: step.line,
                        side: Side::Requirement,
                        events: vec![step.event],
                        condition,
                    });
                }
            }
            self.automata[index].steps = steps;
        }
        if !excused.is_empty() {
            self.warnings.push(format!(
                "in some states only a plant invariant keeps {} from taking a variable out of its range; Retick keeps those states, and ESCET removes them if the value does not fit the variable's bits",
                some_of(&Vec::from_iter(excused))
            ));
        }
        Ok(())
    }

    /// The events in the alphabet of some automaton.
    pub fn events_in_use(&self) -> BTreeSet<usize> {
        self.automata.iter().flat_map(|automaton| automaton.alphabet.iter().copied()).collect()
    }

    /// An event that no automaton has never occurs, in either language.
    pub fn drop_idle_events(&mut self) {
        let used = self.events_in_use();
        self.rules.retain_mut(|rule| {
            let is_of_states = rule.events.is_empty();
            rule.events.retain(|event| used.contains(event));
            !rule.condition.is(true) && (is_of_states || !rule.events.is_empty())
        });
        let idle = (0..self.events.len()).filter(|event| !used.contains(event));
        let names: Vec<String> = idle.map(|event| self.events[event].name.clone()).collect();
        if !names.is_empty() {
            self.warnings.push(format!(
                "events that no automaton has never occur, and are left out: {}",
                some_of(&names)
            ));
        }
    }

    /// In CIF, an event that only requirements have can always occur.
    pub fn free_events(&mut self) {
        let mut free = self.events_in_use();
        for plant in self.automata.iter().filter(|automaton| automaton.side == Side::Plant) {
            plant.alphabet.iter().for_each(|event| _ = free.remove(event));
        }
        if !free.is_empty() {
            let mut block = self.new_block(
                "Environment",
                Side::Plant,
                "Events that only requirements have can always occur.",
            );
            free.into_iter().for_each(|event| block.add(Step::new(0, None, None, event)));
            self.automata.push(block);
        }
    }
}
