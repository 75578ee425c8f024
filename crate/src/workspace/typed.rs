//! For a form that poses questions: reads and writes their text. None of this builds a graph.

use super::Workspace;
use crate::error::Result;
use crate::language::typed;
use crate::model::Question;

data! {
    /// What a condition speaks of.
    pub struct ConditionOutline {
        /// The blocks and variables that it holds to one value, as in `M1 is idle and Belt.bottles = 2`.
        pub settled: Vec<String>,
        /// It has an `elapsed`.
        pub reads_timer: bool,
    }
}

impl Workspace {
    /// A question with only its source, from a text that may be a trace or a condition. A fault in the text shows
    /// when the question is asked.
    pub fn typed_source(&self, text: &str) -> Question {
        typed::typed_source(self.model(), text)
    }

    /// The `events` of a run as one would type them for [`Question::after`], with the longer waits folded.
    pub fn trace_text(&self, events: &[String]) -> Result<String> {
        Ok(typed::trace_text(self.model(), &self.word(events)?))
    }

    /// It goes by the text alone, so the condition may name what this model no longer has.
    pub fn outline_condition(&self, condition: &str) -> ConditionOutline {
        ConditionOutline {
            settled: typed::settled_names(condition),
            reads_timer: typed::reads_timer(condition),
        }
    }
}
