//! What goes into a conversion, and what comes out. The readers and `convert` both use these.

use crate::model::Role;

/// A file to convert.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SourceFile<'a> {
    /// For messages, and to name an automaton that has no name of its own.
    pub name: &'a str,
    /// Its content, in any encoding.
    pub bytes: &'a [u8],
    /// The role of a file that holds one automaton. Without it, the file or its name tells.
    pub role: Option<Role>,
}

impl<'a> SourceFile<'a> {
    /// A file, with the role that its user gives it, if any.
    pub fn new(name: &'a str, bytes: &'a [u8], role: Option<Role>) -> Self {
        SourceFile { name, bytes, role }
    }
}

options! {
    /// How to read what the files leave open.
    #[derive(Copy, Default)]
    pub struct ConvertOptions {
        /// An imported spec blocks the plant's events that it never mentions, as in TCT and MDESops.
        pub full_alphabet: bool,
        /// Event 0 of a TCT file is the clock, as in TTCT.
        pub zero_is_tick: bool,
        /// Automata that a file calls supervisors are left out, and do not become specs.
        pub no_supervisors: bool,
    }
}

data! {
    /// One model, made of several files.
    pub struct Converted {
        /// The model in the `.tdes` language.
        pub text: String,
        /// What was guessed or could not be kept.
        pub warnings: Vec<String>,
    }

    /// A format that can be read.
    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum SourceFormat {
        /// Retick's own language.
        Tdes,
        /// Time bounds, as CSV or spreadsheet cells.
        Table,
        /// TCT's text format.
        Ads,
        /// The binary format of TCT or PiTCT.
        Des,
        /// libFAUDES.
        Gen,
        /// DESUMA and MDESops.
        Fsm,
        /// Supremica's `.xml`.
        Supremica,
        /// A Waters module, `.wmod`.
        Waters,
        /// CIF, the language of Eclipse ESCET.
        Cif,
        /// IDES's `.xmd`.
        Ides,
        /// Nadzoru's `.xml`.
        Nadzoru,
        /// Nadzoru's `.nza`, a Lua table.
        Nza,
    }
}
