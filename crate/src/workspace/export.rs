//! Any stage as a file.

use super::Workspace;
use crate::engine::Stage;
use crate::error::Result;
use crate::formats::write::stage::write_stage;
use crate::formats::write::{Exported, Format};
use std::io::Write;

impl Workspace {
    /// Streams a stage to `out`, and says what the format could not hold.
    pub fn export(&self, stage: Stage, format: Format, out: &mut dyn Write) -> Result<Exported> {
        write_stage(&*self.numbered(stage)?, stage, format, out, &self.budget)
    }
}
