//! Variables, guards and requirements, interpreted literally. Time and synthesis are left to the plain model.

use super::{Block, Event, Model, name, search};

#[derive(Clone, Debug)]
pub enum Expression {
    Number(i64),
    /// A block, and one of its variables.
    Variable(usize, usize),
    Is(usize, usize),
    /// An operator as it is written, and its operands.
    Apply(&'static str, Vec<Expression>),
}

#[derive(Clone, Debug)]
pub struct Line {
    /// `None` for an `on` line.
    pub ends: Option<(usize, usize)>,
    pub event: usize,
    pub guard: Option<Expression>,
    pub updates: Vec<(usize, Expression)>,
}

#[derive(Clone, Debug, Default)]
pub struct ExtendedBlock {
    pub is_spec: bool,
    /// By state. With none, the block has no states.
    pub marked: Vec<bool>,
    pub initial: usize,
    /// The least, the greatest and the initial value of each.
    pub variables: Vec<[i64; 3]>,
    pub marked_when: Vec<Expression>,
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug)]
pub enum Requirement {
    Needs(usize, Expression),
    Always(Expression),
    Within { event: usize, ticks: i64, after: usize },
}

/// Event 0 is `tick`.
#[derive(Clone, Debug)]
pub struct ExtendedModel {
    pub events: Vec<Event>,
    pub blocks: Vec<ExtendedBlock>,
    pub requirements: Vec<Requirement>,
    /// A block, or counting on from those a requirement, that demands nothing. The text does not show this.
    pub relaxed: Option<usize>,
}

/// A state without its timers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Values {
    pub locations: Vec<usize>,
    pub variables: Vec<Vec<i64>>,
    /// By requirement: the ticks since its deadline started.
    pub clocks: Vec<Option<i64>>,
}

impl Expression {
    pub fn value(&self, state: &Values) -> i64 {
        let (operator, operands) = match self {
            Expression::Number(number) => return *number,
            Expression::Variable(block, variable) => return state.variables[*block][*variable],
            Expression::Is(block, location) => return (state.locations[*block] == *location).into(),
            Expression::Apply(operator, operands) => (*operator, operands),
        };
        let floor = |a: i64, b: i64| (a as f64 / b as f64).floor() as i64;
        match (operator, &operands.iter().map(|each| each.value(state)).collect::<Vec<_>>()[..]) {
            ("not", &[a]) => 1 - a,
            ("-", &[a]) => -a,
            ("count", &[a]) => 2 * a,
            ("if", &[test, a, b]) => [b, a][test as usize],
            ("+", &[a, b]) => a + b,
            ("-", &[a, b]) => a - b,
            ("*", &[a, b]) => a * b,
            ("/", &[a, b]) => floor(a, b),
            ("%", &[a, b]) => a - b * floor(a, b),
            ("min", &[a, b]) => a.min(b),
            ("max", &[a, b]) => a.max(b),
            ("and", &[a, b]) => a & b,
            ("or", &[a, b]) => a | b,
            ("implies", &[a, b]) => (1 - a) | b,
            ("=", [a, b]) => (a == b).into(),
            ("!=", [a, b]) => (a != b).into(),
            ("<", [a, b]) => (a < b).into(),
            ("<=", [a, b]) => (a <= b).into(),
            (">", [a, b]) => (a > b).into(),
            (">=", [a, b]) => (a >= b).into(),
            other => panic!("{other:?}"),
        }
    }

    /// As the block `own` writes it.
    pub fn text(&self, own: Option<usize>) -> String {
        match self {
            Expression::Number(number) => format!("({number})"),
            Expression::Variable(block, variable) if own == Some(*block) => format!("v{variable}"),
            Expression::Variable(block, variable) => format!("B{block}.v{variable}"),
            Expression::Is(block, location) => format!("(B{block} is s{location})"),
            Expression::Apply(operator, operands) => {
                match (*operator, &operands.iter().map(|each| each.text(own)).collect::<Vec<_>>()[..]) {
                    ("count", [a]) => format!("sum({a} for i in 1..2)"),
                    ("if", [test, a, b]) => format!("(if {test} then {a} else {b})"),
                    ("min" | "max", [a, b]) => format!("{operator}({a}, {b})"),
                    (_, [a, b]) => format!("({a} {operator} {b})"),
                    (_, only) => format!("({operator} {})", only[0]),
                }
            }
        }
    }
}

impl ExtendedBlock {
    fn has(&self, event: usize) -> bool {
        self.lines.iter().any(|line| line.event == event)
    }

    fn text(&self, index: usize) -> String {
        let (own, mut lines) = (Some(index), Vec::new());
        for (variable, [least, most, initial]) in self.variables.iter().enumerate() {
            lines.push(format!("var v{variable} in {least}..{most} = {initial}"));
        }
        for (state, &marked) in self.marked.iter().enumerate() {
            lines.push(format!("{} s{state}", if marked { "marked" } else { "states" }));
        }
        lines.extend((!self.marked.is_empty()).then(|| format!("initial s{}", self.initial)));
        lines.extend(self.marked_when.iter().map(|each| format!("marked when {}", each.text(own))));
        for Line { ends, event, guard, updates } in &self.lines {
            let start = ends.map_or("on".to_owned(), |(from, to)| format!("s{from} -> s{to} :"));
            let guard = guard.as_ref().map(|guard| format!(" when {}", guard.text(own))).unwrap_or_default();
            let updates: Vec<_> =
                updates.iter().map(|(id, value)| format!("v{id} := {}", value.text(own))).collect();
            let word = if updates.is_empty() { "" } else { " do " };
            lines.push(format!("{start} {}{guard}{word}{}", name(*event), updates.join(", ")));
        }
        format!("{} B{index} {{\n  {}\n}}\n", if self.is_spec { "spec" } else { "plant" }, lines.join("\n  "))
    }
}

