//! Random models that look like plants in which time matters: machines that go round cycles, modes that the controller
//! can switch to and fro, buffers, interlocks and deadlines. None counts ticks itself, so zones can hold them all.

use crate::random::smallest_failure;
use crate::random_extended::Draw;
use fastrand::Rng;
use proptest::prelude::{Strategy, any};
use std::fmt::Write;

/// Runs `check` on the text of `count` models, the same in every run. No lower bound is above `longest`.
pub fn each_timed_model(count: u64, longest: usize, mut check: impl FnMut(&str, &mut Rng)) {
    let bytes = proptest::collection::vec(any::<u8>(), 200);
    let models = bytes.prop_map(move |bytes| Plant::draw(&mut Draw(bytes.into_iter()), longest));
    if let Some((why, text)) = smallest_failure(count, models, |text, rng| check(text, rng)) {
        panic!("{why}\non this model:\n{text}");
    }
}

#[derive(Default)]
struct Plant {
    text: String,
    longest: usize,
    commands: Vec<String>,
    responses: Vec<String>,
    /// Such as `M0 is s1`.
    locations: Vec<String>,
}

impl Plant {
    fn draw(draw: &mut Draw, longest: usize) -> String {
        let mut plant = Plant { longest, ..Plant::default() };
        for machine in 0..1 + draw.below(3) {
            plant.add_machine(draw, machine);
        }
        if draw.chance(60) {
            plant.add_modes(draw);
        }
        if draw.chance(40) {
            plant.add_buffer(draw);
        }
        for _ in 0..draw.below(4) {
            plant.add_requirement(draw);
        }
        plant.text
    }

    fn command(&mut self, draw: &mut Draw) -> String {
        let name = format!("c{}", self.commands.len());
        let lower = draw.pick(&[0, 0, 1, 2, self.longest / 2]);
        let flags = if draw.chance(20) { "prohibitible" } else { "prohibitible forcible" };
        writeln!(self.text, "event {name} [{lower}, inf] {flags}").unwrap();
        self.commands.push(name.clone());
        name
    }

    /// Its outcomes.
    fn response(&mut self, draw: &mut Draw) -> Vec<String> {
        let count = 1 + usize::from(draw.chance(15));
        let names: Vec<String> = (0..count).map(|more| format!("u{}", self.responses.len() + more)).collect();
        let lower = draw.below(self.longest + 1);
        let slack = draw.below(self.longest / 2 + 1);
        let upper = if draw.chance(12) { "inf".into() } else { (lower + slack).to_string() };
        let flag = if count == 1 && draw.chance(10) { "forcible" } else { "" };
        writeln!(self.text, "event {} [{lower}, {upper}] {flag}", names.join(" | ")).unwrap();
        self.responses.extend(names.clone());
        names
    }

    /// Commands and responses mostly take turns round its cycle.
    fn add_machine(&mut self, draw: &mut Draw, machine: usize) {
        let states = draw.pick(&[2, 2, 2, 3, 4]);
        let marked = if draw.chance(30) { "*" } else { "s0" };
        let mut block = format!("plant M{machine} {{\ninitial s0\nmarked {marked}\n");
        for state in 0..states {
            let is_command = (state % 2 == 0) != draw.chance(12);
            let mut events = if is_command { vec![self.command(draw)] } else { self.response(draw) };
            if draw.chance(15) {
                events.push(self.command(draw));
            }
            let mut target = (state + 1) % states;
            for event in events {
                writeln!(block, "s{state} -> s{target} : {event}").unwrap();
                target = draw.below(states);
            }
            self.locations.push(format!("M{machine} is s{state}"));
        }
        self.text += &(block + "}\n");
    }

    /// One of the modes may lack a command.
    fn add_modes(&mut self, draw: &mut Draw) {
        let lacking = (!self.commands.is_empty()).then(|| draw.pick(&self.commands));
        let there = self.command(draw);
        let back = self.command(draw);
        let mut block =
            format!("reconfiguration Mode {{\ninitial a\nmarked *\na -> b : {there}\nb -> a : {back}\n");
        if let Some(command) = lacking {
            writeln!(block, "a -> a : {command}").unwrap();
        }
        self.text += &(block + "}\n");
    }

    fn add_buffer(&mut self, draw: &mut Draw) {
        if self.commands.is_empty() || self.responses.is_empty() {
            return;
        }
        let size = 1 + draw.below(2);
        let filling = draw.pick(&self.responses);
        let emptying = draw.pick(&self.commands);
        let marking = if draw.chance(50) { "marked when n = 0" } else { "" };
        let lines = format!("on {filling} do n += 1\non {emptying} do n -= 1");
        writeln!(self.text, "spec Buffer {{\nvar n in 0..{size} = 0\n{marking}\n{lines}\n}}").unwrap();
    }

    fn add_requirement(&mut self, draw: &mut Draw) {
        let events = [&self.commands[..], &self.responses].concat();
        let [one, other] = [0; 2].map(|_| draw.pick(&events));
        let [here, there] = [0; 2].map(|_| draw.pick(&self.locations));
        let line = match draw.below(5) {
            0 => format!("{one} needs not {here}"),
            1 => format!("always not ({here} and {there} and not M0 is s0)"),
            _ if one == other => return,
            _ => format!("{one} within {} after {other}", draw.below(2 * self.longest)),
        };
        writeln!(self.text, "require {line}").unwrap();
    }
}
