//! The symbolic engine against the explicit one, state by state.

use crate::random::each_model;
use crate::random_extended::each_extended_model;
use crate::support::*;
use fastrand::Rng;
use retick::{Action, CauseKind, EngineChoice, Explanation, Objective, Question, Row, Run, Stage, Workspace};
use std::collections::{BTreeSet, HashMap};

const SUPERVISOR: Stage = Stage::Supervisor;
const MOST_WALKED: usize = 300;

/// One model on both engines, with the handle that the symbolic engine has on each numbered state.
struct Pair {
    explicit: Workspace,
    symbolic: Workspace,
    rows: Vec<Row>,
    handles: Vec<usize>,
    numbers: HashMap<usize, usize>,
}

#[derive(Debug, Default)]
pub struct Seen {
    pub slow: usize,
    pub witnesses: usize,
    pub ranked: usize,
    pub obstacles: usize,
    pub causes: Vec<CauseKind>,
}

/// Walks both graphs in step. Equal counts then leave no room for another state.
pub fn walk(explicit: &Workspace, symbolic: &Workspace, stage: Stage, most: usize) -> (Vec<Row>, Vec<usize>) {
    let (states, mut handles, mut rows) = (size(explicit, stage)[0], vec![0], Vec::new());
    assert_eq!(size(symbolic, stage), size(explicit, stage));
    for number in 0..states.min(most) {
        let (row, mut other) =
            (explicit.row(stage, number).unwrap(), symbolic.row(stage, handles[number]).unwrap());
        assert!(other.state.unnumbered);
        other.state.unnumbered = false;
        other.state.id = number;
        for (arrow, own) in row.enabled.iter().zip(&mut other.enabled) {
            handles.extend((arrow.to == handles.len()).then_some(own.to));
            assert_eq!(handles[arrow.to], own.to);
            (own.from, own.to) = (number, arrow.to);
        }
        assert_eq!(other, row);
        rows.push(row);
    }
    (rows, handles)
}

impl Pair {
    fn end_of(&self, source: usize, run: &Run) -> usize {
        let step = |state: usize, event| {
            self.rows[state].enabled.iter().find(|arrow| arrow.event == event).unwrap().to
        };
        run.events.iter().fold(source, |state, event| step(state, &**event))
    }

    /// The most ticks over all plays of the symbolic strategy. Panics on one that loops.
    fn play(
        &self,
        question: &Question,
        state: usize,
        open: &mut Vec<usize>,
        known: &mut [Option<usize>],
    ) -> usize {
        if let Some(ticks) = known[state] {
            return ticks;
        }
        assert!(!open.contains(&state), "the strategy makes no progress");
        let decision = self.symbolic.decision(question, self.handles[state]).unwrap();
        assert!(
            decision.action != Action::Losing
                && decision.outcomes.is_empty() == (decision.action == Action::Arrived)
        );
        open.push(state);
        let outcomes =
            self.rows[state].enabled.iter().filter(|arrow| decision.outcomes.contains(&arrow.event));
        let ticks = outcomes
            .map(|arrow| usize::from(arrow.event == "tick") + self.play(question, arrow.to, open, known))
            .max();
        open.pop();
        *known[state].insert(ticks.unwrap_or(0))
    }

    fn compare_games(&self, question: &Question, seen: &mut Seen) {
        let all = Vec::from_iter(0..self.rows.len());
        let expected = self.explicit.standings(question, &all).unwrap();
        let mut known = vec![None; all.len()];
        for (mut found, expected) in
            self.symbolic.standings(question, &self.handles).unwrap().into_iter().zip(&expected)
        {
            found.state = self.numbers[&found.state];
            assert_eq!(found, *expected);
            expected.worst_ticks.iter().for_each(|&ticks| {
                assert_eq!(self.play(question, found.state, &mut Vec::new(), &mut known), ticks)
            });
        }
        let [ours, theirs] =
            [&self.symbolic, &self.explicit].map(|workspace| workspace.guarantee(question).unwrap());
        assert_eq!(
            (ours.worst_ticks, &ours.exact, ours.max_ticks),
            (theirs.worst_ticks, &theirs.exact, theirs.max_ticks)
        );
        let source = self.numbers[&ours.source.unwrap()];
        assert_eq!(expected[source].worst_ticks, ours.worst_ticks);
        assert_eq!(
            ours.worst_state.and_then(|state| expected[self.numbers[&state.id]].worst_ticks),
            ours.max_ticks
        );
        if let Some(run) = ours.worst_run {
            assert!(Some(run.ticks) == ours.worst_ticks && expected[self.end_of(source, &run)].target);
            seen.slow += usize::from(run.ticks > 1);
        }
        if let Some((ours, theirs)) =
            ours.witness.zip(theirs.witness).filter(|_| theirs.source == Some(source))
        {
            assert_eq!((ours.run.events, ours.loop_start), (theirs.run.events, theirs.loop_start));
            seen.witnesses += 1;
        }
    }

