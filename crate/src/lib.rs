//! Supervisor synthesis and reconfiguration for timed discrete-event systems.
//!
//! A [`Workspace`] holds one model, builds its graphs when they are first needed, and answers questions
//! with plain data that serialises to the command line's JSON.
//!
//! ```
//! use retick::{Limits, Question, Ranking, Stage, Workspace};
//!
//! let model = "
//!     event heat, switch [2, inf] prohibitible forcible
//!     plant Oven {
//!       initial cold
//!       marked *
//!       cold -> hot : heat
//!       hot -> cold : switch
//!     }";
//! let workspace = Workspace::new(model, Limits::default())?;
//! assert_eq!(workspace.size(Stage::Supervisor)?.states, 6);
//!
//! let mut question = Question::default();
//! question.event = Some("switch".into());
//! let solution = workspace.solve(&question, &Ranking::default())?;
//! assert_eq!(solution.paths[0].events, ["tick", "tick", "heat", "tick", "tick"]);
//! # Ok::<(), retick::Error>(())
//! ```

#![forbid(unsafe_code)]
#![deny(missing_docs)]

/// Declares plain data that crosses the boundary: it serialises, has a TypeScript type, and may grow.
macro_rules! data {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Serialize)]
        #[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
        #[non_exhaustive]
        $item
    )*};
}

/// Declares options that a caller fills in, starting from their `Default`.
macro_rules! options {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
        #[serde(default)]
        #[non_exhaustive]
        $item
    )*};
}

mod analysis;
mod archive;
mod budget;
mod choice;
mod diagnostic;
mod engine;
mod error;
mod explicit;
mod expression;
mod formats;
#[cfg(feature = "symbolic")]
mod generate;
mod language;
mod memo;
mod model;
mod numbers;
#[cfg(feature = "symbolic")]
mod symbolic;
mod tex;
mod text;
mod wording;
mod workspace;

pub use analysis::timing::Delay;
pub use analysis::waiting::{WaitEnd, Waited};
pub use archive::{MAX_ARCHIVE_FILES, is_clutter};
pub use budget::{Limits, Progress};
pub use choice::EngineChoice;
pub use diagnostic::{Diagnostic, Fix, Severity, TextChange};
pub use engine::{Count, EngineKind, Objective, Sets, Stage, Verification};
pub use error::Error;
pub use explicit::localize::LocalKind;
pub use explicit::tree::Fate;
pub use formats::MAX_FILE_BYTES;
pub use formats::convert::convert;
pub use formats::decode::{Decoded, decode};
pub use formats::identify::{FileKind, identify, imports};
pub use formats::source::{ConvertOptions, Converted, SourceFile, SourceFormat};
pub use formats::write::{Alias, Exported, Format, file_names};
pub use language::edit::{Edit, edit};
pub use language::symbols::{
    Completion, Hover, Offers, Symbol, blocks_without, complete, complete_condition, complete_typed,
    first_plant, hover,
};
pub use language::typed::{Renaming, rename_in, renamings};
pub use model::{Bounds, Constant, Event, Forcing, Kind, Problem, Question, Role};
pub use tex::{TexTexts, for_tex};
pub use workspace::*;
