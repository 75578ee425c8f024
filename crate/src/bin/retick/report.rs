//! Answers as text for people.

use crate::numbers::{counted, grouped, ticks};
use retick::{
    Count, Counts, Decentralized, Explanation, Forcing, Guarantee, Kind, Lane, Localization, Outline,
    Question, Row, Run, Solution, Stage, State, Stay, Step, Timing, Total, Verification,
};
use std::io::{Result, Write};

/// A longer wait is one word, such as `tick×40`.
const MOST_SPELT_TICKS: usize = 5;

type Out<'a> = &'a mut dyn Write;

#[derive(Clone, Copy)]
pub struct Style {
    /// Its length in microseconds, if the model gives it.
    pub tick: Option<u64>,
    /// The symbolic engine gives states no numbers.
    pub has_numbers: bool,
}

/// The width of a column that holds these.
pub fn widest(cells: impl Iterator<Item = impl AsRef<str>>) -> usize {
    cells.map(|cell| cell.as_ref().chars().count()).max().unwrap_or(0)
}

pub fn check(out: Out, name: &str, outline: &Outline, warnings: usize, is_decided: bool) -> Result<()> {
    let kind = match outline.kind {
        Kind::Bounded => "a model with time bounds",
        Kind::Explicit => "a model with explicit ticks",
        _ => "an untimed model",
    };
    let events = counted(outline.events.len(), "event");
    let blocks = counted(outline.blocks.len(), "block");
    let warnings = counted(warnings, "warning");
    writeln!(out, "{name}: {kind}, {events} and {blocks}. No errors, {warnings}.")?;
    if !is_decided {
        writeln!(out, "Whether time can stop is not decided: the timed graph is too large for this check.")?;
    }
    Ok(())
}

pub fn size(out: Out, stage: Stage, size: &Counts, matching: Option<&Count>) -> Result<()> {
    let name = match stage {
        Stage::Activity => "Activity graph",
        Stage::Timed => "Timed graph",
        Stage::Projected => "Projection",
        Stage::Decentralized => "Decentralized closed loop",
        _ => "Supervisor",
    };
    let states = counted(&size.states, "state");
    let transitions = counted(&size.transitions, "transition");
    let empty = if size.states.saturated() == 0 { " (empty)" } else { "" };
    writeln!(out, "{name}: {states}, {transitions}{empty}")?;
    if let Some(matching) = matching {
        writeln!(out, "The condition holds in {}.", counted(matching, "state"))?;
    }
    Ok(())
}

fn state(state: &State) -> String {
    if state.unnumbered {
        with_timers(state)
    } else if state.label.is_empty() {
        format!("state {}", state.id)
    } else {
        format!("{} (state {})", state.label, state.id)
    }
}

/// Without a number, it takes the running timers to tell states with one label apart.
fn with_timers(state: &State) -> String {
    let mut text = state.label.clone();
    for timer in &state.timers {
        let start = timer.bounds.upper.unwrap_or(timer.bounds.lower);
        let elapsed = start - timer.value;
        if elapsed > 0 {
            text += &format!(" · elapsed({}) = {elapsed}", timer.event);
        }
    }
    text
}

pub fn question(
    out: Out,
    question: &Question,
    source: Option<&State>,
    matching: Option<&Count>,
) -> Result<()> {
    let Some(source) = source else { return Ok(()) };
    write!(out, "From  {}", state(source))?;
    if let Some(count) = matching
        && count.saturated() > 1
    {
        let kind = if question.condition.is_some() { "that match" } else { "starting states" };
        write!(out, ", of {} {kind}", grouped(count))?;
    }

    let forcing = if question.forcing == Forcing::Weak { "weak" } else { "strong" };
    writeln!(out, "\nTo    {}, under {forcing} forcing\n", target(question))
}

fn target(question: &Question) -> String {
    if let Some(id) = question.to {
        return format!("state {id}");
    }
    if let Some(condition) = &question.reach {
        return format!("any state where {condition}");
    }
    format!("any state where {} can occur", question.event.as_deref().unwrap_or_default())
}

