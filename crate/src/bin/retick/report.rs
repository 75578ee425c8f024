//! Answers as text for people.

use crate::numbers::{counted, grouped, ticks};
use retick::{
    Count, Counts, Decentralized, Explanation, Forcing, Guarantee, Kind, Lane, Localization, Outline,
    Question, Row, Run, Solution, Stage, State, Step, Timing, Verification,
};
use std::io::{Result, Write};

type Out<'a> = &'a mut dyn Write;

#[derive(Clone, Copy)]
pub struct Style {
    /// Its length in microseconds, if the model gives it.
    pub tick: Option<u64>,
    /// The symbolic engine gives states no numbers.
    pub has_numbers: bool,
}

pub fn check(out: Out, name: &str, outline: &Outline, warnings: usize, is_decided: bool) -> Result<()> {
    let kind = match outline.kind {
        Kind::Bounded => "a model with time bounds",
        Kind::Explicit => "a model with explicit ticks",
        _ => "an untimed model",
    };
    let (events, blocks) = (counted(outline.events.len(), "event"), counted(outline.blocks.len(), "block"));
    writeln!(out, "{name}: {kind}, {events} and {blocks}. No errors, {}.", counted(warnings, "warning"))?;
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
    let empty = if size.states.saturated() == 0 { " (empty)" } else { "" };
    writeln!(
        out,
        "{name}: {}, {}{empty}",
        counted(&size.states, "state"),
        counted(&size.transitions, "transition")
    )?;
    matching
        .map_or(Ok(()), |matching| writeln!(out, "The condition holds in {}.", counted(matching, "state")))
}

fn state(state: &State, style: Style) -> String {
    if !style.has_numbers {
        let running = state
            .timers
            .iter()
            .map(|timer| (timer, timer.bounds.upper.unwrap_or(timer.bounds.lower) - timer.value));
        let running = running.filter(|(_, elapsed)| *elapsed > 0);
        running.fold(state.label.clone(), |text, (timer, elapsed)| {
            format!("{text} · elapsed({}) = {elapsed}", timer.event)
        })
    } else if state.label.is_empty() {
        format!("state {}", state.id)
    } else {
        format!("{} (state {})", state.label, state.id)
    }
}

pub fn question(
    out: Out,
    question: &Question,
    source: Option<&State>,
    matching: Option<&Count>,
    style: Style,
) -> Result<()> {
    let Some(source) = source else { return Ok(()) };
    let target = match (question.to, &question.reach, &question.event) {
        (Some(id), ..) => format!("state {id}"),
        (_, Some(condition), _) => format!("any state where {condition}"),
        (.., event) => format!("any state where {} can occur", event.as_deref().unwrap_or_default()),
    };
    let forcing = if question.forcing == Forcing::Weak { "weak" } else { "strong" };
    let among = matching
        .filter(|count| count.saturated() > 1)
        .map(|count| format!(", of {} that match", grouped(count)));
    writeln!(
        out,
        "From  {}{}\nTo    {target}, under {forcing} forcing\n",
        state(source, style),
        among.unwrap_or_default()
    )
}

/// A long wait is one word, such as `tick×40`.
fn word<'a>(events: impl Iterator<Item = (&'a str, usize)>) -> String {
    let mut runs: Vec<(&str, usize)> = Vec::new();
    for (event, times) in events {
        match runs.last_mut() {
            Some(("tick", ticks)) if event == "tick" => *ticks += times,
            _ => runs.push((event, times)),
        }
    }
    let spelt = |&(event, times): &(&str, usize)| {
        if times > 5 { format!("tick×{times}") } else { vec![event; times].join(" ") }
    };
    if runs.is_empty() {
        "(no steps)".to_owned()
    } else {
        runs.iter().map(spelt).collect::<Vec<_>>().join(" ")
    }
}

fn path(out: Out, title: &str, path: &Run, style: Style) -> Result<()> {
    let length = |steps: &[Step]| steps.iter().map(|step| step.times).sum::<usize>();
    let (time, events) = (ticks(path.ticks, style.tick), counted(length(&path.steps) - path.ticks, "event"));
    let whole = word(path.steps.iter().map(|step| (&*step.event, step.times)));
    writeln!(out, "\n{title} {whole}   ({time}, {events})")?;
    let width = path.steps.iter().map(|step| step.event.chars().count()).max().unwrap_or(0);
    for run in path.steps.chunk_by(|a, b| a.event == b.event && a.reason == b.reason) {
        let times = if length(run) > 1 { format!(" ({} times)", length(run)) } else { String::new() };
        let (first, to) = (&run[0], run[run.len() - 1].to);
        let ends = if style.has_numbers { format!("{:>7} -> {to:<7} ", first.from) } else { String::new() };
        writeln!(out, "   {ends}{:<width$}  {}{times}", first.event, first.reason)?;
    }
    Ok(())
}

/// `timings` is empty, or has one for each path.
pub fn solution(out: Out, solution: &Solution, timings: &[Timing], style: Style) -> Result<()> {
    writeln!(out, "{}", solution.summary)?;
    if solution.solvable {
        writeln!(out, "The attraction field has {}.", counted(&solution.exact.field, "state"))?;
    }
    for (rank, each) in solution.paths.iter().enumerate() {
        path(out, &format!("{}.", rank + 1), each, style)?;
        timings.get(rank).map_or(Ok(()), |each| timing(out, each, style))?;
    }
    if solution.obstacle_count > 0 {
        writeln!(
            out,
            "\nBacktracking stopped at {}, nearest first:",
            counted(&solution.exact.obstacle_count, "state")
        )?;
    }
    for obstacle in &solution.obstacles {
        writeln!(out, "  {}\n    {}", state(&obstacle.state, style), obstacle.reason)?;
    }
    match solution.obstacle_count - solution.obstacles.len() {
        0 => Ok(()),
        _ => writeln!(out, "  and more"),
    }
}

