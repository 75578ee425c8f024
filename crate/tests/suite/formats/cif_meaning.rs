//! Random CIF models, converted and synthesised, against a naive synthesis by CIF's own rules.

use super::cif::{converted, states_of};
use fastrand::Rng;
use std::collections::BTreeSet;

/// The location (0 or 1) and the variable (0 to 2) of `p0`, and then of `p1`.
type State = [i32; 4];
const EVENTS: [&str; 3] = ["c", "u", "v"];

/// A slot of the state has a value, or has it not.
#[derive(Clone, Copy)]
struct Test(usize, i32, bool);

impl Test {
    fn random(rng: &mut Rng, equal_in_ten: u8) -> Test {
        let slot = rng.usize(..4);
        Test(slot, rng.i32(0..2 + slot as i32 % 2), rng.u8(..10) < equal_in_ten)
    }

    fn holds(self, state: &State) -> bool {
        (state[self.0] == self.1) == self.2
    }

    fn text(self) -> String {
        let not = if self.2 { "" } else { "not " };
        let part = if self.0.is_multiple_of(2) { "l" } else { "x = " };
        format!("{not}(p{}.{part}{})", self.0 / 2, self.1)
    }
}

struct Edge {
    from: i32,
    to: i32,
    event: usize,
    guard: Option<Test>,
    added: i32,
}

struct Automaton {
    is_plant: bool,
    is_monitor: bool,
    starts_anywhere: bool,
    edges: Vec<Edge>,
}

/// Whether it is the plant's, its event if it has one, and its condition.
type Invariant = (bool, Option<usize>, Test);

fn random_automaton(rng: &mut Rng, is_plant: bool) -> Automaton {
    let mut edges: Vec<Edge> = Vec::new();
    for _ in 0..rng.usize(2..7) {
        let from = rng.i32(0..2);
        let to = rng.i32(0..2);
        let event = rng.usize(..3);
        if event > 0 || !edges.iter().any(|edge| (edge.from, edge.event) == (from, 0)) {
            let added = if event == 0 || rng.u8(..3) == 0 { rng.i32(-1..2) } else { 0 };
            edges.push(Edge { from, to, event, guard: rng.bool().then(|| Test::random(rng, 5)), added });
        }
    }
    Automaton { is_plant, is_monitor: rng.u8(..3) == 0, starts_anywhere: rng.bool(), edges }
}

fn text(automata: &[Automaton], invariants: &[Invariant], marked: Test) -> String {
    let kind = |is_plant| if is_plant { "plant" } else { "requirement" };
    let mut text = format!("controllable c; uncontrollable u, v; marked {};\n", marked.text());
    for (index, each) in automata.iter().enumerate() {
        let monitor = if each.is_monitor { "monitor;" } else { "" };
        let start = if each.starts_anywhere { "in any" } else { "= 1" };
        text += &format!("{} p{index}: {monitor} disc int[0..2] x {start};\n", kind(each.is_plant));
        for location in 0..2 {
            text += &format!(
                "location l{location}: marked; initial {};\n",
                location == 0 || each.starts_anywhere
            );
            for Edge { to, event, guard, added, .. } in each.edges.iter().filter(|edge| edge.from == location)
            {
                let guard = guard.map_or("true".into(), Test::text);
                text += &format!("edge {} when {guard} do x := x + {added} goto l{to};\n", EVENTS[*event]);
            }
        }
        text += "end\n";
    }
    for &(is_plant, event, test) in invariants {
        let needs = event.map_or(String::new(), |event| format!("{} needs", EVENTS[event]));
        text += &format!("{} {needs} {};\n", kind(is_plant), test.text());
    }
    text
}

/// `None` if the plant has no initial state.
fn naive_size(automata: &[Automaton], invariants: &[Invariant], marked: Test) -> Option<usize> {
    let allow = |of_plant: bool, event: Option<usize>, state: &State| {
        invariants.iter().all(|each| (each.0, each.1) != (of_plant, event) || each.2.holds(state))
    };
    // Where the plant can go, and whether the requirements allow it.
    let step = |state: &State, event: usize| {
        let mut targets = vec![*state];
        let mut is_allowed = allow(false, Some(event), state);
        let mut is_known = false;
        for (index, each) in automata.iter().enumerate() {
            let own: Vec<&Edge> = each.edges.iter().filter(|edge| edge.event == event).collect();
            let is_open = |edge: &&&Edge| {
                edge.from == state[2 * index] && edge.guard.is_none_or(|guard| guard.holds(state))
            };
            let open: Vec<_> = own.iter().filter(is_open).collect();
            is_known |= !own.is_empty();
            if own.is_empty() || open.is_empty() && each.is_monitor {
                continue;
            } else if open.is_empty() && !each.is_plant {
                is_allowed = false;
                continue;
            }
            let moved = |mut target: State, edge: &Edge| {
                target[2 * index] = edge.to;
                target[2 * index + 1] = state[2 * index + 1] + edge.added;
                target
            };
            targets =
                targets.iter().flat_map(|target| open.iter().map(|edge| moved(*target, edge))).collect();
        }
        targets.retain(|target| is_known && allow(true, Some(event), state) && allow(true, None, target));
        (targets, is_allowed)
    };
    let all = (0..36)
        .map(|code| [code % 2, code / 2 % 3, code / 6 % 2, code / 12])
        .filter(|state| allow(true, None, state));
    let is_initial = |state: &State| {
        (0..2).all(|index| automata[index].starts_anywhere || state[2 * index..][..2] == [0, 1])
    };
    all.clone().find(is_initial)?;
    let successors = |state: &State| {
        (0..3)
            .map(|event| step(state, event))
            .filter(|each| each.1)
            .flat_map(|each| each.0)
            .collect::<Vec<_>>()
    };
    let mut good: BTreeSet<State> = all.filter(|state| allow(false, None, state)).collect();
    loop {
        let is_safe = |state: &&State| {
            (1..3)
                .map(|event| step(state, event))
                .all(|(targets, is_allowed)| targets.iter().all(|target| is_allowed && good.contains(target)))
        };
        let safe: Vec<State> = good.iter().filter(is_safe).copied().collect();
        let mut live: BTreeSet<State> = safe.iter().filter(|state| marked.holds(state)).copied().collect();
        while let Some(state) = safe
            .iter()
            .find(|state| !live.contains(*state) && successors(state).iter().any(|next| live.contains(next)))
        {
            live.insert(*state);
        }
        if std::mem::replace(&mut good, live.clone()) == live {
            break;
        }
    }
    let mut reached = BTreeSet::new();
    let mut pending = good.iter().copied().filter(is_initial).collect::<Vec<_>>();
    while let Some(state) = pending.pop() {
        if good.contains(&state) && reached.insert(state) {
            pending.extend(successors(&state));
        }
    }
    Some(reached.len())
}

#[test]
fn random_models_keep_their_supervisors() {
    let mut large = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let automata = [true, rng.bool()].map(|is_plant| random_automaton(rng, is_plant));
        let invariant = |_| (rng.bool(), rng.bool().then(|| rng.usize(..3)), Test::random(rng, 1));
        let invariants: Vec<Invariant> = (0..seed % 4).map(invariant).collect();
        let marked = Test::random(rng, 2);
        let Some(size) = naive_size(&automata, &invariants, marked) else { continue };
        let cif = text(&automata, &invariants, marked);
        let model = converted(&cif);
        assert_eq!(states_of(&model), size.to_string(), "seed {seed}\n{cif}\n{model}");
        large += usize::from(size > 3);
    }
    assert!(large > 200, "{large}");
}