    /// The fewest steps from the source to each state, through those that have no forcible path.
    fn distances_without_path(&self, question: &Question, source: usize) -> HashMap<usize, usize> {
        let has_path = |state| {
            let mut from_there = question.clone();
            from_there.condition = None;
            from_there.from = Some(state);
            self.explicit.standings(&from_there, &[state]).unwrap()[0].in_field
        };
        let mut distances = HashMap::from([(source, 0)]);
        let mut queue = std::collections::VecDeque::from([source]);
        while let Some(state) = queue.pop_front() {
            for arrow in &self.rows[state].enabled {
                if !distances.contains_key(&arrow.to) && !has_path(arrow.to) {
                    distances.insert(arrow.to, distances[&state] + 1);
                    queue.push_back(arrow.to);
                }
            }
        }
        distances
    }

    fn compare_paths(&self, question: &Question, objective: Objective, seen: &mut Seen) {
        let [ours, theirs] = [&self.symbolic, &self.explicit]
            .map(|workspace| workspace.solve(question, &ranking(objective, 12, SUPERVISOR)).unwrap());
        assert_eq!(
            (&ours.exact, &ours.summary, ours.source.map(|id| self.numbers[&id])),
            (&theirs.exact, &theirs.summary, theirs.source)
        );
        let costs =
            |paths: &[Run]| paths.iter().map(|path| (path.ticks, path.events.len())).collect::<Vec<_>>();
        assert_eq!(costs(&ours.paths), costs(&theirs.paths));
        if theirs.paths.len() < 12 {
            let words = |paths: &[Run]| paths.iter().map(|path| path.events.clone()).collect::<BTreeSet<_>>();
            assert_eq!(words(&ours.paths), words(&theirs.paths));
        }
        if theirs.obstacles.len() == theirs.obstacle_count {
            let stops = |all: &[retick::Obstacle]| {
                all.iter()
                    .map(|each| (each.state.condition.clone(), each.reason.clone()))
                    .collect::<BTreeSet<_>>()
            };
            assert_eq!(stops(&ours.obstacles), stops(&theirs.obstacles));
        }
        if let Some(source) = theirs.source.filter(|_| !theirs.obstacles.is_empty()) {
            let distances = self.distances_without_path(question, source);
            let steps_to = |obstacle: &retick::Obstacle| {
                let is_it = |row: &Row| row.state.condition == obstacle.state.condition;
                distances[&self.rows.iter().position(is_it).unwrap()]
            };
            let [ours, theirs] =
                [&ours, &theirs].map(|each| Vec::from_iter(each.obstacles.iter().map(steps_to)));
            assert_eq!(ours, theirs);
        }
        seen.ranked += usize::from(ours.paths.len() > 3);
        seen.obstacles += usize::from(ours.obstacle_count > 1);
    }

    fn compare_explanations(&self, number: usize, event: &str, seen: &mut Seen) {
        let (ours, theirs) = (
            self.symbolic.explain(self.handles[number], event).unwrap(),
            self.explicit.explain(number, event).unwrap(),
        );
        assert_eq!((&ours.trace, ours.causes.first()), (&theirs.trace, theirs.causes.first()));
        note(&ours, seen);
    }
}

fn note(explanation: &Explanation, seen: &mut Seen) {
    assert!(
        explanation
            .causes
            .last()
            .is_none_or(|root| matches!(root.kind, CauseKind::Spec | CauseKind::Blocking))
    );
    seen.causes.extend(
        explanation
            .causes
            .iter()
            .map(|cause| cause.kind)
            .filter(|kind| !seen.causes.contains(kind))
            .collect::<Vec<_>>(),
    );
}