fn timing(out: Out, timing: &Timing, style: Style) -> Result<()> {
    writeln!(out)?;
    for wait in timing.waits.iter().filter(|wait| wait.ticks > 0) {
        let before = wait.event.as_ref().map_or("at the end".to_owned(), |event| format!("before {event}"));
        for cause in &wait.causes {
            writeln!(out, "   {} {before}: {}", ticks(cause.ticks, style.tick), cause.reason)?;
        }
    }
    if timing.totals.len() > 1 {
        let total = |each: &retick::Total| {
            format!("{} {}", each.event.as_deref().unwrap_or("the end"), grouped(each.ticks))
        };
        writeln!(
            out,
            "   Ticks by event: {}",
            timing.totals.iter().map(total).collect::<Vec<_>>().join(", ")
        )?;
    }
    let name = |lane: &Lane| match &lane.variable {
        Some(variable) => format!("{}.{variable}", lane.block),
        None => lane.block.clone(),
    };
    let width = timing.lanes.iter().map(|lane| name(lane).chars().count()).max().unwrap_or(0);
    for lane in &timing.lanes {
        let stays = lane.stays.iter().map(|stay| match stay.to_tick - stay.from_tick {
            0 => stay.state.clone(),
            1 => format!("{} (tick {})", stay.state, stay.to_tick),
            _ => format!("{} (ticks {}-{})", stay.state, stay.from_tick + 1, stay.to_tick),
        });
        writeln!(out, "   {:<width$}  {}", name(lane), stays.collect::<Vec<_>>().join(" -> "))?;
    }
    Ok(())
}

pub fn decentralized(out: Out, answer: &Decentralized) -> Result<()> {
    for (rank, replays) in answer.replays.iter().enumerate() {
        writeln!(out, "\nPath {} on each local automaton:", rank + 1)?;
        let width = replays.iter().map(|replay| replay.local.chars().count()).max().unwrap_or(0);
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
    guarantee.worst_run.iter().try_for_each(|run| path(out, "Worst run:", run, style))?;
    breakdown.map_or(Ok(()), |breakdown| timing(out, breakdown, style))?;
    if let Some((most, worst)) = guarantee.max_ticks.zip(guarantee.worst_state.as_ref()) {
        let (winning, states) =
            (grouped(&guarantee.exact.winning), counted(&guarantee.exact.states, "state"));
        writeln!(
            out,
            "\nThere is a guarantee from {winning} of {states}. The worst takes {}:",
            ticks(most, style.tick)
        )?;
        writeln!(out, "  {}", state(worst, style))?;
    }
    Ok(())
}

pub fn localization(out: Out, localization: &Localization) -> Result<()> {
    if localization.supervisor.states == 0 {
        return writeln!(out, "The supervisor is empty, so it has no local automata.");
    }
    let width = localization.locals.iter().map(|local| local.name.chars().count()).max().unwrap_or(0);
    for local in &localization.locals {
        writeln!(
            out,
            "{:<width$}  {:>12}  hears {}",
            local.name,
            counted(local.states, "state"),
            local.alphabet.join(" ")
        )?;
    }
    let total = counted(localization.locals.iter().map(|local| local.states).sum::<usize>(), "local state");
    writeln!(
        out,
        "\n{total} in all, in place of the supervisor's {}.",
        grouped(localization.supervisor.states)
    )?;
    let has = if localization.equivalent { "has" } else { "DOES NOT have" };
    let size = counted(localization.closed_loop.states, "state");
    writeln!(out, "The closed loop ({size}) {has} the supervisor's closed and marked languages.")
}

pub fn explanation(out: Out, explanation: &Explanation) -> Result<()> {
    writeln!(out, "{}", explanation.summary)?;
    if !explanation.trace.is_empty() {
        writeln!(
            out,
            "A shortest trace to this state: {}",
            word(explanation.trace.iter().map(|event| (&**event, 1)))
        )?;
    }
    for (index, cause) in explanation.causes.iter().enumerate() {
        writeln!(out, "\n{:>2}. At {}\n    {}", index + 1, cause.state, cause.text)?;
    }
    Ok(())
}

pub fn control_row(out: Out, row: &Row) -> Result<()> {
    let duties = [("disable", &row.disabled, ", "), ("force", &row.forced, " or ")];
    let duties = duties.iter().filter(|(_, events, _)| !events.is_empty());
    let duties: Vec<_> =
        duties.map(|(verb, events, between)| format!("{verb} {}", events.join(between))).collect();
    writeln!(out, "{:>7}  {:<28}  {}", row.state.id, duties.join("; "), row.state.label)
}

pub fn verification(out: Out, verification: &Verification) -> Result<()> {
    if verification.faults.is_empty() {
        return writeln!(out, "Verified: the supervisor is controllable, nonblocking and within the specs.");
    }
    writeln!(out, "VERIFICATION FAILED. This is a fault in Retick; please report it with the model.")?;
    verification.faults.iter().try_for_each(|fault| writeln!(out, "  {fault}"))
}

pub fn control_total(out: Out, listed: usize, states: usize) -> Result<()> {
    writeln!(out, "{} of the supervisor's {} listed.", grouped(listed), counted(states, "state"))
}
