//! The commands and their flags.

use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
use retick::{
    CodeLanguage, EngineChoice, Error, Forcing, Format, Limits, Objective, Question, Settings, Stage,
    Workspace,
};
use std::path::PathBuf;

/// Supervisor synthesis and reconfiguration for timed discrete-event systems.
#[derive(Parser)]
#[command(version, after_help = "Exit status: 0 yes, 1 no, 2 bad input, 3 a limit was reached.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print JSON in place of text
    #[arg(long, global = true, display_order = 100)]
    pub json: bool,
    /// Also check that the supervisor is controllable, nonblocking and within the specs
    #[arg(long, global = true, display_order = 100)]
    pub verify: bool,
    /// Give a `const` of the model another value; may be repeated
    #[arg(long, global = true, value_name = "NAME=VALUE", display_order = 99, value_parser = assignment)]
    pub set: Vec<(String, i64)>,
    /// The length of a tick, such as 100ms, in place of the model's `tick` line or where it has none; durations are rounded to it, and bare numbers stay ticks
    #[arg(long, global = true, value_name = "DURATION", display_order = 99)]
    pub tick: Option<String>,
    /// How states are stored: one by one (explicit), or in sets (symbolic), which are zones or diagrams; auto and symbolic choose for themselves [default: auto, or explicit with --max-states]
    #[arg(long, global = true, value_enum, display_order = 100)]
    engine: Option<EngineName>,
    /// Stop after exploring this many states one by one [default: 10000000]
    #[arg(long, global = true, value_name = "N", display_order = 101, value_parser = count)]
    max_states: Option<usize>,
    /// Stop before the work takes about this much memory
    #[arg(long, global = true, value_name = "MB", display_order = 102, default_value_t = Limits::default().max_bytes >> 20)]
    max_memory: u64,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report the errors and warnings of a model
    Check(ModelFile),
    /// Print a model with its constants, loops and templates written out
    Expand(ModelFile),
    /// Build the supervisor, or another stage, and print its size
    Synth {
        #[command(flatten)]
        model: ModelFile,
        #[arg(long, value_enum, default_value = "supervisor")]
        stage: StageName,
        /// Also count the states that meet this condition
        #[arg(long = "where", value_name = "CONDITION")]
        condition: Option<String>,
    },
    /// Find the best paths on which the controller dictates every step
    Solve {
        #[command(flatten)]
        model: ModelFile,
        #[command(flatten)]
        question: QuestionFlags,
        /// What the best path has least of
        #[arg(long, value_enum, default_value = "ticks")]
        minimize: ObjectiveName,
        /// How many paths to list
        #[arg(long, value_name = "K", default_value_t = 3)]
        paths: usize,
        /// The graph to solve on; the other two are compared with the supervisor
        #[arg(long, value_enum, default_value = "supervisor")]
        on: ArenaName,
        /// Show where each path's ticks go
        #[arg(long)]
        timing: bool,
    },
    /// Find the most ticks that reaching a target can take, whatever the plant does
    Guarantee {
        #[command(flatten)]
        model: ModelFile,
        #[command(flatten)]
        question: QuestionFlags,
        /// Write every state's decision and worst case to a .json or .csv file
        #[arg(long, value_name = "FILE")]
        strategy: Option<PathBuf>,
        /// Show where the worst run's ticks go
        #[arg(long)]
        timing: bool,
    },
    /// List every way out of every mode, with its worst case from anywhere in that mode
    Switches {
        #[command(flatten)]
        model: ModelFile,
        /// Whether a forced event beats every rival, or only the clock
        #[arg(long, value_enum, default_value = "strong")]
        forcing: ForcingName,
    },
    /// Group the supervisor's states, and give each group's worst case
    Overview {
        #[command(flatten)]
        model: ModelFile,
        /// Group by these blocks and variables [default: the mode]
        #[arg(long, value_name = "NAME", num_args = 1..)]
        by: Vec<String>,
        /// Group by the states of all blocks of the plant
        #[arg(long, conflicts_with = "by")]
        activity: bool,
        #[command(flatten)]
        question: QuestionFlags,
    },
    /// Find which upper bounds to lower, and how far, for a guarantee to meet a deadline
    Tighten {
        #[command(flatten)]
        model: ModelFile,
        /// The deadline, in ticks
        #[arg(long, value_name = "T")]
        within: u32,
        /// Lower only the upper bounds of these events [default: all that have one]
        #[arg(long, value_name = "E", num_args = 1..)]
        vary: Vec<String>,
        #[command(flatten)]
        question: QuestionFlags,
    },
    /// Split the supervisor into a small automaton for each controlled event
    Localize {
        #[command(flatten)]
        model: ModelFile,
        /// Write the plant with the local automata as its only specs
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Say why the supervisor is empty, or why an event cannot occur in a state
    Explain {
        #[command(flatten)]
        model: ModelFile,
        /// The event, or tick
        #[arg(long, value_name = "E")]
        event: Option<String>,
        #[command(flatten)]
        source: SourceFlags,
    },
    /// List the events that the supervisor disables and forces, by state (TCT's condat)
    Control {
        #[command(flatten)]
        model: ModelFile,
        /// Only these states: a number, or locations such as "M2 down"
        #[arg(long, value_name = "WORDS", default_value = "", hide_default_value = true)]
        filter: String,
    },
    /// Make one model of other tools' files, .tdes files and tables of time bounds
    #[command(
        after_help = "Reads CIF with its imports, TCT .ADS and .DES, libFAUDES .gen, DESUMA .fsm, Supremica .xml, Waters .wmod, IDES .xmd, Nadzoru .xml and .nza, and CSV."
    )]
    Convert(ConvertFlags),
    /// Write a stage, the blocks or the local automata in another format, or the whole model as CIF
    Export(ExportFlags),
    /// Write the supervisor and its strategies as C or as Structured Text
    Generate(crate::generate::GenerateFlags),
    /// List the built-in models, or print one
    Example { name: Option<String> },
}

