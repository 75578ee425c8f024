//! The initial state, or the block `Startup` that chooses among several. It chooses for one slot after another, so
//! its size follows the number of slots and not that of the initial states.

use super::syntax::Side;
use super::system::{Automaton, Rule, Slot, Sort, Step, System};
use super::term::{Form, Operator, Range, Term, all, any, apply, not, number, term};
use crate::formats::{Reading, fault};

/// A variable with more initial values than this is chosen one binary digit at a time.
const MOST_LISTED: usize = 16;
/// One slot's value can settle that of an earlier one.
const ROUNDS: usize = 3;

/// The values within a range that a condition may allow to a slot. `None` if there are more than `most`.
fn candidates(
    condition: &Term,
    slot: usize,
    ranges: &mut [Range],
    most: usize,
    work: &mut usize,
) -> Option<Vec<i64>> {
    let (whole, mut found) = (ranges[slot], Vec::new());
    let mut pending = vec![whole];
    while found.len() <= most
        && *work < super::limits::MOST_WORK
        && let Some((least, greatest)) = pending.pop()
    {
        ranges[slot] = (least, greatest);
        *work = work.saturating_add(condition.size);
        let middle = least + (greatest - least) / 2;
        match condition.range(ranges) {
            (_, 0) => {}
            _ if least == greatest => found.push(least),
            _ => pending.extend([(middle + 1, greatest), (least, middle)]),
        }
    }
    ranges[slot] = whole;
    (pending.is_empty() && found.len() <= most).then_some(found)
}

impl System {
    pub fn settle_start(&mut self) -> Reading<()> {
        let mut about = vec![Vec::new(); self.slots.len()];
        for (_, condition) in &self.initial {
            condition.slots().into_iter().for_each(|slot| about[slot].push(condition.clone()));
        }
        let about: Vec<Term> = about
            .into_iter()
            .map(|parts| term(Form::Apply(Operator::All, [vec![all([])], parts].concat())))
            .collect();
        let (mut ranges, mut listed, mut work) = (self.ranges.clone(), vec![None; self.slots.len()], 0);
        for slot in (0..ROUNDS).flat_map(|_| 0..self.slots.len()) {
            let is_location = self.slots[slot].sort == Sort::Location;
            let most = if is_location { usize::MAX } else { MOST_LISTED };
            if let Some(values) = candidates(&about[slot], slot, &mut ranges, most, &mut work) {
                let (Some(&least), Some(&most)) = (values.first(), values.last()) else {
                    let line = self
                        .initial
                        .iter()
                        .rfind(|(_, each)| each.slots().contains(&slot))
                        .map_or(0, |each| each.0);
                    return Err(fault(line, "the model has no initial state"));
                };
                (ranges[slot], listed[slot]) = ((least, most), Some(values));
            }
            self.meter.spend(self.automata[self.slots[slot].automaton].line, std::mem::take(&mut work))?;
        }
        let mut open = Vec::new();
        for (line, condition) in std::mem::take(&mut self.initial) {
            let undecided: Vec<usize> =
                condition.slots().into_iter().filter(|&slot| ranges[slot].0 < ranges[slot].1).collect();
            // A condition on one slot alone has already chosen that slot's values.
            let is_settled = matches!(undecided[..], [only] if listed[only].clone().is_some_and(|values| values.into_iter().all(|value| {
                let whole = std::mem::replace(&mut ranges[only], (value, value));
                let holds = condition.range(&ranges).0 == 1;
                ranges[only] = whole;
                holds
            })));
            match condition.range(&ranges) {
                (_, 0) => return Err(fault(line, "the model has no initial state")),
                (0, _) if !is_settled => open.push(condition),
                _ => {}
            }
        }
        for (slot, &(least, _)) in self.slots.iter_mut().zip(&ranges) {
            slot.start = least;
            if slot.sort == Sort::Location {
                self.automata[slot.automaton].start = least as usize;
            }
        }
        let mut free: Vec<usize> =
            (0..self.slots.len()).filter(|&slot| ranges[slot].0 < ranges[slot].1).collect();
        free.sort_by_key(|&slot| self.slots[slot].automaton);
        if free.is_empty() {
            return Ok(());
        }
        let usual = self.events_in_use();
        let remark =
            "Chooses one of the initial states. The states in which it is done are those of the source.";
        let mut startup =
            Automaton { locations: Vec::new(), ..self.new_block("Startup", Side::Plant, remark) };
        for slot in free {
            self.choose(&mut startup, slot, listed[slot].take(), ranges[slot])?;
        }
        self.finish(startup, open, usual);
        Ok(())
    }

