//! The times that a text states: its bounds and deadlines, and the length of a tick that replaces its own.

use super::formula::{Formula, Shape};
use super::syntax::{Document, EventLine, RequireKind};
use super::units::duration;
use super::{Overrides, document, parser};
use crate::diagnostic::{Reporter, Span};
use crate::error::{Error, Result};
use crate::text::counted;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TimeKind {
    LowerBound,
    UpperBound,
    Deadline,
}

impl TimeKind {
    pub fn name(self) -> &'static str {
        match self {
            TimeKind::LowerBound => "lower bound",
            TimeKind::UpperBound => "upper bound",
            TimeKind::Deadline => "deadline",
        }
    }
}

/// A bound or a deadline.
pub(crate) struct StatedTime {
    pub kind: TimeKind,
    /// The first that its line names.
    pub event: String,
    pub is_prohibitible: bool,
    /// After rounding.
    pub ticks: u32,
    /// As it is written. `None` for a bare number of ticks.
    pub microseconds: Option<u64>,
    pub span: Span,
}

/// With loops and templates written out.
pub(crate) fn stated_times(text: &str, overrides: &Overrides) -> Vec<StatedTime> {
    times_in(&document(text, overrides, &mut Reporter::new(text)))
}

pub(super) fn times_in(document: &Document) -> Vec<StatedTime> {
    let mut times: Vec<StatedTime> = document.events.iter().flat_map(bounds_in).collect();
    for line in &document.requirements {
        let (RequireKind::Within(ticks), Some(name)) = (line.kind, line.events.first()) else { continue };
        times.push(StatedTime {
            kind: TimeKind::Deadline,
            event: name.text.to_string(),
            is_prohibitible: false,
            ticks,
            microseconds: microseconds_of(&line.formula),
            span: line.formula.span.clone(),
        });
    }
    times
}

pub(super) fn bounds_in(line: &EventLine) -> Vec<StatedTime> {
    let mut times = Vec::new();
    let (Some((bounds, span)), Some(name)) = (&line.bounds, line.names.first()) else { return times };
    let ends = [(TimeKind::LowerBound, Some(bounds.lower)), (TimeKind::UpperBound, bounds.upper)];
    for (place, (kind, ticks)) in ends.into_iter().enumerate() {
        let Some(ticks) = ticks else { continue };
        let formula = line.formulas.get(place);
        times.push(StatedTime {
            kind,
            event: name.text.to_string(),
            is_prohibitible: line.prohibitible.is_some(),
            ticks,
            microseconds: formula.and_then(microseconds_of),
            span: formula.map_or(span, |formula| &formula.span).clone(),
        });
    }
    times
}

fn microseconds_of(formula: &Formula) -> Option<u64> {
    let Shape::Duration(length) = *formula.shape else { return None };
    length.try_into().ok()
}

/// The microseconds of a tick that is given apart from the text.
pub(crate) fn read_tick(length: &str) -> Result<u64> {
    let mut reporter = Reporter::new(length);
    let formula = parser::parse_formula(length, &mut reporter).filter(|_| !reporter.has_errors());
    match formula.as_ref().and_then(microseconds_of) {
        Some(microseconds @ 1..) => Ok(microseconds),
        _ => Err(Error::Input(format!(
            "a tick cannot last `{length}`: give whole microseconds, above 0 and at most 30 years, in ms, s, min or h, \
             such as `500ms` or `1.5s`"
        ))),
    }
}

/// Under another tick a bare number means another time, which is easily missed.
pub(super) fn warn_of_bare_ticks(document: &Document, reporter: &mut Reporter) {
    let (Some(own), Some(given)) = (document.replaced_tick, document.tick_microseconds) else { return };
    let times = times_in(document);
    let Some(bare) = times.iter().find(|time| time.microseconds.is_none() && time.ticks > 0) else { return };
    let ticks = counted(bare.ticks as usize, "tick");
    let message = format!(
        "the {} stays {ticks}, though a tick now lasts {} and not {}",
        bare.kind.name(),
        duration(given),
        duration(own)
    );
    reporter.warning(
        &bare.span,
        message,
        "So does every bare number. A duration keeps its time at any tick.",
    );
}