impl ExtendedModel {
    pub fn text(&self) -> String {
        let mut text = Model { events: self.events.clone(), blocks: Vec::new() }.text();
        text.extend(self.blocks.iter().enumerate().map(|(index, block)| block.text(index)));
        text.extend(self.requirements.iter().map(|requirement| match requirement {
            Requirement::Needs(event, condition) => {
                format!("require {} needs {}\n", name(*event), condition.text(None))
            }
            Requirement::Always(condition) => format!("require always {}\n", condition.text(None)),
            Requirement::Within { event, ticks, after } => {
                format!("require {} within {ticks} after {}\n", name(*event), name(*after))
            }
        }));
        text
    }

    pub fn is_bounded(&self) -> bool {
        self.events.iter().any(|event| event.bounds.is_some())
    }

    fn is_in_plant(&self, event: usize) -> bool {
        self.blocks.iter().any(|block| !block.is_spec && block.has(event))
    }

    fn demands(&self) -> impl Iterator<Item = (usize, &Requirement)> {
        let all = self.requirements.iter().enumerate();
        all.filter(|(index, _)| self.relaxed != Some(self.blocks.len() + index))
    }

    fn step(&self, state: &Values, event: usize, with_specs: bool) -> Option<Values> {
        let mut next = state.clone();
        for (index, block) in self.blocks.iter().enumerate() {
            if !block.has(event) || block.is_spec && !with_specs {
                continue;
            }
            let is_in_range = |(id, value): &(usize, Expression)| {
                (block.variables[*id][0]..=block.variables[*id][1]).contains(&value.value(state))
            };
            let open = block.lines.iter().find(|line| {
                line.event == event
                    && line.ends.is_none_or(|(from, _)| from == state.locations[index])
                    && line.guard.iter().all(|guard| guard.value(state) == 1)
                    && line.updates.iter().all(is_in_range)
            });
            if open.is_some() || self.relaxed != Some(index) {
                next.locations[index] = open?.ends.map_or(state.locations[index], |(_, to)| to);
                open?.updates.iter().for_each(|(id, value)| next.variables[index][*id] = value.value(state));
            }
        }
        for (index, requirement) in self.demands().filter(|_| with_specs) {
            next.clocks[index] = match (requirement, state.clocks[index]) {
                (Requirement::Needs(own, condition), _) if *own == event && condition.value(state) == 0 => {
                    return None;
                }
                (Requirement::Within { event: own, .. }, _) if *own == event => None,
                (Requirement::Within { after, .. }, None) if *after == event => Some(0),
                (Requirement::Within { ticks, .. }, Some(count)) if event == 0 && count == *ticks => {
                    return None;
                }
                (_, clock) => clock.map(|count| count + i64::from(event == 0)),
            };
        }
        Some(next)
    }

    /// The plant, or everything, as one automaton. Where an invariant fails it is stuck and not marked.
    fn automaton(&self, with_specs: bool) -> (Vec<Values>, Block) {
        let occurs =
            |&event: &usize| self.is_in_plant(event) || event == 0 && with_specs && self.is_bounded();
        let alphabet: Vec<_> = (0..self.events.len()).filter(occurs).collect();
        let initial = Values {
            locations: self.blocks.iter().map(|block| block.initial).collect(),
            variables: self
                .blocks
                .iter()
                .map(|block| block.variables.iter().map(|each| each[2]).collect())
                .collect(),
            clocks: vec![None; self.requirements.len()],
        };
        let is_legal = |state: &Values| {
            let fails = |(_, each): (_, &_)| matches!(each, Requirement::Always(condition) if condition.value(state) == 0);
            !(with_specs && self.demands().any(fails))
        };
        let (states, edges) = search(initial, |state| {
            let events = alphabet.iter().filter(|_| is_legal(state));
            events.filter_map(|&event| Some((event, self.step(state, event, with_specs)?))).collect()
        });
        let is_marked = |state: &Values| {
            let mut blocks = self
                .blocks
                .iter()
                .enumerate()
                .filter(|(index, block)| (with_specs || !block.is_spec) && self.relaxed != Some(*index));
            is_legal(state)
                && state.clocks.iter().all(Option::is_none)
                && blocks.all(|(index, block)| {
                    block.marked.get(state.locations[index]) != Some(&false)
                        && block.marked_when.iter().all(|each| each.value(state) == 1)
                })
        };
        let steps = edges
            .iter()
            .enumerate()
            .flat_map(|(from, edges)| edges.iter().map(move |(event, to)| ((from, *event), *to)));
        let (marked, next) = (states.iter().map(is_marked).collect(), steps.collect());
        (states, Block { is_spec: with_specs, initial: 0, marked, alphabet, next })
    }

    /// A model with the same graphs, of one plant and one spec that follows all blocks. With what their states are.
    pub fn flattened(&self) -> (Model, [Vec<Values>; 2]) {
        let ((activities, plant), (wholes, spec)) = (self.automaton(false), self.automaton(true));
        (Model { events: self.events.clone(), blocks: vec![plant, spec] }, [activities, wholes])
    }
}
