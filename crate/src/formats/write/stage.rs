//! Any stage as a file.

use super::format::{Exported, Format};
use super::names::Names;
use super::start::{Start, carriers};
use super::subject::{Subject, whole_events};
use super::{drawings, tikz, tools};
use crate::budget::Budget;
use crate::engine::Stage;
use crate::error::Result;
use crate::explicit::{Built, unfold};
use crate::language::print::declarations;
use crate::language::units::duration;
use crate::model::{Kind, Model, Role, TICK, Variable};
use std::borrow::Cow;
use std::io::Write;

/// As `.tdes` text, the spec of a requirement goes to [`write_as_written`] instead, which needs no graph.
pub(crate) fn write_stage(
    built: &Built,
    stage: Stage,
    format: Format,
    out: &mut dyn Write,
    budget: &Budget,
) -> Result<Exported> {
    let model = &*built.model;
    let extended = built.block().filter(|&index| model.is_extended(index));
    let start = Start::of(built)?;
    if format == Format::Tdes
        && let Some(index) = built.block()
        && (extended.is_some() || matches!(start, Start::Line(_)))
    {
        return write_as_written(model, index, out);
    }

    let unfolded = match (extended, format) {
        (None, _) | (_, Format::Dot | Format::Tikz) => None,
        (Some(index), _) => Some(unfold(model, index, budget)?),
    };
    let shown = unfolded.as_ref().unwrap_or(built);
    let graph = shown.graph();
    let block = built.block().map(|index| (index, &model.blocks[index]));
    let (name, role, is_supervisor) = match (stage, block) {
        (Stage::Local(_), Some((_, block))) => (&*block.name, Some(Role::Spec), true),
        (_, Some((_, block))) => (&*block.name, Some(block.role), false),
        (Stage::Activity, _) => ("Activity", None, false),
        (Stage::Timed, _) => ("Timed", None, false),
        (Stage::Projected, _) => ("Projection", None, true),
        (Stage::Decentralized, _) => ("ClosedLoop", None, true),
        _ => ("Supervisor", None, true),
    };
    let mut occurs = shown.model.in_plant();
    occurs[TICK] = match stage {
        Stage::Activity | Stage::Block(_) => occurs[TICK],
        Stage::Projected => false,
        _ => model.kind() != Kind::Untimed,
    };
    let block = block.filter(|_| unfolded.is_none());
    let alphabet = block.map_or_else(
        || model.event_ids().filter(|&event| occurs[event]).collect(),
        |(_, block)| block.alphabet.clone(),
    );
    let state_names: Option<Vec<Cow<str>>> = block.map(|(index, block)| {
        if block.extras.is_stateless {
            return vec![Cow::from(&block.name)];
        }
        (0..graph.states())
            .filter_map(|state| Some(block.state_name(built.location(state, index)?)))
            .collect()
    });
    let has_bounds = matches!(stage, Stage::Activity | Stage::Block(_)) && !alphabet.contains(&TICK);
    let label = |state| shown.label(state);
    let mut notes = extended.map(|index| notes(model, index)).unwrap_or_default();
    if let Start::Line(line) = &start {
        notes.push(line.clone());
    }
    let mut exported = write(
        &Subject {
            name,
            role,
            is_supervisor,
            graph,
            events: &model.events,
            alphabet,
            has_bounds,
            state_names: state_names.as_ref().map(|names| names.iter().map(|name| &**name).collect()),
            start,
            label: &label,
            actions: shown.actions(),
            notes,
            budget,
        },
        format,
        out,
    )?;
    let loss = "variables and guards (such a block is unfolded, together with the blocks that it reads)";
    if unfolded.is_some() {
        exported.losses.push(loss.to_owned());
    }
    Ok(exported)
}

fn write(subject: &Subject, format: Format, out: &mut dyn Write) -> Result<Exported> {
    let names = Names::new(subject, format)?;
    let writer = match format {
        Format::Tdes => tools::tdes,
        Format::Gen => tools::faudes,
        Format::Ads => tools::ads,
        Format::Fsm => tools::fsm,
        Format::Xml => tools::supremica,
        Format::Json => tools::json,
        Format::Dot => drawings::dot,
        Format::Tikz => tikz::tikz,
        Format::Cif => unreachable!("CIF is written from the model, and not from a graph"),
    };
    writer(subject, &names, out)?;
    Ok(Exported { losses: subject.losses(format), mapping: names.mapping()?, aliases: names.aliases })
}

/// A block as `.tdes` text, with the blocks that it reads, since it means nothing without them. One that the
/// start reads also brings that line, with all the blocks that it needs.
pub(crate) fn write_as_written(model: &Model, index: usize, out: &mut dyn Write) -> Result<Exported> {
    let carriers = carriers(model);
    let roots = if carriers.contains(&index) { carriers } else { vec![index] };
    let part = model.keeping(&model.needed_by_all(roots));
    if let Some(length) = model.tick_microseconds {
        writeln!(out, "tick {}\n", duration(length))?;
    }

    // When files are joined, an event that a file with a start does not declare is held back until that start.
    let is_wanted = |event| part.start.is_some() || part.blocks.iter().any(|block| block.has(event));
    write!(out, "{}", declarations(&whole_events(&part.events, is_wanted).concat()))?;
    write!(out, "{}", part.body())?;
    Ok(Exported::default())
}

/// What a drawing of a block cannot show on its states and edges.
fn notes(model: &Model, index: usize) -> Vec<String> {
    let extras = &model.blocks[index].extras;
    let mut notes = Vec::new();
    for id in model.variables_of(index) {
        let Variable { name, least, most, initial, .. } = &model.variables[id];
        notes.push(format!("var {name} in {least}..{most} = {initial}"));
    }
    for condition in &extras.marked_when {
        notes.push(format!("marked when {}", model.show(condition)));
    }
    if let Some(invariant) = &extras.invariant {
        notes.push(format!("always {}", model.show(invariant)));
    }
    notes
}
