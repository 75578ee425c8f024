//! Every public item of release 61183ed, as a program may have used it. The test is that this compiles.

#![allow(clippy::type_complexity)]

use retick::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Write};
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

type Answer<T> = std::result::Result<T, Error>;

fields! {
    Alias { kind: &'static str, name: String, alias: String }
    Arrow { from: usize, event: String, to: usize }
    BlockOutline { name: String, role: Role, states: usize, transitions: usize }
    Bounds { lower: u32, upper: Option<u32> }
    Branch { state: State, event: Option<String>, fate: Fate }
    Branches { total: usize, branches: Vec<Branch> }
    Cause { kind: CauseKind, state: String, text: String, events: Vec<String> }
    Completion { label: String, is_keyword: bool, detail: String }
    ConvertOptions { full_alphabet: bool, zero_is_tick: bool }
    Converted { text: String, warnings: Vec<String> }
    Decentralized { solution: Solution, replays: Vec<Vec<Replay>>, agree: bool, report: String }
    Decision { state: usize, label: String, worst_ticks: Option<usize>, worst_steps: Option<usize>,
        action: Action, force: Option<String>, disable: Vec<String>, preempts: Vec<String>,
        outcomes: Vec<String>, reason: String }
    Decoded { text: String, warning: Option<String> }
    Diagnostic { severity: Severity, message: String, help: String, line: usize, column: usize, from: usize,
        to: usize, bytes: Range<usize>, fixes: Vec<Fix> }
    Event { name: String, bounds: Option<Bounds>, prohibitible: bool, forcible: bool, description: String }
    Explanation { summary: String, trace: Vec<String>, causes: Vec<Cause>, specs: Vec<String>,
        droppable: Vec<String> }
    Exported { losses: Vec<String>, aliases: Vec<Alias>, mapping: Option<String> }
    FileKind { format: SourceFormat, needs_role: bool, role: Option<Role> }
    Fix { title: String, change: TextChange }
    Guarantee { source: Option<usize>, worst_ticks: Option<usize>, winning: usize, states: usize,
        max_ticks: Option<usize>, worst_state: Option<State>, worst_run: Option<Run>,
        witness: Option<Witness>, summary: String }
    Hover { symbol: Symbol, from: usize, to: usize, notes: Vec<String> }
    Lane { block: String, role: Role, stays: Vec<Stay> }
    Limits { max_states: usize, max_bytes: u64 }
    Local { name: String, event: Option<String>, kind: LocalKind, states: usize, alphabet: Vec<String> }
    Localization { equivalent: bool, locals: Vec<Local>, supervisor: Size, closed_loop: Size }
    Location { block: String, role: Role, state: String }
    Node { state: State, hidden: usize }
    Obstacle { state: State, event: String, rivals: Vec<String>, reason: String }
    Orders { solve_first: Option<Vec<String>>, project_first: Option<Vec<String>>, agree: bool,
        report: String }
    Outline { kind: Kind, events: Vec<Event>, reconfiguration_events: Vec<String>,
        blocks: Vec<BlockOutline>, problems: Vec<Problem> }
    Problem { name: String, question: Question }
    Progress { phase: &'static str, done: usize, total: Option<usize> }
    Question { after: String, from: Option<usize>, event: Option<String>, to: Option<usize>,
        forcing: Forcing }
    Ranking { minimize: Objective, paths: usize, on: Stage }
    Replay { local: String, states: Vec<usize>, accepted: bool }
    Row { state: State, enabled: Vec<Arrow>, disabled: Vec<String>, forced: Vec<String> }
    RowRequest { stage: Stage, filter: String, controlled: bool, start: usize, count: usize }
    Rows { total: usize, rows: Vec<Row> }
    Run { events: Vec<String>, ticks: usize, steps: Vec<Step> }
    RunRequest { stage: Stage, source: usize, events: Vec<String>, wanted: Option<String> }
    Size { states: usize, transitions: usize }
    Slice { nodes: Vec<Node>, arrows: Vec<Arrow>, total: usize }
    SliceRequest { stage: Stage, states: Vec<usize>, expanded: Vec<usize>, depth: usize, whole: bool,
        most: usize }
    Solution { source: Option<usize>, targets: usize, solvable: bool, field: usize, paths: Vec<Run>,
        obstacles: Vec<Obstacle>, obstacle_count: usize, summary: String }
    SourceFile<'static> { name: &'static str, bytes: &'static [u8], role: Option<Role> }
    Standing { state: usize, target: bool, in_field: bool, worst_ticks: Option<usize> }
    State { id: usize, label: String, locations: Vec<Location>, timers: Vec<Timer>, initial: bool,
        marked: bool, preempted: bool }
    Stay { state: String, from_tick: usize, to_tick: usize, from_step: usize }
    Step { from: usize, event: String, to: usize, forced: bool, disabled: Vec<String>,
        preempts: Vec<String>, weak: bool, reason: String }
    TextChange { from: usize, to: usize, insert: String }
    Timer { event: String, bounds: Bounds, value: u32, wait: u32 }
    Timing { waits: Vec<Wait>, lanes: Vec<Lane>, states: Vec<State> }
    Verification { controllable: bool, nonblocking: bool, within_specs: bool, faults: Vec<String> }
    Wait { event: Option<String>, ticks: usize, causes: Vec<WaitCause> }
    WaitCause { delay: Delay, ticks: usize, reason: String }
    Witness { run: Run, loop_start: Option<usize>, reason: String }
}

variants! {
    Action { Arrived, Wait, Allow, Force, Losing }
    CauseKind { Leads, Unstoppable, MustForce, Blocking, Spec, Skipped }
    Delay { LowerBound, UpperBound, Disabled, Plant, Unforced }
    Fate { Source, Proper, Pruned, Repeated }
    Forcing { Strong, Weak }
    Format { Tdes, Gen, Ads, Fsm, Xml, Dot, Tikz, Json }
    Kind { Bounded, Explicit, Untimed }
    LocalKind { Controller, Preemptor, Marker }
    Objective { Ticks, Events }
    Role { Plant, Reconfiguration, Spec }
    Severity { Error, Warning }
    SourceFormat { Tdes, Table, Ads, Des, Gen, Fsm, Supremica, Waters }
    StrategyFormat { Json, Csv }
}

implement! {
    Copy => Action, Bounds, CauseKind, ConvertOptions, Delay, Fate, Forcing, Format, Kind, Limits,
    LocalKind, Objective, Progress, Ranking, Role, Severity, Size, SourceFormat, Stage, StrategyFormat
}
implement! {
    Clone, Debug, PartialEq, Serialize, Send, Sync, Unpin, UnwindSafe, RefUnwindSafe => Action, Alias,
    Arrow, BlockOutline, Bounds, Branch, Branches, Cause, CauseKind, Completion, ConvertOptions, Converted,
    Decentralized, Decision, Decoded, Delay, Diagnostic, Edit, Event, Explanation, Exported, Fate, FileKind,
    Fix, Forcing, Format, Guarantee, Hover, Kind, Lane, Limits, Local, LocalKind, Localization, Location,
    Node, Objective, Obstacle, Orders, Outline, Problem, Progress, Question, Ranking, Replay, Role, Row,
    RowRequest, Rows, Run, RunRequest, Severity, Size, Slice, SliceRequest, Solution, SourceFormat, Stage,
    Standing, State, Stay, Step, StrategyFormat, Symbol, TextChange, Timer, Timing, Verification, Wait,
    WaitCause, Witness
}
implement! {
    Default => Bounds, Branches, ConvertOptions, Event, Exported, Forcing, Guarantee, Limits, Objective,
    Question, Ranking, RowRequest, RunRequest, SliceRequest, Solution, Stage
}
implement! {
    DeserializeOwned => Bounds, ConvertOptions, Edit, Event, Forcing, Format, Limits, Objective, Question,
    Ranking, Role, RowRequest, RunRequest, SliceRequest, Stage, StrategyFormat, Symbol
}
implement! {
    Eq => Action, Bounds, CauseKind, Delay, Fate, Forcing, Format, Kind, LocalKind, Objective, Role,
    Severity, Size, SourceFormat, Stage, StrategyFormat
}
implement!(Hash => Stage);
implement!(Ord => Fate);
implement!(Display => Bounds);
implement!(Copy, Debug, Send, Sync => SourceFile<'static>);
implement!(Clone, PartialEq, std::error::Error, From<io::Error>, Send, Sync => Error);
implement!(Unpin => Workspace);

const _: [Stage; 5] =
    [Stage::Activity, Stage::Timed, Stage::Supervisor, Stage::Projected, Stage::Decentralized];
const _: [fn(usize) -> Stage; 2] = [Stage::Block, Stage::Local];
const _: fn(&dyn Fn() -> String) -> [Symbol; 3] = |text| {
    [
        Symbol::Event { name: text() },
        Symbol::Block { name: text() },
        Symbol::State { block: text(), name: text() },
    ]
};
const _: fn(&dyn Fn() -> String, Symbol, Vec<Event>) -> [Edit; 10] = |text, symbol, events| {
    [
        Edit::Rename { symbol, name: text() },
        Edit::AddBlock { role: Role::Spec, name: text() },
        Edit::AddState { block: text(), state: text() },
        Edit::RemoveState { block: text(), state: text() },
        Edit::SetInitial { block: text(), state: text() },
        Edit::SetMarked { block: text(), state: text(), marked: true },
        Edit::AddTransition { block: text(), from: text(), event: text(), to: text() },
        Edit::RemoveTransition { block: text(), from: text(), event: text() },
        Edit::SetEvents { events },
        Edit::RemoveEvent { name: text() },
    ]
};
const _: fn(Vec<Diagnostic>) -> Error = Error::Model;
const _: [fn(String) -> Error; 2] = [Error::Input, Error::TooLarge];
const _: fn(io::ErrorKind, String) -> Error = Error::Write;
const _: [Error; 2] = [Error::StateLimit { limit: 1_usize }, Error::MemoryLimit { states: 1_usize }];

const _: () = assert!(MAX_FILE_BYTES >= 64_usize << 20);
const _: fn(&Error) -> bool = Error::is_limit;
const _: fn(&str) -> Event = Event::named;
const _: fn(&'static str, &'static [u8], Option<Role>) -> SourceFile<'static> = SourceFile::new;
const _: fn(&[SourceFile], &ConvertOptions) -> Answer<Converted> = convert;
const _: fn(&str, &[u8]) -> Answer<FileKind> = identify;
const _: fn(&str, &[u8]) -> Answer<Decoded> = decode;
const _: fn(&str, &Edit) -> Answer<Vec<TextChange>> = edit;
const _: fn(&str, usize) -> Option<Hover> = hover;
const _: fn(&str, usize) -> Vec<Completion> = complete;
// A listener need not be `Send`.
const _: fn(&mut Workspace, Box<dyn Fn(Progress)>) = |workspace, listener| workspace.on_progress(listener);
const _: fn(&Workspace, &Question, &[usize]) -> Answer<Vec<Standing>> = Workspace::standings;
const _: fn(&Workspace, &Question, usize) -> Answer<Vec<usize>> = Workspace::field_states;
const _: fn(&Workspace, &Question, &[usize], usize) -> Answer<Branches> = Workspace::backtrack;
const _: fn(&Workspace, &SliceRequest) -> Answer<Slice> = Workspace::slice;
const _: fn(&Workspace) -> Outline = Workspace::outline;
const _: fn(&Workspace) -> &[Diagnostic] = Workspace::warnings;
const _: fn(&Workspace) -> Answer<Option<Diagnostic>> = Workspace::time_warning;
const _: fn(&Workspace) -> Answer<Option<Explanation>> = Workspace::explain_empty;
const _: fn(&Workspace, usize, &str) -> Answer<Explanation> = Workspace::explain;
const _: fn(&Workspace, Stage, Format, &mut dyn Write) -> Answer<Exported> = Workspace::export;
const _: fn(&Workspace, &Question) -> Answer<Guarantee> = Workspace::guarantee;
const _: fn(&Workspace) -> Answer<Localization> = Workspace::localize;
const _: fn(&Workspace) -> Answer<String> = Workspace::localized_text;
const _: fn(&Workspace, &Question, &Ranking) -> Answer<Decentralized> = Workspace::solve_decentralized;
const _: fn(&str, Limits) -> Answer<Workspace> = Workspace::new;
const _: fn(&Workspace) -> String = Workspace::text;
const _: fn(&Workspace, Stage) -> Answer<Size> = Workspace::size;
const _: fn(&Workspace) -> Answer<Verification> = Workspace::verify;
const _: fn(&Workspace, &Question) -> Answer<Orders> = Workspace::compare_orders;
const _: fn(&Workspace, &Question) -> Answer<usize> = Workspace::source;
const _: fn(&Workspace, &RowRequest) -> Answer<Rows> = Workspace::rows;
const _: fn(&Workspace, &Question, &Ranking) -> Answer<Solution> = Workspace::solve;
const _: fn(&Workspace, Stage, usize) -> Answer<State> = Workspace::state;
const _: fn(&Workspace, &Question, usize) -> Answer<Decision> = Workspace::decision;
const _: fn(&Workspace, &Question, StrategyFormat, &mut dyn Write) -> Answer<()> = Workspace::write_strategy;
const _: fn(&Workspace, &RunRequest) -> Answer<Timing> = Workspace::timing;
