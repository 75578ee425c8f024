//! How a state steps, as code: the rules of `model/step.rs`, written out for one model.

use super::code::{AFTER, EVENT, POSSIBLE, STATE, Sign, Statement, Value, when};
use super::formulas::{Formulas, Needs};
use super::names::Names;
use crate::budget::Budget;
use crate::engine::Slot;
use crate::model::{EventId, Kind, Model, Role, Situation, TICK, Transition};

/// A longer choice among a block's states is halved, which keeps it quick and its nesting shallow.
const MOST_ARMS: usize = 12;

pub(super) struct Rules {
    /// Makes [`STATE`] the initial state.
    pub start: Vec<Statement>,
    /// By event. Sets [`POSSIBLE`], and changes the locations and variables of [`AFTER`], a copy of [`STATE`].
    pub events: Vec<Vec<Statement>>,
    /// Then changes its timers.
    pub timers: Vec<Statement>,
    /// Sets [`POSSIBLE`] to whether the plant can tick, whatever the specs say.
    pub plant_can_tick: Vec<Statement>,
    pub needs: Needs,
}

/// Neighbouring states of a block that treat an event alike.
struct Stretch {
    /// Those of the first state, in the order of the text.
    moves: Vec<Transition>,
    last: usize,
    /// Each state moves as far as the first does, and not to the same place.
    is_relative: bool,
}

/// A block that has an event in its alphabet.
struct Taker {
    block: usize,
    stretches: Vec<Stretch>,
}

struct Writer<'a> {
    model: &'a Model,
    names: &'a Names,
    is_bounded: bool,
    /// By event.
    takers: Vec<Vec<Taker>>,
}

impl Rules {
    pub fn new(model: &Model, names: &Names, budget: &Budget) -> Self {
        let writer =
            Writer { model, names, is_bounded: model.kind() == Kind::Bounded, takers: takers(model, names) };
        let (mut needs, mut events, mut timers) = (Needs::default(), Vec::new(), Vec::new());
        for event in model.event_ids() {
            budget.step("writing the controller", event.index(), model.events.len());
            events.push(writer.event(event, Formulas::new(model, names, STATE, &mut needs)));
            timers.extend(writer.timer(event, Formulas::new(model, names, AFTER, &mut needs)));
        }
        let mut formulas = Formulas::new(model, names, STATE, &mut needs);
        let can_tick = writer.plant_can(TICK, &mut formulas);
        let mut plant_can_tick = formulas.preparation;
        plant_can_tick.push(Statement::Set(POSSIBLE, can_tick));
        Rules { start: writer.start(), events, timers, plant_can_tick, needs }
    }
}

fn takers(model: &Model, names: &Names) -> Vec<Vec<Taker>> {
    let mut takers: Vec<Vec<Taker>> = model.events.iter().map(|_| Vec::new()).collect();
    for (index, block) in model.blocks.iter().enumerate() {
        block
            .alphabet
            .iter()
            .for_each(|&event| takers[event].push(Taker { block: index, stretches: Vec::new() }));
        let mut sorted = block.transitions.clone();
        sorted.sort_by_key(|step| (step.event, step.from));
        for moves in sorted.chunk_by(|one, other| (one.event, one.from) == (other.event, other.from)) {
            let Some(Taker { stretches, .. }) = takers[moves[0].event].last_mut() else { continue };
            if !stretches.last_mut().is_some_and(|last| last.absorb(moves, !names.has_states(index))) {
                stretches.push(Stretch { moves: moves.to_vec(), last: moves[0].from, is_relative: false });
            }
        }
    }
    takers
}

impl Stretch {
    fn first(&self) -> usize {
        self.moves[0].from
    }

