//! Warns where two transitions can be open at once. The search is bounded, so it may miss a case, but the values
//! that it gives are real ones. It does not ask whether they can be reached.

use crate::diagnostic::Reporter;
use crate::language::syntax::{Name, Statement};
use crate::model::{Action, Model, Situation, Term, Transition, VariableId};
use crate::text::all_of;
use std::collections::HashSet;

/// Terms that are evaluated, for a whole model and for one pair of transitions.
const MOST_WORK: usize = 4_000_000;
const MOST_WORK_FOR_A_PAIR: usize = 100_000;
/// What it costs to set up the search for a pair, in the same unit.
const WORK_OF_A_PAIR: usize = 40;
/// A wider range is tried only at its ends and around the numbers in the expressions.
const WIDEST_FULL_RANGE: i64 = 64;
const MOST_SHOWN: usize = 8;

#[derive(Default)]
pub(super) struct Search {
    work: usize,
    /// Only what a pair reads is set.
    situation: Situation,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reading {
    Variable(VariableId),
    Location(usize),
}

/// What two transitions read, and the numbers in them.
#[derive(Default)]
struct Inputs {
    readings: Vec<Reading>,
    seen: HashSet<Reading>,
    numbers: Vec<i64>,
}

impl Inputs {
    fn gather(&mut self, term: &Term) {
        let reading = match *term {
            Term::Variable(variable) => Reading::Variable(variable),
            Term::Is(block, state) => {
                self.numbers
                    .extend((self.numbers.len() < WIDEST_FULL_RANGE as usize).then_some(i64::from(state)));
                Reading::Location(block)
            }
            Term::Number(number) if self.numbers.len() < WIDEST_FULL_RANGE as usize => {
                return self.numbers.extend([number.saturating_sub(1), number, number.saturating_add(1)]);
            }
            _ => return term.for_each_part(&mut |part| self.gather(part)),
        };
        self.readings.extend(self.seen.insert(reading).then_some(reading));
    }
}

impl Search {
    /// `mentions` has an entry for each transition of the block, and `sizes` for each action.
    pub fn warn(
        &mut self,
        model: &Model,
        place: usize,
        mentions: &[(&Statement, &Name)],
        sizes: &[usize],
        reporter: &mut Reporter,
    ) {
        let block = &model.blocks[place];
        self.situation.locations.resize(model.blocks.len(), 0);
        self.situation.values.resize(model.variables.len(), 0);
        let mut order: Vec<_> = block
            .transitions
            .iter()
            .enumerate()
            .map(|(index, step)| (step.from, step.event, index))
            .collect();
        order.sort_unstable();
        let mut warned = HashSet::new();
        for group in order.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            for (count, &(.., later)) in group.iter().enumerate() {
                let (line, event) = mentions[later];
                for &(.., earlier) in &group[..count] {
                    if self.work > MOST_WORK {
                        return;
                    } else if warned.contains(&event.span.start) {
                        break;
                    }
                    let pair = [earlier, later].map(|index| &block.transitions[index]);
                    let size =
                        pair.iter().filter_map(|step| step.action).map(|action| sizes[action as usize]).sum();
                    let Some(example) = self.example(model, place, pair, size) else { continue };
                    warned.insert(event.span.start);
                    let other = reporter.line(&mentions[earlier].1.span);
                    let state = match block.extras.is_stateless {
                        true => String::new(),
                        false => format!(" in state `{}`", block.states[pair[0].from]),
                    };
                    reporter.enter(&line.origin);
                    reporter.warning(
                        &event.span,
                        format!("two transitions on `{}` can be open at once{state}{example}", event.text),
                        format!("The one on line {other} is then taken, since it comes first. Make the guards exclude each other."),
                    );
                }
            }
        }
    }

    /// Words for values at which both are open.
    fn example(
        &mut self,
        model: &Model,
        place: usize,
        pair: [&Transition; 2],
        size: usize,
    ) -> Option<String> {
        let actions: Vec<&Action> = pair.iter().filter_map(|step| model.blocks[place].action(step)).collect();
        let mut inputs = Inputs::default();
        inputs.seen.insert(Reading::Location(place));
        self.situation.locations[place] = pair[0].from as u32;
        for Action { guard, updates } in &actions {
            guard.iter().chain(updates.iter().map(|(_, value)| value)).for_each(|term| inputs.gather(term));
        }
        let choices: Vec<Vec<i64>> =
            inputs.readings.iter().map(|each| candidates(model, *each, &inputs.numbers)).collect();
        self.work += WORK_OF_A_PAIR + size + choices.iter().map(Vec::len).sum::<usize>();
        let all = choices.iter().fold(1usize, |all, values| all.saturating_mul(values.len()));
        let tries = all.min(1 + MOST_WORK_FOR_A_PAIR / (size + 1));
        let mut noise = 0x9e37_79b9_7f4a_7c15u64;
        (0..tries).find(|&attempt| {
            self.work += size;
            let mut rest = attempt;
            for (reading, values) in inputs.readings.iter().zip(&choices) {
                // Counting would never get to the later readings, so too many combinations are sampled.
                noise = noise.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                let value = values[if tries < all { (noise >> 33) as usize } else { rest } % values.len()];
                rest /= values.len();
                match *reading {
                    Reading::Variable(variable) => self.situation.values[variable] = value as i32,
                    Reading::Location(block) => self.situation.locations[block] = value as u32,
                }
            }
            actions.iter().all(|action| action.is_open(model, &self.situation))
        })?;
        let shown = inputs.readings.iter().take(MOST_SHOWN).map(|reading| match *reading {
            Reading::Variable(id) => {
                format!(
                    "{} = {}",
                    model.show_in(Some(place), &Term::Variable(id).into()),
                    self.situation.values[id]
                )
            }
            Reading::Location(block) => model.show(&Term::Is(block, self.situation.locations[block]).into()),
        });
        let values = all_of(shown.chain((inputs.readings.len() > MOST_SHOWN).then(|| "so on".to_owned())));
        Some(if values.is_empty() { values } else { format!(", as when {values}") })
    }
}

fn candidates(model: &Model, reading: Reading, numbers: &[i64]) -> Vec<i64> {
    let (least, most) = match reading {
        Reading::Variable(id) => (model.variables[id].least.into(), model.variables[id].most.into()),
        Reading::Location(block) => (0, model.blocks[block].states.len() as i64 - 1),
    };
    if most - least <= WIDEST_FULL_RANGE {
        return (least..=most).collect();
    }
    let mut values = vec![least, least + 1, 0, most - 1, most];
    values.extend(numbers);
    values.retain(|value| (least..=most).contains(value));
    values
}
