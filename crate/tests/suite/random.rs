//! Seeded random models of all three kinds.

use crate::naive::{Block, Event, Model};
use fastrand::Rng;

/// Runs `check` on `count` models, and names the one that fails.
pub fn each_model(count: u64, mut check: impl FnMut(&Model, &mut Rng)) {
    struct Witness(u64, String);
    impl Drop for Witness {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("seed {}:\n{}", self.0, self.1);
            }
        }
    }
    for seed in 0..count {
        let mut rng = Rng::with_seed(seed);
        let model = model(&mut rng);
        let _witness = Witness(seed, model.text());
        check(&model, &mut rng);
    }
}

fn model(rng: &mut Rng) -> Model {
    let (bounded, explicit) = [(true, false), (true, false), (false, true), (false, false)][rng.usize(..4)];
    let mut events = vec![Event::default()];
    for _ in 0..rng.usize(3..=6) {
        let lower = rng.u32(0..=2);
        let upper = (bounded && rng.u8(..4) == 0).then(|| lower + rng.u32(0..=2));
        let bounds = (bounded && (events.len() == 1 || rng.u8(..8) > 0)).then_some((lower, upper));
        events.push(Event { bounds, prohibitible: upper.is_none() && rng.u8(..5) > 0, forcible: rng.bool() });
    }
    let mut blocks = Vec::new();
    for index in 0..rng.usize(1..=3) {
        let has_tick = explicit && (index == 0 || rng.bool());
        blocks.push(block(rng, false, has_tick, &events));
    }
    for _ in 0..rng.usize(0..=2) {
        let has_tick = (bounded || explicit) && rng.u8(..3) == 0;
        blocks.push(block(rng, true, has_tick, &events));
    }
    rng.shuffle(&mut blocks);
    Model { events, blocks }
}

fn block(rng: &mut Rng, is_spec: bool, has_tick: bool, events: &[Event]) -> Block {
    let states = rng.usize(if is_spec { 1..=4 } else { 2..=4 });
    let alphabet =
        (0..events.len()).filter(|&event| if event == 0 { has_tick } else { rng.u8(..5) < 3 }).collect();
    let mut block = Block { is_spec, initial: rng.usize(..states), alphabet, ..Block::default() };
    block.marked =
        (0..states).map(|state| rng.u8(..10) < if state == block.initial { 9 } else { 5 }).collect();
    for state in 0..states {
        for &event in &block.alphabet {
            // A spec that often refuses what cannot be disabled leaves nothing to test.
            if rng.u8(..12) < if is_spec && !events[event].prohibitible { 11 } else { 9 } {
                block.next.insert((state, event), rng.usize(..states));
            }
        }
    }
    block
}

/// One sparse plant with few marked states, whose removal goes on for many rounds.
pub fn maze(rng: &mut Rng) -> Model {
    let (states, mut events) = (rng.usize(10..400), vec![Event::default()]);
    events.extend((0..5).map(|index| Event { prohibitible: index > 1, forcible: rng.bool(), bounds: None }));
    let marked = (0..states).map(|state| state == 0 || rng.u8(..40) == 0).collect();
    let mut plant = Block { marked, alphabet: (0..events.len()).collect(), ..Block::default() };
    let reach = rng.usize(2..8);
    for (state, event) in (0..states).flat_map(|state| (0..events.len()).map(move |event| (state, event))) {
        if rng.u8(..10) < if state < 3 && event > 2 { 10 } else { 4 } {
            let near = (state + rng.usize(..=2 * reach)).saturating_sub(reach).min(states - 1);
            plant.next.insert((state, event), if event == 5 { rng.usize(..states) } else { near });
        }
    }
    Model { events, blocks: vec![plant] }
}

/// Adds events, and bits of state in sixes, that change no behaviour, among the model's own.
pub fn widened(model: &Model, more_events: usize, more_bits: usize, rng: &mut Rng) -> Model {
    let mut order: Vec<Option<usize>> = (1..model.events.len()).map(Some).collect();
    (0..more_events).for_each(|_| order.insert(rng.usize(..=order.len()), None));
    order.insert(0, Some(0));
    let moved = |event: usize| order.iter().position(|old| *old == Some(event)).unwrap();
    let events =
        order.iter().map(|old| old.map_or_else(Event::default, |old| model.events[old].clone())).collect();
    let mut blocks = model.blocks.clone();
    for block in &mut blocks {
        block.alphabet = block.alphabet.iter().map(|&event| moved(event)).collect();
        block.next =
            block.next.iter().map(|(&(state, event), &target)| ((state, moved(event)), target)).collect();
    }
    for states in [2, 3, 5].repeat(more_bits / 6) {
        let idle = Block {
            is_spec: rng.bool(),
            initial: rng.usize(..states),
            marked: vec![true; states],
            ..Block::default()
        };
        blocks.insert(rng.usize(..=blocks.len()), idle);
    }
    Model { events, blocks }
}
