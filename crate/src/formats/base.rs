//! The `.tdes` file that comes first in a conversion: it keeps its text, and the rest is added to that.

use super::written::Written;
use crate::error::Result;
use crate::language::edit::{Edit, apply};
use crate::language::print::{attributes, quoted};
use crate::language::units::duration;
use crate::language::{Fragment, can_redeclare, read_fragment};
use crate::model::Model;

pub(super) struct Base {
    text: String,
    /// How many of the result's events, blocks and problems come from the text.
    events: usize,
    blocks: usize,
    problems: usize,
    has_tick_length: bool,
    /// Some of its events come from loops, templates or formulas, so new ones go after the text.
    is_computed: bool,
}

impl Base {
    pub fn new(text: String, Fragment { model, has_made_events }: &Fragment) -> Self {
        Base {
            is_computed: *has_made_events,
            text,
            events: model.declared().len(),
            blocks: model.blocks.len(),
            problems: model.problems.len(),
            has_tick_length: model.tick_microseconds.is_some(),
        }
    }

    /// The text, with what else `model` has, and with the events as `model` has them.
    pub fn completed(
        mut self,
        mut model: Model,
        written: &Written,
        warnings: &mut Vec<String>,
    ) -> Result<String> {
        if self.is_computed && !can_redeclare(&self.text, &model.events) {
            self.text = read_fragment(&self.text).0.expect("it was read before").model.to_string();
            warnings.push(
                "an event changes that shares a loop, a template or computed bounds with others, so the model is written out without its comments and constants".into(),
            );
        }
        model.problems.drain(..self.problems);

        let in_place = if self.is_computed { self.events } else { model.declared().len() };
        let (edited, appended) = model.declared().split_at(in_place);
        let edited = apply(&self.text, &Edit::SetEvents { events: edited.to_vec() })?;
        let mut text = format!("{}\n", edited.trim_end());

        if let Some(length) = model.tick_microseconds
            && !self.has_tick_length
        {
            text += &format!("tick {}\n", duration(length));
        }
        for event in appended {
            text += &format!("event {}{}\n", quoted(&event.name), attributes(event));
        }
        Ok(text + &written.body(&model, self.blocks))
    }
}