    /// Adds the states of `Startup` in which one slot gets its value.
    fn choose(
        &mut self,
        startup: &mut Automaton,
        slot: usize,
        values: Option<Vec<i64>>,
        (least, most): Range,
    ) -> Reading<()> {
        let Slot { automaton, sort, ref name, .. } = self.slots[slot];
        let Automaton { name: owner, line, .. } = &self.automata[automaton];
        let (subject, line) =
            (if name.is_empty() { owner.clone() } else { format!("{owner}.{name}") }, *line);
        // Each choice is a state's name and its options: the end of an event's name, and the slot's new value.
        let mut choices = Vec::new();
        if let Some(values) = values {
            let new = |value| if sort == Sort::Location { number(value) } else { self.literal(slot, value) };
            choices.push((
                subject,
                values
                    .into_iter()
                    .map(|value| (self.label(slot, value), (value != least).then(|| new(value))))
                    .collect(),
            ));
        } else {
            for digit in (0..=(most - least).ilog2()).rev().map(|place| 1 << place) {
                let added = apply(Operator::Sum, [term(Form::Read(slot)), number(digit)]);
                choices.push((
                    format!("{subject}.plus_{digit}"),
                    vec![("no".to_owned(), None), ("yes".to_owned(), Some(added))],
                ));
            }
        }
        for (subject, options) in choices {
            let here = startup.locations.len();
            for (label, value) in options {
                self.meter.transitions(line, 2)?;
                self.meter.spend(line, subject.len())?;
                let event = self.add_event(&format!("{}.{subject}.{label}", startup.name), true);
                startup.add(Step::new(line, Some(here), Some(here + 1), event));
                self.automata[automaton].add(match value {
                    None => continue,
                    Some(to) if sort == Sort::Location => {
                        Step::new(line, Some(least as usize), to.constant().map(|to| to as usize), event)
                    }
                    Some(value) => {
                        Step { updates: vec![(slot, value)], ..Step::new(line, None, None, event) }
                    }
                });
            }
            startup.locations.push(format!("choose.{subject}"));
        }
        Ok(())
    }

    /// Ends `Startup` with a test of the conditions that are still open, and holds back all else until then.
    fn finish(&mut self, mut startup: Automaton, open: Vec<Term>, usual: impl IntoIterator<Item = usize>) {
        if !open.is_empty() {
            let (here, event) =
                (startup.locations.len(), self.add_event(&format!("{}.finish", startup.name), true));
            let reads_plant = |condition: &Term| {
                self.owners(condition).all(|owner| self.automata[owner].side == Side::Plant)
            };
            let (of_plant, others): (Vec<Term>, Vec<Term>) = open.into_iter().partition(reads_plant);
            startup.add(Step { guard: all(of_plant), ..Step::new(0, Some(here), Some(here + 1), event) });
            startup.locations.push("check".to_owned());
            let rule = |condition| Rule { line: 0, side: Side::Requirement, events: vec![event], condition };
            self.rules.extend(others.into_iter().map(rule));
        }
        let done = startup.locations.len();
        startup.locations.push("done".to_owned());
        startup.marked = (0..=done).map(|location| location == done).collect();
        usual.into_iter().for_each(|event| startup.add(Step::new(0, Some(done), Some(done), event)));
        let is_done = term(Form::Is(self.slots.len(), done as i64));
        self.slots.push(Slot {
            automaton: self.automata.len(),
            name: String::new(),
            sort: Sort::Location,
            start: 0,
        });
        self.ranges.push((0, done as i64));
        for rule in self.rules.iter_mut().filter(|rule| rule.events.is_empty()) {
            rule.condition = any([not(is_done.clone()), rule.condition.clone()]);
        }
        self.warnings.push(format!(
            "there are several initial states, so the new block `{0}` chooses one; the source's states are those where `{0} is done`",
            startup.name
        ));
        self.automata.push(startup);
    }
}
