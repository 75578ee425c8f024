//! What an editor needs to know about a place in the text. These work on text with errors too.

mod complete;
mod declared;
mod hover;
pub(super) mod mentions;
pub(super) mod written;

use super::syntax::Origin;
use crate::diagnostic::Context;
use serde::Deserialize;

pub(super) use complete::OPENERS;
pub use complete::{complete, complete_condition, complete_typed};
pub use declared::{blocks_without, first_plant};
pub use hover::hover;

data! {
    /// Something with a name.
    #[derive(Deserialize, Eq, Hash)]
    #[serde(tag = "kind", rename_all = "snake_case")]
    #[expect(missing_docs, reason = "each field is the name or the value that its variant speaks of")]
    pub enum Symbol {
        Event { name: String },
        Block { name: String },
        State { block: String, name: String },
        Constant { name: String },
        Let { name: String },
        Variable { block: String, name: String },
        Template { name: String },
        /// Also a loop variable, or a constant inside a loop or a template. Its declaration starts at `at`.
        Parameter { name: String, at: usize },
    }

    /// The symbol at a place in the text. Places count UTF-16 code units.
    pub struct Hover {
        /// What is named there.
        pub symbol: Symbol,
        /// Where the name starts.
        pub from: usize,
        /// Where it ends.
        pub to: usize,
        /// Sentences about it.
        pub notes: Vec<String>,
    }

    /// A word that may be typed at a place.
    pub struct Completion {
        /// As it must be typed.
        pub label: String,
        /// It belongs to the language, and not to the model.
        pub is_keyword: bool,
        /// A few words about it.
        pub detail: String,
    }

    /// The completions of a word that is being typed.
    pub struct Offers {
        /// Where that word starts, in UTF-16 code units.
        pub from: usize,
        /// Each would take its place.
        pub completions: Vec<Completion>,
    }
}

impl Symbol {
    pub(super) fn name(&self) -> &str {
        use Symbol::*;
        let (Event { name }
        | Block { name }
        | State { name, .. }
        | Constant { name }
        | Let { name }
        | Variable { name, .. }
        | Template { name }
        | Parameter { name, .. }) = self;
        name
    }
}

/// The loops and uses that made a part, from the innermost.
pub(super) fn makers(origin: &Origin) -> impl Iterator<Item = &Context> {
    std::iter::successors(origin.as_deref(), |context| context.outer.as_deref())
}