/// Takes each event with how often it occurs.
fn word<'a>(events: impl Iterator<Item = (&'a str, usize)>) -> String {
    let mut joined: Vec<(&str, usize)> = Vec::new();
    for (event, times) in events {
        match joined.last_mut() {
            Some(("tick", ticks)) if event == "tick" => *ticks += times,
            _ => joined.push((event, times)),
        }
    }
    if joined.is_empty() {
        return "(no steps)".to_owned();
    }

    let mut words = Vec::new();
    for (event, times) in joined {
        if times > MOST_SPELT_TICKS {
            words.push(format!("tick×{times}"));
        } else {
            words.push(vec![event; times].join(" "));
        }
    }
    words.join(" ")
}

/// The event of an entry such as `tick×40`, and how often it occurs.
fn unfolded(entry: &str) -> (&str, usize) {
    match entry.strip_prefix("tick×").map(str::parse) {
        Some(Ok(times)) => ("tick", times),
        _ => (entry, 1),
    }
}

fn length(steps: &[Step]) -> usize {
    steps.iter().map(|step| step.times).sum()
}

fn path(out: Out, title: &str, path: &Run, style: Style) -> Result<()> {
    let whole = word(path.steps.iter().map(|step| (&*step.event, step.times)));
    let time = ticks(path.ticks, style.tick);
    let events = counted(length(&path.steps) - path.ticks, "event");
    writeln!(out, "\n{title} {whole}   ({time}, {events})")?;

    // Steps in a row that read the same share a line.
    let width = widest(path.steps.iter().map(|step| &step.event));
    for alike in path.steps.chunk_by(|one, other| one.event == other.event && one.reason == other.reason) {
        let first = &alike[0];
        let last = &alike[alike.len() - 1];
        write!(out, "   ")?;
        if style.has_numbers {
            write!(out, "{:>7} -> {:<7} ", first.from, last.to)?;
        }
        write!(out, "{:<width$}  {}", first.event, first.reason)?;
        if length(alike) > 1 {
            write!(out, " ({} times)", length(alike))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// `timings` is empty, or has one for each path.
pub fn solution(out: Out, solution: &Solution, timings: &[Timing], style: Style) -> Result<()> {
    writeln!(out, "{}", solution.summary)?;
    if solution.solvable {
        writeln!(out, "The attraction field has {}.", counted(&solution.exact.field, "state"))?;
    }

    for (rank, run) in solution.paths.iter().enumerate() {
        path(out, &format!("{}.", rank + 1), run, style)?;
        if let Some(breakdown) = timings.get(rank) {
            timing(out, breakdown, style)?;
        }
    }

    if solution.obstacle_count > 0 {
        let states = counted(&solution.exact.obstacle_count, "state");
        writeln!(out, "\nBacktracking stopped at {states}, nearest first:")?;
    }
    for obstacle in &solution.obstacles {
        writeln!(out, "  {}\n    {}", state(&obstacle.state), obstacle.reason)?;
    }
    if solution.obstacle_count > solution.obstacles.len() {
        writeln!(out, "  and more")?;
    }
    Ok(())
}

fn timing(out: Out, timing: &Timing, style: Style) -> Result<()> {
    writeln!(out)?;
    for wait in timing.waits.iter().filter(|wait| wait.ticks > 0) {
        let when = match &wait.event {
            Some(event) => format!("before {event}"),
            None => "at the end".to_owned(),
        };
        for cause in &wait.causes {
            writeln!(out, "   {} {when}: {}", ticks(cause.ticks, style.tick), cause.reason)?;
        }
    }

    if timing.totals.len() > 1 {
        let totals: Vec<String> = timing.totals.iter().map(total).collect();
        writeln!(out, "   Ticks by event: {}", totals.join(", "))?;
    }

    let width = widest(timing.lanes.iter().map(lane_name));
    for lane in &timing.lanes {
        let stays: Vec<String> = lane.stays.iter().map(stay).collect();
        writeln!(out, "   {:<width$}  {}", lane_name(lane), stays.join(" -> "))?;
    }
    Ok(())
}

fn total(total: &Total) -> String {
    format!("{} {}", total.event.as_deref().unwrap_or("the end"), grouped(total.ticks))
}

fn lane_name(lane: &Lane) -> String {
    match &lane.variable {
        Some(variable) => format!("{}.{variable}", lane.block),
        None => lane.block.clone(),
    }
}

fn stay(stay: &Stay) -> String {
    match stay.to_tick - stay.from_tick {
        0 => stay.state.clone(),
        1 => format!("{} (tick {})", stay.state, stay.to_tick),
        _ => format!("{} (ticks {}-{})", stay.state, stay.from_tick + 1, stay.to_tick),
    }
}

pub fn decentralized(out: Out, answer: &Decentralized) -> Result<()> {
    for (rank, replays) in answer.replays.iter().enumerate() {
        writeln!(out, "\nPath {} on each local automaton:", rank + 1)?;
        let width = widest(replays.iter().map(|replay| &replay.local));
        for replay in replays {
            let states: Vec<_> = replay.states.iter().map(usize::to_string).collect();
            let verdict = if replay.accepted { "accepted" } else { "REFUSED " };
            writeln!(out, "   {:<width$}  {verdict}  {}", replay.local, states.join(" -> "))?;
        }
    }
    writeln!(out, "\n{}", answer.report)
}

pub fn guarantee(out: Out, guarantee: &Guarantee, breakdown: Option<&Timing>, style: Style) -> Result<()> {
    writeln!(out, "{}", guarantee.summary)?;
    if let Some(witness) = &guarantee.witness {
        writeln!(out, "{}", witness.reason)?;
        path(out, "A losing play:", &witness.run, style)?;
    }
    if let Some(run) = &guarantee.worst_run {
        path(out, "Worst run:", run, style)?;
    }
    if let Some(breakdown) = breakdown {
        timing(out, breakdown, style)?;
    }

    if let Some(most) = guarantee.max_ticks
        && let Some(worst) = &guarantee.worst_state
    {
        let winning = grouped(&guarantee.exact.winning);
        let states = counted(&guarantee.exact.states, "state");
        let time = ticks(most, style.tick);
        writeln!(out, "\nThere is a guarantee from {winning} of {states}. The worst takes {time}:")?;
        writeln!(out, "  {}", state(worst))?;
    }
    Ok(())
}

pub fn localization(out: Out, localization: &Localization) -> Result<()> {
    let Localization { locals, supervisor, closed_loop, equivalent, .. } = localization;
    if supervisor.states == 0 {
        return writeln!(out, "The supervisor is empty, so it has no local automata.");
    }

    let width = widest(locals.iter().map(|local| &local.name));
    for local in locals {
        let states = counted(local.states, "state");
        writeln!(out, "{:<width$}  {states:>12}  hears {}", local.name, local.alphabet.join(" "))?;
    }

    let total: usize = locals.iter().map(|local| local.states).sum();
    let total = counted(total, "local state");
    writeln!(out, "\n{total} in all, in place of the supervisor's {}.", grouped(supervisor.states))?;

    let size = counted(closed_loop.states, "state");
    let has = if *equivalent { "has" } else { "DOES NOT have" };
    writeln!(out, "The closed loop ({size}) {has} the supervisor's closed and marked languages.")
}

pub fn explanation(out: Out, explanation: &Explanation) -> Result<()> {
    writeln!(out, "{}", explanation.summary)?;
    if !explanation.trace.is_empty() {
        let trace = word(explanation.trace.iter().map(|entry| unfolded(entry)));
        writeln!(out, "A shortest trace to this state: {trace}")?;
    }
    for (index, cause) in explanation.causes.iter().enumerate() {
        writeln!(out, "\n{:>2}. At {}\n    {}", index + 1, cause.state, cause.text)?;
    }
    Ok(())
}

pub fn control_row(out: Out, row: &Row) -> Result<()> {
    let mut duties = Vec::new();
    if !row.disabled.is_empty() {
        duties.push(format!("disable {}", row.disabled.join(", ")));
    }
    if !row.forced.is_empty() {
        duties.push(format!("force {}", row.forced.join(" or ")));
    }
    writeln!(out, "{:>7}  {:<28}  {}", row.state.id, duties.join("; "), row.state.label)
}

pub fn control_total(out: Out, listed: usize, states: usize) -> Result<()> {
    writeln!(out, "{} of the supervisor's {} listed.", grouped(listed), counted(states, "state"))
}

pub fn verification(out: Out, verification: &Verification) -> Result<()> {
    if verification.faults.is_empty() {
        return writeln!(out, "Verified: the supervisor is controllable, nonblocking and within the specs.");
    }
    writeln!(out, "VERIFICATION FAILED. This is a fault in Retick; please report it with the model.")?;
    for fault in &verification.faults {
        writeln!(out, "  {fault}")?;
    }
    Ok(())
}

pub fn written(out: Out, files: &[String]) -> Result<()> {
    for file in files {
        writeln!(out, "Wrote {file}")?;
    }
    Ok(())
}
