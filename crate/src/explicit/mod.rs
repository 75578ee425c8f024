//! The explicit engine: states are packed into words, explored one by one, and numbered. What needs those
//! numbers, or the whole graph, is here too.

mod attractor;
mod built;
mod deadline;
mod effort;
mod engine;
mod field;
pub(crate) mod graph;
pub(crate) mod localize;
#[cfg(feature = "symbolic")]
mod partition;
pub(crate) mod replay;
mod stages;
mod start;
pub(crate) mod synthesis;
pub(crate) mod table;
pub(crate) mod time_stop;
pub(crate) mod tree;
mod unfold;
mod verify;

pub(crate) use built::Built;
pub(crate) use deadline::DeadlineGraph;
pub(crate) use engine::Numbered;
pub(crate) use stages::Stages;
pub(crate) use unfold::unfold;

use crate::error::{Error, Result};

/// Stands before an analysis that the page asks only of its full module. The slim one refuses here, so the linker
/// leaves that code out of the first screen.
#[inline(always)]
fn unless_slim() -> Result<()> {
    if cfg!(feature = "slim") {
        return Err(Error::Input("this build has no projection, localization or self-check".into()));
    }
    Ok(())
}
