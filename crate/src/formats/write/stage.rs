//! Any stage as a file.

use super::{Exported, Format, Subject, write};
use crate::budget::Budget;
use crate::engine::Stage;
use crate::error::Result;
use crate::explicit::Built;
use crate::model::{Kind, Role, TICK};
use std::io::Write;

pub(crate) fn write_stage(
    built: &Built,
    stage: Stage,
    format: Format,
    out: &mut dyn Write,
    budget: &Budget,
) -> Result<Exported> {
    let (model, graph) = (&*built.model, built.graph());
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
    let mut occurs = model.in_plant();
    occurs[TICK] = match stage {
        Stage::Activity => occurs[TICK],
        Stage::Projected => false,
        _ => model.kind() != Kind::Untimed,
    };
    let alphabet = block.map_or_else(
        || model.event_ids().filter(|&event| occurs[event]).collect(),
        |(_, block)| block.alphabet.clone(),
    );
    let state_names = block.map(|(index, block)| {
        (0..graph.states()).filter_map(|state| Some(&*block.states[built.location(state, index)?])).collect()
    });
    let has_bounds = matches!(stage, Stage::Activity | Stage::Block(_)) && !alphabet.contains(&TICK);
    let label = |state| built.label(state);
    write(
        &Subject {
            name,
            role,
            is_supervisor,
            graph,
            events: &model.events,
            alphabet,
            has_bounds,
            state_names,
            label: &label,
            budget,
        },
        format,
        out,
    )
}
