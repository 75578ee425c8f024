//! The traces and conditions of a question, as people type them and a page remembers them.
//!
//! Such a text may be half typed, or about an earlier model, so nothing here needs it to be free of errors.

mod conditions;
mod rename;
mod source;
mod traces;

pub(crate) use conditions::{reads_timer, settled_names};
pub use rename::{Renaming, rename_in, renamings};
pub(crate) use source::typed_source;
pub(crate) use traces::trace_text;
pub(super) use traces::{ends_in_wait, is_trace};
