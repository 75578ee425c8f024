//! The formats that can be written, and what an export reports.

use serde::Deserialize;

data! {
    /// A format that can be written.
    #[derive(Copy, Eq, Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Format {
        /// Retick's own language.
        Tdes,
        /// libFAUDES.
        Gen,
        /// TCT.
        Ads,
        /// DESUMA and MDESops.
        Fsm,
        /// Supremica.
        Xml,
        /// Graphviz.
        Dot,
        /// A picture for LaTeX.
        Tikz,
        /// The whole graph as data.
        Json,
        /// Eclipse ESCET. It holds the whole model, whatever the stage.
        Cif,
    }

    /// What an export could not write as it was.
    #[derive(Default)]
    pub struct Exported {
        /// What the format cannot hold of this automaton, each as a phrase such as `which events are forcible`.
        pub losses: Vec<String>,
        /// The events and states that go by other names in the file.
        pub aliases: Vec<Alias>,
        /// The same as a CSV file, to keep beside the export. `None` if there are none.
        pub mapping: Option<String>,
    }

    /// A name that the format cannot spell, and what stands for it.
    pub struct Alias {
        /// `event` or `state`.
        pub kind: &'static str,
        /// The name in the model.
        pub name: String,
        /// The name in the file.
        pub alias: String,
    }
}

impl Format {
    /// The usual extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Format::Tdes => "tdes",
            Format::Gen => "gen",
            Format::Ads => "ADS",
            Format::Fsm => "fsm",
            Format::Xml => "xml",
            Format::Dot => "dot",
            Format::Tikz => "tex",
            Format::Json => "json",
            Format::Cif => "cif",
        }
    }
}