/// On both kinds of sets. `seen` is about the diagrams, which hold every model.
pub fn compare(text: &str, rng: &mut Rng, seen: &mut Seen) {
    if fits_zones(text) {
        compare_on(EngineChoice::Zones, text, &mut rng.clone(), &mut Seen::default());
    }
    compare_on(EngineChoice::Diagrams, text, rng, seen);
}

pub fn compare_on(engine: EngineChoice, text: &str, rng: &mut Rng, seen: &mut Seen) {
    let explicit = open(text);
    let symbolic = open_on(text, engine);
    walk(&explicit, &symbolic, Stage::Activity, MOST_WALKED);
    walk(&explicit, &symbolic, Stage::Timed, MOST_WALKED);
    let (rows, handles) = walk(&explicit, &symbolic, SUPERVISOR, MOST_WALKED);
    if let Some(ours) = symbolic.explain_empty().unwrap() {
        assert_eq!(ours.droppable, explicit.explain_empty().unwrap().unwrap().droppable);
        return note(&ours, seen);
    } else if rows.len() != handles.len() {
        return;
    } else if rng.u8(..20) == 0 {
        assert_eq!(symbolic.verify().unwrap().faults, [""; 0]);
    }
    let (events, numbers) = (explicit.outline().events, handles.iter().copied().zip(0..).collect());
    let pair = Pair { explicit, symbolic, rows, handles, numbers };
    for forcing in FORCINGS.repeat(2) {
        let [source, target] = [0; 2].map(|_| &pair.rows[rng.usize(..pair.rows.len())].state);
        let event = &events[rng.usize(..events.len())].name;
        let mut question = question("", event, forcing);
        let first_part = |condition: &str| {
            condition.split(" and ").next().map(str::to_owned).filter(|part| !part.is_empty())
        };
        match rng.u8(..3) {
            0 => question.condition = first_part(&source.condition),
            _ => question.from = Some(source.id),
        }
        match rng.u8(..4) {
            0 => question.reach = first_part(&target.condition),
            1 => question.to = Some(target.id),
            _ => {}
        }
        pair.compare_games(&question, seen);
        pair.compare_paths(&question, if rng.bool() { Objective::Ticks } else { Objective::Events }, seen);
        for stopped in pair.rows[source.id].disabled.iter().map(String::as_str).chain([event, "tick"]) {
            pair.compare_explanations(source.id, stopped, seen);
        }
    }
}

#[test]
fn the_engines_agree_on_plain_models() {
    let mut seen = Seen::default();
    each_model(700, |model, rng| compare(&model.text(), rng, &mut seen));
    // Few random models are lost by having to force an event.
    let must_force = "event go [0, inf] prohibitible forcible\nplant P {\ninitial a\nmarked a\na -> b : go\n}
        spec Now {\ninitial s\nmarked *\ns -> t : go\nt -> t : tick\n}";
    compare(must_force, &mut Rng::with_seed(0), &mut seen);
    assert!(
        seen.slow > 40
            && seen.witnesses > 100
            && seen.ranked > 30
            && seen.obstacles > 30
            && seen.causes.len() >= 5,
        "{seen:?}"
    );
}

#[test]
fn the_engines_agree_on_models_with_variables_and_requirements() {
    let mut seen = Seen::default();
    each_extended_model(700, |model, rng| compare(&model.text(), rng, &mut seen));
    assert!(
        seen.slow > 20
            && seen.witnesses > 50
            && seen.ranked > 10
            && seen.obstacles > 10
            && seen.causes.len() >= 4,
        "{seen:?}"
    );
}

#[test]
fn the_engines_agree_on_the_cases() {
    let (mut seen, mut rng) = (Seen::default(), Rng::with_seed(0));
    for name in [
        "cell-deadline-6",
        "cell-deadline-7",
        "explicit-tick",
        "pedestrian",
        "race",
        "language/bottling",
        "language/deadline",
        "language/guard-timers",
    ] {
        (0..4).for_each(|_| compare(&case(name), &mut rng, &mut seen));
    }
    assert!(seen.slow > 10, "{seen:?}");
}
