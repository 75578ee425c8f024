//! Any stage as a file.

use super::Workspace;
use crate::engine::Stage;
use crate::error::Result;
use crate::formats::write::stage::{write_as_written, write_stage};
use crate::formats::write::{Exported, Format, cif};
use std::io::Write;

impl Workspace {
    /// Streams a stage to `out`, and says what the format could not hold. [`Format::Cif`] takes the whole
    /// model in place of the stage, and builds no graph.
    pub fn export(&self, stage: Stage, format: Format, out: &mut dyn Write) -> Result<Exported> {
        if format == Format::Cif {
            return cif::write(self.model(), out, &self.budget);
        }
        if format == Format::Tdes
            && let Stage::Block(place) = stage
            && self.model().blocks.get(place).is_some_and(|block| block.extras.requirement.is_some())
        {
            return write_as_written(self.model(), place, out);
        }
        write_stage(&*self.numbered(stage)?, stage, format, out, &self.budget)
    }
}
