//! Shows that reading is linear: time and peak heap for one automaton in each format, and for ten times as much.

use retick::{Format, Limits, Role, SourceFile, Stage, Workspace, convert};
use std::fmt::Write;
use std::time::Instant;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const USUAL_STATES: usize = 10_000;
const RUNS: usize = 5;

/// Three events in each state, to targets that are spread out.
fn steps(states: usize) -> impl Iterator<Item = [usize; 3]> {
    (0..states).flat_map(move |from| (1..=3).map(move |event| [from, event, (from * event + 1) % states]))
}

fn tdes(states: usize) -> String {
    let lines = steps(states).map(|[from, event, to]| format!("{from} -> {to} : {event}\n"));
    format!("event 1, 2, 3\nplant P {{\ninitial 0\nmarked 0\n{}}}\n", lines.collect::<String>())
}

fn exported(states: usize, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    let workspace = Workspace::new(&tdes(states), Limits::default()).unwrap();
    workspace.export(Stage::Activity, format, &mut bytes).unwrap();
    bytes
}

/// TCT's binary file: each state has one list of its three transitions.
fn des(states: usize) -> Vec<u8> {
    let words = |words: &[i32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let mut bytes = b"\x1aZ8^0L;1\x55\xaa\x00\xff".to_vec();
    bytes.extend(words(&[0, 0, states as i32, 0, 0, -1]));
    for [from, event, to] in steps(states).map(|step| step.map(|part| part as i32)) {
        if event == 1 {
            bytes.extend(words(&[from]));
            bytes.extend(3_u16.to_le_bytes());
        }
        bytes.extend(words(&[event << 22 | to]));
    }
    bytes.extend(words(&[-1, -1]));
    bytes
}

fn waters(states: usize) -> Vec<u8> {
    let mut text = "<Module><EventDeclList>".to_owned();
    (1..=3).for_each(|event| write!(text, r#"<EventDecl Kind="CONTROLLABLE" Name="{event}"/>"#).unwrap());
    text += r#"</EventDeclList><ComponentList><SimpleComponent Kind="PLANT" Name="P"><Graph><NodeList>"#;
    (0..states).for_each(|id| writeln!(text, r#"<SimpleNode Name="{id}" Initial="{}"/>"#, id == 0).unwrap());
    text += "</NodeList><EdgeList>";
    for [from, event, to] in steps(states) {
        let label = format!(r#"<LabelBlock><SimpleIdentifier Name="{event}"/></LabelBlock>"#);
        writeln!(text, r#"<Edge Source="{from}" Target="{to}">{label}</Edge>"#).unwrap();
    }
    (text + "</EdgeList></Graph></SimpleComponent></ComponentList></Module>").into()
}

/// A model with this many events, and their bounds.
fn table(events: usize) -> Vec<Vec<u8>> {
    let each = |line: fn(usize) -> String| (0..events).map(line).collect::<String>();
    let (declared, used) = (each(|id| format!("event e{id}\n")), each(|id| format!("0 -> 0 : e{id}\n")));
    let model = format!("{declared}plant P {{\ninitial 0\nmarked 0\n{used}}}\n");
    vec![model.into(), each(|id| format!("e{id},1,inf\n")).into()]
}

/// The median seconds, and the peak bytes.
fn measure(files: &[Vec<u8>]) -> [f64; 2] {
    let files: Vec<_> = files.iter().map(|bytes| SourceFile::new("file", bytes, Some(Role::Plant))).collect();
    HEAP.reset_peak_usage();
    let held = HEAP.current_usage();
    let mut seconds = [(); RUNS].map(|()| {
        let start = Instant::now();
        convert(&files, &Default::default()).unwrap();
        start.elapsed().as_secs_f64()
    });
    seconds.sort_by(f64::total_cmp);
    [seconds[RUNS / 2], (HEAP.peak_usage() - held) as f64]
}

fn report(name: &str, files: impl Fn(usize) -> Vec<Vec<u8>>) {
    let [[seconds, bytes], [more_seconds, more_bytes]] =
        [1, 10].map(|times| measure(&files(times * USUAL_STATES)));
    let (time, heap) = (more_seconds / seconds, more_bytes / bytes);
    println!("| {name} | {:.0} ms | {:.1} MB | {time:.1} | {heap:.1} |", seconds * 1e3, bytes / 1e6);
}

fn main() {
    println!(
        "| Format | Time | Peak heap | Time at 10 times, ratio | Heap at 10 times, ratio |\n|---|---|---|---|---|"
    );
    for (name, format) in [
        (".tdes", Format::Tdes),
        (".gen", Format::Gen),
        (".ADS", Format::Ads),
        (".fsm", Format::Fsm),
        (".xml", Format::Xml),
    ] {
        report(name, |states| vec![exported(states, format)]);
    }
    report(".DES", |states| vec![des(states)]);
    report(".wmod", |states| vec![waters(states)]);
    report("table", table);
}
