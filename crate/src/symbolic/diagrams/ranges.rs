//! The values that each variable can take in a reachable state, by interval analysis (Cousot and Cousot, 1977).
//!
//! A counter is often declared far wider than its guards let it become. Arithmetic on diagrams costs by the values of
//! its operands, so the diagrams hold only these. Each action is judged alone, by its own guard and whatever the
//! locations are. So the ranges also hold in the plant alone, and where the specs refuse nothing.

use crate::expression::{Domain, Range};
use crate::model::{Action, Coordinate, Expr, Model, VariableId};
use std::collections::BTreeMap;

/// Up to this many values, a slot costs little however it is used.
pub(super) const FEW_VALUES: u64 = 64;

/// After this many rounds, an end of a range that still moves jumps to the declared one.
const PLAIN_ROUNDS: usize = 8;
/// These take back what the jumps have added in vain.
const NARROWING_ROUNDS: usize = 4;
/// In terms looked at. An analysis that has not settled by then gives the declared ranges.
const MOST_WORK: usize = 2_000_000;

/// By variable. One that is declared with few values keeps them all.
pub(super) fn reachable_ranges(model: &Model) -> Vec<Range> {
    let declared = || model.variables.iter().map(|variable| variable.range()).collect();
    Analysis::new(model).ranges().unwrap_or_else(declared)
}

fn is_wide(model: &Model, variable: VariableId) -> bool {
    model.variables[variable].range().width() >= FEW_VALUES
}

struct Analysis<'a> {
    model: &'a Model,
    /// Those that update a wide variable.
    actions: Vec<&'a Action>,
    /// By variable: its initial value if it is wide, and else all its values.
    start: Vec<Range>,
    work_left: usize,
}

/// The states in which an action may be taken.
struct Sources<'a> {
    model: &'a Model,
    /// By variable.
    ranges: &'a [Range],
    /// In place of those, for the variables that the guard bounds.
    guarded: BTreeMap<VariableId, Range>,
}

impl Domain for Sources<'_> {
    fn range(&self, coordinate: Coordinate) -> Range {
        match coordinate {
            Coordinate::Location(_) => self.model.range(coordinate),
            Coordinate::Variable(variable) => *self.guarded.get(&variable).unwrap_or(&self.ranges[variable]),
        }
    }
}

/// Each method gives `None` once the work is used up.
impl<'a> Analysis<'a> {
    fn new(model: &'a Model) -> Self {
        let mut actions: Vec<&Action> = model.blocks.iter().flat_map(|block| &block.extras.actions).collect();
        actions.retain(|action| action.updates.iter().any(|(variable, _)| is_wide(model, *variable)));

        let mut start = Vec::new();
        for (id, variable) in model.variable_ids().zip(&model.variables) {
            let initial = Range::exactly(variable.initial.into());
            start.push(if is_wide(model, id) { initial } else { variable.range() });
        }
        Analysis { model, actions, start, work_left: MOST_WORK }
    }

    fn ranges(&mut self) -> Option<Vec<Range>> {
        // The ranges grow until no action leads out of them. From `PLAIN_ROUNDS` on, each round but the last moves an
        // end to the declared one, where it stays.
        let mut ranges = self.start.clone();
        for round in 0.. {
            let grown = self.after_one_step(&ranges, ranges.clone())?;
            if grown == ranges {
                break;
            }
            ranges = if round < PLAIN_ROUNDS { grown } else { self.widened(&ranges, &grown) };
        }

        // A reachable state is the initial one or follows a reachable one, so each round keeps them all.
        for _ in 0..NARROWING_ROUNDS {
            ranges = self.after_one_step(&ranges, self.start.clone())?;
        }
        Some(ranges)
    }

    fn widened(&self, old: &[Range], grown: &[Range]) -> Vec<Range> {
        let mut widened = Vec::new();
        for ((old, grown), variable) in old.iter().zip(grown).zip(&self.model.variables) {
            let least = if grown.least < old.least { variable.least.into() } else { old.least };
            let most = if grown.most > old.most { variable.most.into() } else { old.most };
            widened.push(Range::new(least, most));
        }
        widened
    }

    /// Adds to `found` every value that an action can assign in a state within `ranges`.
    fn after_one_step(&mut self, ranges: &[Range], mut found: Vec<Range>) -> Option<Vec<Range>> {
        self.spend(ranges.len())?;
        for place in 0..self.actions.len() {
            let action = self.actions[place];
            let mut sources = Sources { model: self.model, ranges, guarded: BTreeMap::new() };
            if let Some(guard) = &action.guard {
                if self.range(guard, &sources)? == Range::FALSE {
                    continue;
                }
                self.bound_by(guard, &mut sources)?;
            }

            for (variable, value) in &action.updates {
                let declared = self.model.variables[*variable].range();
                if let Some(assigned) = self.range(value, &sources)?.intersection(declared) {
                    found[*variable] = found[*variable].hull(assigned);
                }
            }
        }
        Some(found)
    }

    /// Cuts off the ends of each wide variable's range at which a guard cannot hold.
    fn bound_by(&mut self, guard: &Expr, sources: &mut Sources) -> Option<()> {
        for coordinate in guard.coordinates() {
            if let Coordinate::Variable(variable) = coordinate
                && is_wide(self.model, variable)
                && !sources.guarded.contains_key(&variable)
            {
                let Range { least, most } = sources.range(coordinate);
                let least = self.first_possible(guard, sources, variable, least, most)?;
                let most = self.first_possible(guard, sources, variable, most, least)?;
                sources.guarded.insert(variable, Range::new(least, most));
            }
        }
        Some(())
    }

    /// On the way from the value `end` to the value `other_end`: one before which the guard fails everywhere.
    fn first_possible(
        &mut self,
        guard: &Expr,
        sources: &mut Sources,
        variable: VariableId,
        end: i64,
        other_end: i64,
    ) -> Option<i64> {
        let direction = (other_end - end).signum();
        let mut cut = 0;
        let mut most_cut = (other_end - end).abs();

        // The guard fails at the first `cut` values. Most guards bound only one end, so the first try is of one value.
        // Each further one halves the distance to `most_cut`.
        while cut < most_cut {
            let tried = if cut == 0 { 1 } else { (cut + most_cut + 1) / 2 };
            let last = end + direction * (tried - 1);
            sources.guarded.insert(variable, Range::exactly(end).hull(Range::exactly(last)));
            if self.range(guard, sources)? == Range::FALSE {
                cut = tried;
            } else {
                most_cut = tried - 1;
            }
        }
        Some(end + direction * cut)
    }

    fn range(&mut self, expr: &Expr, sources: &Sources) -> Option<Range> {
        self.spend(expr.size())?;
        Some(expr.range(sources))
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.work_left = self.work_left.checked_sub(work)?;
        Some(())
    }
}
