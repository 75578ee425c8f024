//! Every public item that release 3b9943d added, as a program may have used it. The test is that this compiles.

#![allow(clippy::type_complexity)]

use retick::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

type Answer<T> = std::result::Result<T, Error>;

fields! {
    Arrow { times: usize, action: Option<String> }
    BlockOutline { variables: Vec<VariableOutline>, stateless: bool, requirement: Option<RequirementOutline> }
    BoundChange { event: String, lower: u32, upper: u32, was: u32 }
    Constant { name: String, value: i64 }
    ConvertOptions { no_supervisors: bool }
    Counterparts { source: usize, targets: Vec<usize> }
    Counts { engine: EngineKind, states: Count, transitions: Count, peak_nodes: Option<usize> }
    Deadline { within: u32, vary: Vec<String> }
    Decision { variables: Vec<VariableValue>, timers: Vec<Timer> }
    Effect { event: String, worst_ticks: Option<usize> }
    Explanation { undecided: Vec<String> }
    FileKind { default_role: Option<Role>, has_supervisor: bool }
    GenerateRequest { language: CodeLanguage, name: String, goals: Option<Vec<String>>, forcing: Forcing }
    Generated { files: Vec<GeneratedFile>, name: String, goals: Vec<String>, table_rows: usize, steps: usize }
    GeneratedFile { name: String, text: String }
    Group { labels: Vec<String>, conditions: Vec<String>, exact: GuaranteeCounts, worst_ticks: Option<usize>,
        worst_state: State, has_target: bool }
    GroupArrow { from_group: usize, to_group: usize, events: Vec<String> }
    Guarantee { exact: GuaranteeCounts }
    GuaranteeCounts { winning: Count, states: Count }
    Lane { variable: Option<String> }
    Outline { constants: Vec<Constant>, tick_microseconds: Option<u64> }
    Overview { by: Vec<String>, groups: Vec<Group>, arrows: Vec<GroupArrow> }
    Question { condition: Option<String>, reach: Option<String> }
    RequirementOutline { line: usize, text: String }
    Settings { folded: bool, set: BTreeMap<String, i64>, engine: EngineChoice }
    SliceRequest { fold: usize }
    Solution { cut_short: bool, exact: SolutionCounts }
    SolutionCounts { targets: Count, field: Count, obstacle_count: Count }
    State { condition: String, variables: Vec<VariableValue> }
    Step { times: usize }
    Switch { block: String, mode: String, event: String, next_modes: Vec<String>, condition: String,
        exact: GuaranteeCounts, worst_ticks: Option<usize> }
    Tightening { worst_ticks: Option<usize>, met: bool, achieved: Option<usize>, changes: Vec<BoundChange>,
        effects: Vec<Effect>, syntheses: usize, summary: String }
    TimeCheck { decided: bool, warning: Option<Diagnostic> }
    Timer { enabled: bool }
    Timing { totals: Vec<Total> }
    Total { event: Option<String>, ticks: usize }
    VariableOutline { name: String, least: i32, most: i32 }
    VariableValue { block: String, name: String, value: i32 }
    WaitCause { bound: Option<String> }
}

variants! {
    CodeLanguage { C, St }
    Delay { LowerBound, UpperBound, Disabled, Plant, Unforced, Behind }
    EngineChoice { Auto, Explicit, Symbolic }
    EngineKind { Explicit, Symbolic }
    Format { Tdes, Gen, Ads, Fsm, Xml, Dot, Tikz, Json, Cif }
    SourceFormat { Tdes, Table, Ads, Des, Gen, Fsm, Supremica, Waters, Cif, Ides, Nadzoru, Nza }
}

implement! {
    Clone, Debug, PartialEq, Serialize, Send, Sync, Unpin, UnwindSafe, RefUnwindSafe => BoundChange,
    CodeLanguage, Constant, Count, Counterparts, Counts, Deadline, Effect, EngineChoice, EngineKind,
    GenerateRequest, Generated, GeneratedFile, Group, GroupArrow, Grouping, GuaranteeCounts, Overview,
    RequirementOutline, Settings, SolutionCounts, Switch, Tightening, TimeCheck, Total, VariableOutline,
    VariableValue
}
implement! {
    Default => CodeLanguage, Count, Deadline, EngineChoice, EngineKind, Explanation, GenerateRequest,
    Generated, Grouping, GuaranteeCounts, Overview, Settings, SolutionCounts
}
implement!(DeserializeOwned => CodeLanguage, Deadline, EngineChoice, GenerateRequest, Grouping, Settings);
implement!(Copy => CodeLanguage, EngineChoice, EngineKind);
implement!(Eq => CodeLanguage, Count, EngineChoice, EngineKind, Symbol);
implement!(Hash => Symbol);
implement!(Display, From<usize> => Count);

const _: fn(Vec<String>) -> [Grouping; 3] =
    |names| [Grouping::Mode, Grouping::Activity, Grouping::Parts(names)];
const _: fn(&dyn Fn() -> String) -> [Symbol; 5] = |text| {
    [
        Symbol::Constant { name: text() },
        Symbol::Let { name: text() },
        Symbol::Variable { block: text(), name: text() },
        Symbol::Template { name: text() },
        Symbol::Parameter { name: text(), at: 0_usize },
    ]
};
const _: fn(&dyn Fn() -> String) -> [Edit; 3] = |text| {
    [
        Edit::SetConstant { name: text(), value: 0_i64 },
        Edit::RemoveBlock { name: text() },
        Edit::ChangeTransition {
            block: text(),
            from: text(),
            event: text(),
            to: text(),
            new_from: text(),
            new_event: text(),
            new_to: text(),
        },
    ]
};

const _: fn(&str, &[u8]) -> Vec<String> = imports;
const _: fn(&str, &str, usize) -> Vec<Completion> = complete_condition;
const _: fn(Vec<(&'static str, Role)>, Format) -> Vec<String> = file_names;
const _: fn(&Count) -> usize = Count::saturated;
const _: fn(Format) -> &'static str = Format::extension;
const _: fn(&Workspace) -> Answer<TimeCheck> = Workspace::check_time;
const _: fn(&Workspace, &GenerateRequest) -> Answer<Generated> = Workspace::generate;
const _: fn(&Workspace, &Question, Stage) -> Answer<Option<Counterparts>> = Workspace::counterparts;
const _: fn(&Workspace, Stage) -> Answer<Counts> = Workspace::count;
const _: fn(&Workspace, Stage) -> Answer<EngineKind> = Workspace::engine_of;
const _: fn(&Workspace, &Question, &Grouping) -> Answer<Overview> = Workspace::overview;
const _: fn(&Workspace, &str) -> Answer<Option<String>> = Workspace::with_ticks;
const _: fn(&Workspace, Stage, &str) -> Answer<Count> = Workspace::matching;
const _: fn(&Workspace, Stage, &str) -> Answer<Option<usize>> = Workspace::nearest;
const _: fn(&Workspace, Stage, usize) -> Answer<Row> = Workspace::row;
const _: fn(&Workspace, Forcing) -> Answer<Vec<Switch>> = Workspace::switches;
const _: fn(&str, Limits, Settings) -> Answer<Workspace> = Workspace::with_settings;
// The listener may borrow, and change what it borrows.
const _: fn(&Workspace, &Question, &Deadline, &mut dyn FnMut(Tightening)) -> Answer<Tightening> =
    |workspace, question, deadline, listener| workspace.tighten(question, deadline, listener);