#[derive(Args)]
pub struct ConvertFlags {
    /// Files that state their own roles, tables of bounds, and folders or zip archives of them
    #[arg(value_name = "FILE", required_unless_present_any = ["plant", "spec"])]
    pub files: Vec<PathBuf>,
    /// Files whose automata are parts of the plant
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub plant: Vec<PathBuf>,
    /// Files whose automata are specs
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub spec: Vec<PathBuf>,
    /// Let each spec block the events that it never mentions, as TCT and MDESops do
    #[arg(long)]
    pub full_alphabet: bool,
    /// Read event 0 of a TCT file as tick, as TTCT does
    #[arg(long)]
    pub zero_is_tick: bool,
    /// Leave out the automata that a file calls supervisors, which otherwise become specs
    #[arg(long)]
    pub no_supervisors: bool,
    /// Write the model here [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct ExportFlags {
    #[command(flatten)]
    pub model: ModelFile,
    /// [default: supervisor; for cif, the whole model]
    #[arg(long, value_enum, group = "what")]
    pub stage: Option<StageName>,
    /// Write each block to a file of its own, in the folder that -o names
    #[arg(long, group = "what", requires_all = ["output", "format"])]
    pub blocks: bool,
    /// The same for each local automaton
    #[arg(long, group = "what", requires_all = ["output", "format"])]
    pub locals: bool,
    /// [default: by the extension of -o]
    #[arg(long, value_enum, required_unless_present = "output")]
    pub format: Option<FormatName>,
    /// Write here [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct ModelFile {
    /// A .tdes file, or - for standard input
    #[arg(value_name = "MODEL")]
    pub path: PathBuf,
}

#[derive(Args)]
#[command(next_help_heading = "Question", group = ArgGroup::new("target").required(true).multiple(true).args(["event", "to", "reach", "problem"]))]
pub struct QuestionFlags {
    /// Reach a state where this event can occur
    #[arg(long, value_name = "E")]
    event: Option<String>,
    #[command(flatten)]
    source: SourceFlags,
    /// Reach this one state of the supervisor
    #[arg(long, value_name = "N")]
    to: Option<usize>,
    /// Reach a state that meets this condition
    #[arg(long, value_name = "CONDITION", conflicts_with_all = ["event", "to"])]
    reach: Option<String>,
    /// Whether a forced event beats every rival, or only the clock [default: strong]
    #[arg(long, value_enum)]
    forcing: Option<ForcingName>,
    /// Ask a question saved in the model; other flags override its parts
    #[arg(long, value_name = "NAME")]
    problem: Option<String>,
}

