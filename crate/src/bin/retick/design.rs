//! The commands that lead from an answer to a decision.

use crate::job::{Job, Verdict};
use crate::json;
use crate::numbers::{grouped, ticks};
use crate::output::Failure;
use crate::report::widest;
use retick::{Deadline, Forcing, Group, Grouping, Question, Stage, Switch, Tightening};
use serde_json::{Value, json};
use std::io::{self, Write};

pub fn switches(job: &Job, forcing: Forcing) -> Verdict {
    let switches = job.workspace.switches(forcing)?;
    let tick = job.workspace.outline().tick_microseconds;
    let is_empty = job.workspace.storage(Stage::Supervisor)?.empty;
    let all_win = !is_empty && switches.iter().all(|each| each.exact.winning == each.exact.states);

    let values: Vec<Value> = switches.iter().map(json::with_exact_counts).collect();
    job.answer_about(Stage::Supervisor, all_win, &json!({ "rows": values }), |out| {
        if is_empty {
            return writeln!(out, "The supervisor is empty, so nothing is guaranteed.");
        }
        if switches.is_empty() {
            return writeln!(
                out,
                "The model has no mode to leave. Modes are the states of a `reconfiguration` block."
            );
        }
        let mut rows = vec![["Switch", "Event", "States", "Winning", "Worst case"].map(str::to_owned)];
        rows.extend(switches.iter().map(|switch| switch_row(switch, tick)));
        table(out, &rows)
    })
}

fn switch_row(switch: &Switch, tick: Option<u64>) -> [String; 5] {
    let Switch { block, mode, event, next_modes, exact, worst_ticks, .. } = switch;
    let name = format!("{block}: {mode} -> {}", next_modes.join(" or "));
    let worst = if exact.states.saturated() == 0 {
        "never in this mode".into()
    } else {
        worst_case(*worst_ticks, tick)
    };
    [name, event.clone(), grouped(&exact.states), grouped(&exact.winning), worst]
}

pub fn overview(job: &Job, question: &Question, grouping: &Grouping) -> Verdict {
    job.check_numbers(question)?;
    let answer = job.workspace.overview(question, grouping)?;
    let tick = job.workspace.outline().tick_microseconds;

    let groups: Vec<Value> = answer.groups.iter().map(json::group).collect();
    let value = json!({ "by": answer.by, "groups": groups, "arrows": answer.arrows });
    job.answer_about(Stage::Supervisor, !groups.is_empty(), &value, |out| {
        if groups.is_empty() {
            return writeln!(out, "The supervisor has no such state.");
        }
        let mut rows = vec![["Group", "States", "Winning", "Worst case"].map(str::to_owned)];
        rows.extend(answer.groups.iter().map(|group| group_row(group, tick)));
        table(out, &rows)
    })
}

fn group_row(group: &Group, tick: Option<u64>) -> [String; 4] {
    let Group { labels, exact, worst_ticks, .. } = group;
    let name = if labels.is_empty() { "all".into() } else { labels.join(" · ") };
    [name, grouped(&exact.states), grouped(&exact.winning), worst_case(*worst_ticks, tick)]
}

pub fn tighten(job: &Job, question: &Question, deadline: &Deadline) -> Verdict {
    let tick = job.workspace.outline().tick_microseconds;
    let answer = job.workspace.tighten(question, deadline, |so_far| {
        let achieved = worst_case(so_far.achieved, tick);
        job.bar.note(&format!("after {} syntheses: {achieved}", so_far.syntheses));
    })?;
    let as_text = |out: &mut dyn Write| tightening(out, &answer, tick);
    let is_met = job.answer_about(Stage::Supervisor, answer.met, &json!(answer), as_text)?;
    if answer.cut_short { Err(Failure::CutShort) } else { Ok(is_met) }
}

fn tightening(out: &mut dyn Write, answer: &Tightening, tick: Option<u64>) -> io::Result<()> {
    writeln!(out, "{}", answer.summary)?;

    let mut changes = Vec::new();
    for change in &answer.changes {
        let proposed = format!("[{}, {}]", change.lower, change.upper);
        let old = format!("in place of [{}, {}]", change.lower, change.was);
        changes.push([format!("  {}", change.event), proposed, old]);
    }
    table(out, &changes)?;

    if answer.effects.is_empty() {
        return Ok(());
    }
    writeln!(out, "\nWith one upper bound alone at its least:")?;
    let mut effects = Vec::new();
    for effect in &answer.effects {
        effects.push([format!("  {}", effect.event), worst_case(effect.worst_ticks, tick)]);
    }
    table(out, &effects)
}

fn worst_case(worst: Option<usize>, tick: Option<u64>) -> String {
    match worst {
        Some(worst) => ticks(worst, tick),
        None => "no guarantee".into(),
    }
}

fn table<const COLUMNS: usize>(out: &mut dyn Write, rows: &[[String; COLUMNS]]) -> io::Result<()> {
    let widths: [usize; COLUMNS] = std::array::from_fn(|column| widest(rows.iter().map(|row| &row[column])));
    for row in rows {
        let line: String = row.iter().zip(widths).map(|(cell, width)| format!("{cell:<width$}  ")).collect();
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}
