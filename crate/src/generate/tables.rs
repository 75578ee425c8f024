//! The decisions as rows of numbers.

use super::names::Names;
use crate::budget::Budget;
use crate::engine::{Choice, Policy, Test};
use crate::error::{Error, Result};
use crate::model::{EventId, Model, TICK};
use crate::text::grouped;
use std::collections::HashMap;

const MOST_COMPARISONS: usize = 2_000_000;
/// A row, with what finds it again, and its text.
const COMPARISON_BYTES: usize = 150;

/// A test is the row where it starts. The first two rows are the answers, and a row leads only to earlier ones.
type Row = usize;
const NO: Row = 0;
const YES: Row = 1;

/// Goes on to `low` if the cell is at most `bound`, and otherwise to `high`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Comparison {
    cell: usize,
    bound: i32,
    low: Row,
    high: Row,
}

/// The numbers are part of the interface.
#[derive(Clone, Copy)]
enum Advice {
    NoGuarantee = 0,
    Ready = 1,
    Wait = 2,
    Allow = 3,
    Force = 4,
}

/// Applies where its test holds and, if its advice is about an event, the supervisor has that event.
struct Rule {
    advice: Advice,
    event: EventId,
    test: Row,
}

pub(super) struct Tables {
    pub comparisons: Vec<Comparison>,
    pub supervisor: Row,
    /// By row: the most comparisons from there on.
    depths: Vec<usize>,
    /// For each event as a goal: the first that applies gives the advice.
    rules: Vec<Vec<Rule>>,
}

pub(super) struct Column {
    pub name: &'static str,
    pub numbers: Vec<i64>,
    /// Its numbers are compared with the state's.
    pub has_values: bool,
}

struct Builder<'a> {
    policy: &'a Policy,
    names: &'a Names,
    budget: &'a Budget,
    comparisons: Vec<Comparison>,
    rows: HashMap<Comparison, Row>,
    tests: HashMap<(Test, bool), Row>,
}

impl Builder<'_> {
    /// The test that holds where this one gives `wanted`.
    fn test(&mut self, test: Test, wanted: bool) -> Row {
        let Some(place) = test.checked_sub(2) else { return if (test == 1) == wanted { YES } else { NO } };
        if let Some(&known) = self.tests.get(&(test, wanted)) {
            return known;
        }
        self.budget.step("writing the controller", self.tests.len(), self.policy.nodes.len());
        let node = &self.policy.nodes[place as usize];
        let branches: Vec<_> =
            node.branches.iter().map(|&(bound, child)| (bound, self.test(child, wanted))).collect();
        let row = self.search(self.names.place(node.slot), &branches);
        self.tests.insert((test, wanted), row);
        row
    }

    fn search(&mut self, cell: usize, branches: &[(i32, Row)]) -> Row {
        let (low, high) = branches.split_at(branches.len() / 2);
        let Some(&(bound, _)) = low.last() else { return high[0].1 };
        let comparison =
            Comparison { cell, bound, low: self.search(cell, low), high: self.search(cell, high) };
        *self.rows.entry(comparison).or_insert_with(|| {
            self.comparisons.push(comparison);
            self.comparisons.len() - 1
        })
    }
}

impl Tables {
    pub fn new(model: &Model, policy: &Policy, names: &Names, budget: &Budget) -> Result<Self> {
        let most = policy.nodes.iter().map(|node| node.branches.len() - 1).sum();
        if most > MOST_COMPARISONS {
            return Err(Error::TooLarge(format!(
                "the controller's tables would have about {} rows, and the limit is {}; fewer goals or a longer tick make them smaller",
                grouped(most),
                grouped(MOST_COMPARISONS)
            )));
        }
        let _held = budget.hold_each(most, COMPARISON_BYTES)?;
        let comparisons = vec![Comparison::default(); 2];
        let mut builder =
            Builder { policy, names, budget, comparisons, rows: HashMap::new(), tests: HashMap::new() };
        let supervisor = builder.test(policy.supervisor, true);
        let mut rules: Vec<Vec<Rule>> = model.events.iter().map(|_| Vec::new()).collect();
        for strategy in &policy.strategies {
            let mut add = |advice, event, test| {
                rules[strategy.goal].extend((test != NO).then_some(Rule { advice, event, test }))
            };
            add(Advice::Ready, strategy.goal, YES);
            add(Advice::NoGuarantee, TICK, builder.test(strategy.winning, false));
            for &(choice, test) in &strategy.rules {
                let (advice, event) = match choice {
                    Choice::Wait => (Advice::Wait, TICK),
                    Choice::Allow(event) => (Advice::Allow, event),
                    Choice::Force(event) => (Advice::Force, event),
                };
                add(advice, event, builder.test(test, true));
            }
            add(Advice::Wait, TICK, YES);
        }
        // With only the two answers, an optimising compiler warns that the loop over the rows reads past their end.
        builder.comparisons.resize(builder.comparisons.len().max(3), Comparison::default());
        let mut depths = vec![0; 2];
        for Comparison { low, high, .. } in &builder.comparisons[2..] {
            depths.push(1 + depths[*low].max(depths[*high]));
        }
        Ok(Tables { comparisons: builder.comparisons, supervisor, depths, rules })
    }

    pub fn depth(&self, test: Row) -> usize {
        self.depths[test]
    }

    /// The most steps that finding advice takes, if it takes so many to learn whether the supervisor has an event.
    pub fn steps_of_advice(&self, steps_of_an_event: usize) -> usize {
        let steps = |rule: &Rule| 1 + steps_of_an_event + self.depth(rule.test);
        1 + self.rules.iter().map(|rules| rules.iter().map(steps).sum()).max().unwrap_or(0)
    }

    /// None is empty.
    pub fn columns(&self) -> Vec<Column> {
        let column = |name, numbers: Vec<i64>| Column {
            name,
            numbers: if numbers.is_empty() { vec![0] } else { numbers },
            has_values: false,
        };
        let tests =
            |name, part: fn(&Comparison) -> i64| column(name, self.comparisons.iter().map(part).collect());
        let rules =
            |name, part: fn(&Rule) -> i64| column(name, self.rules.iter().flatten().map(part).collect());
        let mut starts = vec![0];
        self.rules.iter().for_each(|rules| starts.push(starts[starts.len() - 1] + rules.len() as i64));
        vec![
            tests("test_cell", |row| row.cell as i64),
            Column { has_values: true, ..tests("test_bound", |row| row.bound.into()) },
            tests("test_low", |row| row.low as i64),
            tests("test_high", |row| row.high as i64),
            column("first_rule", starts),
            rules("rule_advice", |rule| rule.advice as i64),
            rules("rule_subject", |rule| rule.event.index() as i64),
            rules("rule_test", |rule| rule.test as i64),
        ]
    }
}