#[derive(Args)]
#[group(multiple = false)]
pub struct SourceFlags {
    /// Start where these events lead, such as "start tick tick"
    #[arg(long, value_name = "TRACE")]
    after: Option<String>,
    /// Start in this state of the supervisor [default: 0]
    #[arg(long, value_name = "N")]
    from: Option<usize>,
    /// Start in a state that meets this condition: for a guarantee the worst, and otherwise the nearest
    #[arg(long = "where", value_name = "CONDITION")]
    condition: Option<String>,
    /// The same as --where true
    #[arg(long)]
    anywhere: bool,
}

/// The command line's names for the variants of one of the library's enums.
macro_rules! names {
    ($name:ident for $target:ident: $($variant:ident),+) => {
        #[derive(Clone, Copy, ValueEnum)]
        pub enum $name { $($variant),+ }

        impl From<$name> for $target {
            fn from(name: $name) -> Self {
                match name { $($name::$variant => $target::$variant),+ }
            }
        }
    };
}

names!(StageName for Stage: Activity, Timed, Supervisor, Projected, Decentralized);
names!(ArenaName for Stage: Supervisor, Projected, Decentralized);
names!(ObjectiveName for Objective: Ticks, Events);
names!(FormatName for Format: Tdes, Gen, Ads, Fsm, Xml, Dot, Tikz, Json, Cif);
names!(EngineName for EngineChoice: Auto, Explicit, Symbolic, Zones, Diagrams);
names!(LanguageName for CodeLanguage: C, St);
names!(ForcingName for Forcing: Strong, Weak);

/// Takes a number as this program prints it, too.
fn count(text: &str) -> Result<usize, std::num::ParseIntError> {
    text.replace([',', '_'], "").parse()
}

fn assignment(text: &str) -> Result<(String, i64), String> {
    let (name, value) = text.rsplit_once('=').ok_or("write a name and a value, such as N=5")?;
    let value = value.trim().parse().map_err(|_| format!("`{value}` is not a whole number of 64 bits"))?;
    Ok((name.trim().to_owned(), value))
}

impl Arguments {
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.set = self.set.iter().cloned().collect();
        settings.tick = self.tick.clone();
        settings.folded = !self.json;
        settings.engine = self.engine();
        settings
    }

    fn engine(&self) -> EngineChoice {
        match self.engine {
            Some(name) => name.into(),
            None if self.max_states.is_some() => EngineChoice::Explicit,
            None => EngineChoice::Auto,
        }
    }

    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.max_states = self.max_states.unwrap_or(limits.max_states);
        limits.max_bytes = self.max_memory.saturating_mul(1 << 20);
        limits
    }
}

impl SourceFlags {
    pub fn is_given(&self) -> bool {
        self.after.is_some() || self.from.is_some() || self.condition.is_some() || self.anywhere
    }

    /// Any one of these flags replaces the whole source of a saved question.
    pub fn apply(&self, question: &mut Question) {
        if self.is_given() {
            question.after = self.after.clone().unwrap_or_default();
            question.from = self.from;
            question.condition = if self.anywhere { Some("true".into()) } else { self.condition.clone() };
        }
    }
}

impl QuestionFlags {
    pub fn question(&self, workspace: &Workspace) -> Result<Question, Error> {
        let mut question = match &self.problem {
            Some(name) => saved(workspace, name)?,
            None => Question::default(),
        };
        self.source.apply(&mut question);
        if self.event.is_some() || self.to.is_some() || self.reach.is_some() {
            question.event = self.event.clone();
            question.to = self.to;
            question.reach = self.reach.clone();
        }
        if let Some(forcing) = self.forcing {
            question.forcing = forcing.into();
        }
        Ok(question)
    }
}

fn saved(workspace: &Workspace, name: &str) -> Result<Question, Error> {
    let problems = workspace.outline().problems;
    if let Some(problem) = problems.iter().find(|problem| problem.name == name) {
        return Ok(problem.question.clone());
    }
    let names: Vec<&str> = problems.iter().map(|problem| &*problem.name).collect();
    let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
    Err(Error::Input(format!("unknown problem `{name}`: the model has {known}")))
}
