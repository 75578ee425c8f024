//! The `.tdes` file that comes first in a conversion: it keeps its text, and the rest is added to that.

use super::{Reading, fault};
use crate::error::Result;
use crate::language::edit::{Edit, apply};
use crate::language::print::{attributes, quoted};
use crate::language::{Part, can_redeclare, read_part};
use crate::model::Model;

pub(super) struct Base {
    text: String,
    /// How many of the result's events, blocks and problems come from the text.
    events: usize,
    blocks: usize,
    problems: usize,
    /// Some of its events come from loops, templates or formulas, so new ones go after the text.
    is_computed: bool,
}

impl Base {
    pub fn new(text: String, Part { model, has_made_events }: &Part) -> Self {
        let (events, blocks, problems) = (model.declared().len(), model.blocks.len(), model.problems.len());
        Base { is_computed: *has_made_events, text, events, blocks, problems }
    }

    /// The text, with what else `model` has, and with the events as `model` has them.
    pub fn completed(mut self, mut model: Model, warnings: &mut Vec<String>) -> Result<String> {
        if self.is_computed && !can_redeclare(&self.text, &model.events) {
            self.text = read_part(&self.text).0.expect("it was read before").model.to_string();
            warnings.push(
                "an event changes that shares a loop, a template or computed bounds with others, so the model is written out without its comments and constants".into(),
            );
        }
        model.blocks.drain(..self.blocks);
        model.problems.drain(..self.problems);
        let (edited, appended) =
            model.declared().split_at(if self.is_computed { self.events } else { model.declared().len() });
        let text = apply(&self.text, &Edit::SetEvents { events: edited.to_vec() })?;
        let lines: String = appended
            .iter()
            .map(|event| format!("event {}{}\n", quoted(&event.name), attributes(event)))
            .collect();
        Ok(format!("{}\n{lines}{}", text.trim_end(), model.body()))
    }
}

/// Refuses a model that only its own text can carry: merging renames and renumbers what expressions refer to.
pub(super) fn check_movable(model: &Model, keeps_role: bool) -> Reading<()> {
    let has_expressions = model.blocks.iter().any(|block| {
        !block.extras.actions.is_empty()
            || !block.extras.marked_when.is_empty()
            || block.extras.requirement.is_some()
    });
    let has_conditions =
        model.problems.iter().any(|each| each.question.condition.is_some() || each.question.reach.is_some());
    if has_expressions
        || has_conditions
        || !model.variables.is_empty()
        || !model.lets.is_empty()
        || model.tick_microseconds.is_some()
    {
        let mend = if keeps_role {
            "give it first; to join two such files, join their texts"
        } else {
            "change its role in its text"
        };
        return Err(fault(
            0,
            format!("a model with variables, conditions, requirements or units must keep its text: {mend}"),
        ));
    }
    Ok(())
}
