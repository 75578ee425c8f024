//! The commands that lead from an answer to a decision.

use crate::job::{Job, Verdict};
use crate::json::with_exact_counts;
use crate::numbers::{grouped, ticks};
use retick::{Deadline, Forcing, Group, Grouping, Question, Stage, Switch, Tightening};
use serde_json::json;
use std::io::{self, Write};

fn worst_case(worst: Option<usize>, tick: Option<u64>) -> String {
    worst.map_or("no guarantee".into(), |worst| ticks(worst, tick))
}

fn table<const COLUMNS: usize>(out: &mut dyn Write, rows: &[[String; COLUMNS]]) -> io::Result<()> {
    let widths: [usize; COLUMNS] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    rows.iter().try_for_each(|row| {
        let line: String = row.iter().zip(widths).map(|(cell, width)| format!("{cell:<width$}  ")).collect();
        writeln!(out, "{}", line.trim_end())
    })
}

pub fn switches(job: &Job, forcing: Forcing) -> Verdict {
    let (rows, tick) = (job.workspace.switches(forcing)?, job.workspace.outline().tick_microseconds);
    let is_empty = job.workspace.size(Stage::Supervisor)?.states == 0;
    let all_win = !is_empty && rows.iter().all(|row| row.exact.winning == row.exact.states);
    let value = json!({ "rows": rows.iter().map(with_exact_counts).collect::<Vec<_>>() });
    let cells = |Switch { block, mode, event, next_modes, exact, worst_ticks, .. }: &Switch| {
        let worst = if exact.states.saturated() == 0 {
            "never in this mode".into()
        } else {
            worst_case(*worst_ticks, tick)
        };
        [
            format!("{block}: {mode} -> {}", next_modes.join(" or ")),
            event.clone(),
            grouped(&exact.states),
            grouped(&exact.winning),
            worst,
        ]
    };
    job.answer_about(Stage::Supervisor, all_win, &value, |out| match &rows[..] {
        _ if is_empty => writeln!(out, "The supervisor is empty, so nothing is guaranteed."),
        [] => writeln!(
            out,
            "The model has no mode to leave. Modes are the states of a `reconfiguration` block."
        ),
        _ => {
            let header = ["Switch", "Event", "States", "Winning", "Worst case"].map(str::to_owned);
            table(out, &[header].into_iter().chain(rows.iter().map(cells)).collect::<Vec<_>>())
        }
    })
}

pub fn overview(job: &Job, question: &Question, grouping: &Grouping) -> Verdict {
    let (answer, tick) =
        (job.workspace.overview(question, grouping)?, job.workspace.outline().tick_microseconds);
    let groups: Vec<_> = answer.groups.iter().map(with_exact_counts).collect();
    let value = json!({ "by": answer.by, "groups": groups, "arrows": answer.arrows });
    let cells = |Group { labels, exact, worst_ticks, .. }: &Group| {
        let name = if labels.is_empty() { "all".into() } else { labels.join(" · ") };
        [name, grouped(&exact.states), grouped(&exact.winning), worst_case(*worst_ticks, tick)]
    };
    job.answer_about(Stage::Supervisor, !groups.is_empty(), &value, |out| {
        if groups.is_empty() {
            return writeln!(out, "The supervisor has no such state.");
        }
        let header = ["Group", "States", "Winning", "Worst case"].map(str::to_owned);
        table(out, &[header].into_iter().chain(answer.groups.iter().map(cells)).collect::<Vec<_>>())
    })
}

pub fn tighten(job: &Job, question: &Question, deadline: &Deadline) -> Verdict {
    let tick = job.workspace.outline().tick_microseconds;
    let answer = job.workspace.tighten(question, deadline, |so_far| {
        job.bar.note(&format!("after {} syntheses: {}", so_far.syntheses, worst_case(so_far.achieved, tick)))
    })?;
    let Tightening { summary, changes, effects, met, .. } = &answer;
    job.answer_about(Stage::Supervisor, *met, &json!(answer), |out| {
        writeln!(out, "{summary}")?;
        let changes = changes.iter().map(|each| {
            [
                format!("  {}", each.event),
                format!("[{}, {}]", each.lower, each.upper),
                format!("in place of [{}, {}]", each.lower, each.was),
            ]
        });
        table(out, &changes.collect::<Vec<_>>())?;
        if !effects.is_empty() {
            writeln!(out, "\nWith one upper bound alone at its least:")?;
        }
        table(
            out,
            &effects
                .iter()
                .map(|each| [format!("  {}", each.event), worst_case(each.worst_ticks, tick)])
                .collect::<Vec<_>>(),
        )
    })
}