    /// Takes in the next state if it is alike. Only states without names are counted through.
    fn absorb(&mut self, moves: &[Transition], may_count: bool) -> bool {
        let pairs = || self.moves.iter().zip(moves);
        if moves[0].from != self.last + 1
            || moves.len() != self.moves.len()
            || pairs().any(|(own, other)| own.action != other.action)
        {
            return false;
        }
        let is_fixed = !self.is_relative && pairs().all(|(own, other)| own.to == other.to);
        let is_relative = (self.is_relative || self.first() == self.last)
            && pairs().all(|(own, other)| {
                own.to + other.from == other.to + own.from && (may_count || own.to == own.from)
            });
        if is_fixed || is_relative {
            (self.last, self.is_relative) = (self.last + 1, is_relative);
        }
        is_fixed || is_relative
    }
}

impl Writer<'_> {
    fn start(&self) -> Vec<Statement> {
        let initial = Situation::initial(self.model);
        let value = |slot| match slot {
            Slot::Location(block) => self.names.state(block, initial.locations[block] as usize),
            Slot::Variable(variable) => Value::Number(initial.values[variable].into()),
            Slot::Timer(_) => Value::Number(0),
        };
        let cells = self.names.cells.iter();
        let mut start: Vec<_> =
            cells.map(|cell| Statement::Set(Value::cell(STATE, &cell.name), value(cell.slot))).collect();
        if start.is_empty() {
            start.push(Statement::Set(Value::Element(STATE, Box::new(Value::Number(0))), Value::Number(0)));
        }
        start
    }

    fn event(&self, event: EventId, mut formulas: Formulas) -> Vec<Statement> {
        let mut conditions = vec![self.plant_can(event, &mut formulas)];
        conditions.extend(self.takers_of(event, true).map(|taker| self.can_take(taker, &mut formulas)));
        let (possible, mut effects) = (Value::all(conditions), Vec::new());
        if possible == Value::Truth(false) {
            return vec![Statement::Set(POSSIBLE, possible)];
        }
        for Taker { block, stretches } in &self.takers[event] {
            effects.extend(self.effects(*block, stretches, &mut formulas));
        }
        let mut body = formulas.preparation;
        body.push(Statement::Set(POSSIBLE, possible));
        body.extend(when(POSSIBLE, effects));
        body
    }

    fn timer(&self, event: EventId, mut formulas: Formulas) -> Vec<Statement> {
        let Some(name) = self.names.cell(Slot::Timer(event)) else { return Vec::new() };
        let (timer, is) =
            (Value::cell(AFTER, name), |event| EVENT.with(Sign::Equal, self.names.event(event)));
        let restarts = Value::any([is(event), self.is_defined(event, &mut formulas).negated()]);
        let horizon = Value::Number(self.model.bounds(event).horizon().into());
        let counts = Value::all([is(TICK), timer.clone().with(Sign::Less, horizon)]);
        let set = |value| vec![Statement::Set(timer.clone(), value)];
        let arms = vec![
            (restarts, set(Value::Number(0))),
            (counts, set(timer.clone().with(Sign::Plus, Value::Number(1)))),
        ];
        let mut body = formulas.preparation;
        body.push(Statement::If(arms, Vec::new()));
        body
    }

    fn takers_of(&self, event: EventId, specs: bool) -> impl Iterator<Item = &Taker> {
        self.takers[event]
            .iter()
            .filter(move |taker| (self.model.blocks[taker.block].role == Role::Spec) == specs)
    }

    fn plant_can(&self, event: EventId, formulas: &mut Formulas) -> Value {
        let timer = |event| self.names.cell(Slot::Timer(event)).map(|name| Value::cell(STATE, name));
        if event == TICK && self.is_bounded {
            // A timer is above 0 only while its event is defined.
            let is_not_due = |event| match (self.model.bounds(event).upper, timer(event)) {
                (None, _) => Value::Truth(true),
                (Some(upper), Some(timer)) => timer.with(Sign::Less, Value::Number(upper.into())),
                (Some(_), None) => self.is_defined(event, formulas).negated(),
            };
            return Value::all(self.model.event_ids().map(is_not_due));
        }
        let lower = self.model.bounds(event).lower;
        let has_waited = timer(event)
            .filter(|_| lower > 0)
            .map(|timer| Value::Number(lower.into()).with(Sign::AtMost, timer));
        Value::all([self.is_defined(event, formulas)].into_iter().chain(has_waited))
    }

    fn is_defined(&self, event: EventId, formulas: &mut Formulas) -> Value {
        let parts: Vec<_> =
            self.takers_of(event, false).map(|taker| self.can_take(taker, formulas)).collect();
        if parts.is_empty() { Value::Truth(false) } else { Value::all(parts) }
    }

    fn can_take(&self, Taker { block, stretches }: &Taker, formulas: &mut Formulas) -> Value {
        let mut spans: Vec<(usize, usize, Value)> = Vec::new();
        for stretch in stretches {
            let is_open = Value::any(stretch.moves.iter().map(|step| self.is_open(*block, step, formulas)));
            match spans.last_mut() {
                Some((_, last, same)) if *last + 1 == stretch.first() && *same == is_open => {
                    *last = stretch.last
                }
                _ => spans.push((stretch.first(), stretch.last, is_open)),
            }
        }
        Value::any(
            spans
                .into_iter()
                .map(|(first, last, is_open)| Value::all([formulas.is_within(*block, first, last), is_open])),
        )
    }

    fn is_open(&self, block: usize, step: &Transition, formulas: &mut Formulas) -> Value {
        self.model.blocks[block].action(step).map_or(Value::Truth(true), |action| formulas.is_open(action))
    }

    /// For a block that is known to have an open transition among these.
    fn effects(&self, block: usize, stretches: &[Stretch], formulas: &mut Formulas) -> Vec<Statement> {
        let mut arms = Vec::new();
        if stretches.len() > MOST_ARMS {
            let (low, high) = stretches.split_at(stretches.len() / 2);
            arms.push((
                formulas.is_within(block, 0, high[0].first() - 1),
                self.effects(block, low, formulas),
            ));
            arms.push((Value::Truth(true), self.effects(block, high, formulas)));
            return one_of(arms);
        }
        for stretch in stretches {
            let each =
                |step| (self.is_open(block, step, formulas), self.effect(block, step, stretch, formulas));
            let body = one_of(stretch.moves.iter().map(each).collect());
            arms.push((formulas.is_within(block, stretch.first(), stretch.last), body));
        }
        one_of(arms)
    }

    fn effect(
        &self,
        block: usize,
        step: &Transition,
        stretch: &Stretch,
        formulas: &mut Formulas,
    ) -> Vec<Statement> {
        let mut body = Vec::new();
        let stays = step.to == step.from && (stretch.is_relative || stretch.first() == stretch.last);
        if let Some(name) = self.names.cell(Slot::Location(block)).filter(|_| !stays) {
            let distance = Value::Number(step.to as i64 - step.from as i64);
            let target = match stretch.is_relative {
                true => Value::cell(STATE, name).with(Sign::Plus, distance),
                false => self.names.state(block, step.to),
            };
            body.push(Statement::Set(Value::cell(AFTER, name), target));
        }
        for (variable, value) in
            self.model.blocks[block].action(step).iter().flat_map(|action| &action.updates)
        {
            if let Some(name) = self.names.cell(Slot::Variable(*variable)) {
                body.push(Statement::Set(Value::cell(AFTER, name), formulas.value(value)));
            }
        }
        body
    }
}

/// The first arm whose condition holds, given that one does.
fn one_of(mut arms: Vec<(Value, Vec<Statement>)>) -> Vec<Statement> {
    arms.retain(|(condition, _)| *condition != Value::Truth(false));
    let certain = arms.iter().position(|(condition, _)| *condition == Value::Truth(true));
    arms.truncate(certain.map_or(arms.len(), |place| place + 1));
    let otherwise = arms.pop().map(|(_, body)| body).unwrap_or_default();
    while otherwise.is_empty() && arms.pop_if(|(_, body)| body.is_empty()).is_some() {}
    // Not every compiler of Structured Text takes an empty arm, or an empty statement.
    for (_, body) in arms.iter_mut().filter(|(_, body)| body.is_empty()) {
        *body = vec![Statement::Comment("no change".into()), Statement::Set(POSSIBLE, Value::Truth(true))];
    }
    if arms.is_empty() { otherwise } else { vec![Statement::If(arms, otherwise)] }
}
