//! Answers as text for people.

use crate::numbers::{counted, grouped};
use retick::{Forcing, Kind, Outline, Question, Run, Size, Solution, Stage, State};
use std::io::{Result, Write};

type Out<'a> = &'a mut dyn Write;

pub fn check(out: Out, name: &str, outline: &Outline, warnings: usize) -> Result<()> {
    let kind = match outline.kind {
        Kind::Bounded => "a model with time bounds",
        Kind::Explicit => "a model with explicit ticks",
        _ => "an untimed model",
    };
    let (events, blocks) = (counted(outline.events.len(), "event"), counted(outline.blocks.len(), "block"));
    writeln!(out, "{name}: {kind}, {events} and {blocks}. No errors, {}.", counted(warnings, "warning"))
}

pub fn size(out: Out, stage: Stage, size: Size) -> Result<()> {
    let name = match stage {
        Stage::Activity => "Activity graph",
        Stage::Timed => "Timed graph",
        _ => "Supervisor",
    };
    let empty = if size.states == 0 { " (empty)" } else { "" };
    writeln!(
        out,
        "{name}: {}, {}{empty}",
        counted(size.states, "state"),
        counted(size.transitions, "transition")
    )
}

fn state(state: &State) -> String {
    if state.label.is_empty() {
        format!("state {}", state.id)
    } else {
        format!("{} (state {})", state.label, state.id)
    }
}

pub fn question(out: Out, question: &Question, source: Option<&State>) -> Result<()> {
    let Some(source) = source else { return Ok(()) };
    let target = match (question.to, &question.event) {
        (Some(id), _) => format!("state {id}"),
        (None, event) => format!("any state where {} can occur", event.as_deref().unwrap_or_default()),
    };
    let forcing = if question.forcing == Forcing::Weak { "weak" } else { "strong" };
    writeln!(out, "From  {}\nTo    {target}, under {forcing} forcing\n", state(source))
}

/// A long wait is one word, such as `tick×40`.
fn word(events: &[String]) -> String {
    let runs = events.chunk_by(|a, b| a == "tick" && b == "tick");
    let runs: Vec<_> =
        runs.map(|run| if run.len() > 5 { format!("tick×{}", run.len()) } else { run.join(" ") }).collect();
    if runs.is_empty() { "(no steps)".to_owned() } else { runs.join(" ") }
}

fn path(out: Out, title: &str, path: &Run) -> Result<()> {
    let (ticks, events) = (counted(path.ticks, "tick"), counted(path.events.len() - path.ticks, "event"));
    writeln!(out, "\n{title} {}   ({ticks}, {events})", word(&path.events))?;
    let width = path.steps.iter().map(|step| step.event.chars().count()).max().unwrap_or(0);
    for run in path.steps.chunk_by(|a, b| a.event == b.event && a.reason == b.reason) {
        let times = if run.len() > 1 { format!(" ({} times)", run.len()) } else { String::new() };
        let (first, to) = (&run[0], run[run.len() - 1].to);
        writeln!(out, "   {:>7} -> {to:<7} {:<width$}  {}{times}", first.from, first.event, first.reason)?;
    }
    match path.events.len() - path.steps.len() {
        0 => Ok(()),
        more => writeln!(out, "   and {}", counted(more, "more step")),
    }
}

pub fn solution(out: Out, solution: &Solution) -> Result<()> {
    writeln!(out, "{}", solution.summary)?;
    if solution.solvable {
        writeln!(out, "The attraction field has {}.", counted(solution.field, "state"))?;
    }
    for (rank, each) in solution.paths.iter().enumerate() {
        path(out, &format!("{}.", rank + 1), each)?;
    }
    if solution.obstacle_count > 0 {
        writeln!(
            out,
            "\nBacktracking stopped at {}, nearest first:",
            counted(solution.obstacle_count, "state")
        )?;
    }
    for obstacle in &solution.obstacles {
        writeln!(out, "  {}\n    {}", state(&obstacle.state), obstacle.reason)?;
    }
    match solution.obstacle_count - solution.obstacles.len() {
        0 => Ok(()),
        more => writeln!(out, "  and {} more", grouped(more)),
    }
}
