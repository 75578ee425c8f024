//! Compiled controllers against the explicit engine, state by state.

use super::{compile, output, request, write};
use crate::support::*;
use retick::{CodeLanguage, Event, Forcing, Row, Stage, Workspace};

struct Entry {
    text: String,
    forcing: Forcing,
    goals: Vec<String>,
}

/// Many controllers in one program.
pub struct Batch {
    folder: tempfile::TempDir,
    entries: Vec<Entry>,
}

#[derive(Debug, Default)]
pub struct Seen {
    pub states: usize,
    pub preempted: usize,
    /// By its number.
    pub advice: [usize; 5],
}

impl Batch {
    pub fn new() -> Self {
        Batch { folder: tempfile::tempdir().unwrap(), entries: Vec::new() }
    }

    /// With every event as a goal, or else with the usual goals.
    pub fn add(&mut self, text: &str, forcing: Forcing, has_all_goals: bool) {
        let workspace = open(text);
        let mut request = request(CodeLanguage::C, &format!("m{}", self.entries.len()));
        request.forcing = forcing;
        request.goals =
            has_all_goals.then(|| events(&workspace).into_iter().map(|event| event.name).collect());
        let generated = workspace.generate(&request).unwrap();
        assert_eq!(generated.files.is_empty(), size(&workspace, Stage::Supervisor)[0] == 0);
        if !generated.files.is_empty() {
            write(self.folder.path(), &generated);
            self.entries.push(Entry { text: text.into(), forcing, goals: generated.goals });
        }
    }

    /// `None` if there is no compiler.
    pub fn walk(self, flags: &str) -> Option<Seen> {
        let each = |line: fn(usize) -> String| (0..self.entries.len()).map(line).collect::<String>();
        let (includes, calls) = (each(|m| format!("#include \"m{m}.h\"\n")), each(|m| format!(" DO(m{m})")));
        let folder = self.folder.path();
        std::fs::write(folder.join("controllers.h"), format!("{includes}#define EACH(DO){calls}\n")).unwrap();
        std::fs::write(folder.join("walk.c"), include_str!("walk.c")).unwrap();
        compile(folder, &format!("{flags} -o walk walk.c{}", each(|m| format!(" m{m}.c"))))?;
        let (printed, mut seen) =
            (output(&mut std::process::Command::new(folder.join("walk"))), Seen::default());
        assert_eq!(printed.matches("end\n").count(), self.entries.len());
        for (entry, printed) in self.entries.iter().zip(printed.split("end\n")) {
            let numbers = |line: &str| line.split(' ').map(|number| number.parse().unwrap()).collect();
            let lines = printed.lines().map(numbers).collect();
            let compare = std::panic::AssertUnwindSafe(|| compare(entry, lines, &mut seen));
            assert!(
                std::panic::catch_unwind(compare).is_ok(),
                "under {:?} forcing:\n{}",
                entry.forcing,
                entry.text
            );
        }
        Some(seen)
    }
}

fn events(workspace: &Workspace) -> Vec<Event> {
    let mut tick = Event::default();
    tick.name = "tick".into();
    [tick]
        .into_iter()
        .chain(workspace.outline().events.into_iter().filter(|event| event.name != "tick"))
        .collect()
}

/// What a controller printed, beside the supervisor.
struct Walked {
    events: Vec<Event>,
    forcing: Forcing,
    rows: Vec<Row>,
    lines: Vec<Vec<isize>>,
}

fn compare(Entry { text, forcing, goals }: &Entry, lines: Vec<Vec<isize>>, seen: &mut Seen) {
    let workspace = open(text);
    let states = Vec::from_iter(0..size(&workspace, Stage::Supervisor)[0]);
    let rows = states.iter().map(|&state| workspace.row(Stage::Supervisor, state).unwrap()).collect();
    let walked = Walked { events: events(&workspace), forcing: *forcing, rows, lines };
    assert_eq!(walked.lines.len(), states.len());
    for (state, row) in walked.rows.iter().enumerate() {
        let moves = (0..walked.events.len())
            .filter_map(|event| Some((&walked.events[event].name, walked.next(state, event)?)));
        assert_eq!(
            Vec::from_iter(moves),
            Vec::from_iter(row.enabled.iter().map(|arrow| (&arrow.event, arrow.to)))
        );
        assert_eq!(walked.lines[state][0] == 1, row.state.preempted);
        seen.preempted += usize::from(row.state.preempted);
    }
    seen.states += states.len();
    for (goal, Event { name, .. }) in walked.events.iter().enumerate() {
        if !goals.contains(name) {
            assert!(states.iter().all(|&state| walked.advice(state, goal).0 == 0));
            continue;
        }
        let mut known = vec![None; states.len()];
        for standing in workspace.standings(&question("", name, *forcing), &states).unwrap() {
            let advice = walked.advice(standing.state, goal).0;
            let ticks = (advice != 0).then(|| walked.play(standing.state, goal, &mut Vec::new(), &mut known));
            assert_eq!(
                (ticks, advice == 1),
                (standing.worst_ticks, standing.target),
                "{name} from {}",
                standing.state
            );
            seen.advice[advice] += 1;
        }
    }
}

impl Walked {
    fn next(&self, state: usize, event: usize) -> Option<usize> {
        self.lines[state][1 + 3 * event].try_into().ok()
    }

    fn advice(&self, state: usize, goal: usize) -> (usize, usize) {
        (self.lines[state][2 + 3 * goal] as usize, self.lines[state][3 + 3 * goal] as usize)
    }

    /// The most ticks over every choice of the plant. Panics on advice that cannot be followed, or that loops.
    fn play(&self, state: usize, goal: usize, open: &mut Vec<usize>, known: &mut [Option<usize>]) -> usize {
        if let Some(ticks) = known[state] {
            return ticks;
        }
        assert!(!open.contains(&state), "the advice makes no progress");
        let is_unstoppable =
            |&event: &usize| !self.events[event].prohibitible && self.next(state, event).is_some();
        let (must, is_free) = (
            Vec::from_iter((0..self.events.len()).filter(is_unstoppable)),
            !self.rows[state].state.preempted,
        );
        let outcomes = match self.advice(state, goal) {
            (1, event) if event == goal => Vec::new(),
            (2, _) if is_free && !must.is_empty() => must,
            (3, event) if is_free && must.is_empty() => vec![event],
            (4, event) if self.events[event].forcible => must
                .into_iter()
                .filter(|&rival| rival != 0 && self.forcing == Forcing::Weak)
                .chain([event])
                .collect(),
            other => panic!("{other:?} is no decision in state {state}"),
        };
        open.push(state);
        let after =
            |event| usize::from(event == 0) + self.play(self.next(state, event).unwrap(), goal, open, known);
        let ticks = outcomes.into_iter().map(after).max();
        open.pop();
        *known[state].insert(ticks.unwrap_or(0))
    }
}
