//! On zones, answers leap over steady waits. They are held against the explicit engine, which takes each tick.

use crate::naive::Event;
use crate::naive::extended::Requirement;
use crate::random::each_model;
use crate::random_extended::each_extended_model;
use crate::support::*;
use fastrand::Rng;
use retick::{
    Action, EngineChoice, Limits, Objective, Question, Run, RunRequest, Settings, SliceRequest, Stage,
    WaitEnd, Workspace,
};
use std::collections::BTreeSet;

const SUPERVISOR: Stage = Stage::Supervisor;
const MOST_PATHS: usize = 40;

/// How often each kind of answer had a wait of several ticks.
#[derive(Debug, Default)]
struct Seen {
    worst_runs: usize,
    witnesses: usize,
    later_paths: usize,
    arrows: usize,
    mended: usize,
    ruled: usize,
}

struct Pair {
    explicit: Workspace,
    zones: Workspace,
}

fn folded(text: &str, engine: EngineChoice, limits: Limits) -> Workspace {
    let mut settings = Settings::default();
    settings.engine = engine;
    settings.folded = true;
    Workspace::with_settings(text, limits, settings).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn condition(workspace: &Workspace, state: usize) -> String {
    workspace.state(SUPERVISOR, state).unwrap().condition
}

/// Without the ids, which differ from engine to engine.
fn told(workspace: &Workspace, run: &Run) -> Vec<(String, usize, String, String)> {
    let steps = run.steps.iter();
    steps
        .map(|step| (step.event.clone(), step.times, step.reason.clone(), condition(workspace, step.to)))
        .collect()
}

fn has_wait(run: &Run) -> bool {
    run.steps.iter().any(|step| step.times > 3)
}

fn source_of(workspace: &Workspace, trace: &str) -> usize {
    workspace.source(&question(trace, "tick", FORCINGS[0])).unwrap()
}

impl Pair {
    fn both<T>(&self, ask: impl Fn(&Workspace) -> T) -> [T; 2] {
        [ask(&self.zones), ask(&self.explicit)]
    }

    fn assert_same<T: PartialEq + std::fmt::Debug>(&self, ask: impl Fn(&Workspace) -> T) -> T {
        let [leaping, stepping] = self.both(ask);
        assert_eq!(leaping, stepping);
        leaping
    }

    /// A run from the initial state, with waits of random lengths.
    fn random_run(&self, rng: &mut Rng) -> Vec<String> {
        let mut entries = Vec::new();
        for _ in 0..rng.usize(..6) {
            let state = source_of(&self.explicit, &entries.join(" "));
            let ticks = self.explicit.wait(state, Some(rng.usize(..25)), None).unwrap().ticks;
            entries.push(format!("tick×{ticks}"));
            let state = source_of(&self.explicit, &entries.join(" "));
            entries.extend(
                rng.choice(self.explicit.row(SUPERVISOR, state).unwrap().enabled).map(|step| step.event),
            );
        }
        entries
    }

    fn compare_timing(&self, events: &[String], wanted: &str) {
        self.assert_same(|workspace| {
            let mut request = RunRequest::default();
            request.events = events.to_vec();
            request.wanted = Some(wanted.into());
            let timing = workspace.timing(&request).unwrap();
            let states = Vec::from_iter(timing.states.into_iter().map(|state| state.condition));
            (timing.waits, timing.totals, timing.lanes, states)
        });
    }

    fn compare_traces(&self, entries: &[String], event: &str, seen: &mut Seen) {
        let trace = entries.join(" ");
        self.assert_same(|workspace| workspace.explain(source_of(workspace, &trace), event).unwrap().trace);
        for ticks in [None, Some(7), Some(1_000_000_000)] {
            self.assert_same(|workspace| workspace.wait(source_of(workspace, &trace), ticks, None).unwrap());
        }

        let events = Vec::from_iter(entries.iter().filter(|entry| !entry.starts_with("tick")).cloned());
        let mended = self.assert_same(|workspace| workspace.with_ticks(&events.join(" ")).unwrap());
        seen.mended += usize::from(mended.is_some_and(|trace| trace.contains('*')));
    }

    fn compare_slices(&self, traces: [&str; 2], whole: bool, seen: &mut Seen) {
        let arrows = self.assert_same(|workspace| {
            let mut request = SliceRequest::default();
            request.states = traces.iter().map(|trace| source_of(workspace, trace)).collect();
            request.whole = whole;
            request.depth = 2;
            request.most = 20;
            request.fold = 3;
            let arrows = workspace.slice(&request).unwrap().arrows.into_iter();
            Vec::from_iter(arrows.map(|arrow| {
                (condition(workspace, arrow.from), arrow.event, arrow.times, condition(workspace, arrow.to))
            }))
        });
        seen.arrows += usize::from(arrows.iter().any(|(_, _, times, _)| *times > 3));
    }

    fn compare_plays(&self, question: &Question, seen: &mut Seen) {
        let witness = self.assert_same(|workspace| {
            let witness = workspace.guarantee(question).unwrap().witness?;
            let way_on = witness.reason.rsplit("the way on").next().unwrap().to_owned();
            Some((told(workspace, &witness.run), witness.loop_start, has_wait(&witness.run), way_on))
        });
        seen.witnesses += usize::from(witness.is_some_and(|(_, _, has_wait, _)| has_wait));

        let [ours, theirs] = self.both(|workspace| workspace.guarantee(question).unwrap());
        let Some(run) = ours.worst_run else { return };
        assert_eq!(Some(run.ticks), theirs.worst_ticks);
        seen.worst_runs += usize::from(has_wait(&run));

        // The engines break ties in their own ways, so the run is held against single steps on zones.
        let mut state = ours.source.unwrap();
        for step in &run.steps {
            for _ in 0..step.times {
                let (event, target) = self.slowest_outcome(question, state);
                assert_eq!(event, step.event);
                state = target;
            }
            assert_eq!(state, step.to);
        }
        assert_eq!(self.zones.decision(question, state).unwrap().action, Action::Arrived);
        self.check_ruled_wait(question, ours.source.unwrap(), seen);
    }

    fn slowest_outcome(&self, question: &Question, state: usize) -> (String, usize) {
        let outcomes = self.zones.decision(question, state).unwrap().outcomes;
        let mut arrows = self.zones.row(SUPERVISOR, state).unwrap().enabled;
        arrows.retain(|arrow| outcomes.contains(&arrow.event));
        let slowest = arrows.into_iter().max_by_key(|arrow| {
            let left = self.zones.decision(question, arrow.to).unwrap().worst_ticks.unwrap();
            left + usize::from(arrow.event == "tick")
        });
        slowest.map(|arrow| (arrow.event, arrow.to)).unwrap()
    }

    fn check_ruled_wait(&self, question: &Question, mut state: usize, seen: &mut Seen) {
        let waited = self.zones.wait(state, Some(1000), Some(question)).unwrap();
        let first = self.zones.decision(question, state).unwrap();
        let mut ticks = 0;
        loop {
            let decision = self.zones.decision(question, state).unwrap();
            if decision.reason != first.reason || !decision.outcomes.contains(&"tick".into()) {
                break;
            }
            state = self.zones.row(SUPERVISOR, state).unwrap().enabled[0].to;
            ticks += 1;
        }
        assert_eq!(waited.ticks, ticks);
        seen.ruled += usize::from(ticks > 3);
    }

    fn compare_paths(&self, question: &Question, objective: Objective, seen: &mut Seen) {
        let [ours, theirs] = self.both(|workspace| {
            let solution = workspace.solve(question, &ranking(objective, MOST_PATHS, SUPERVISOR)).unwrap();
            assert!(!solution.cut_short);
            solution.paths
        });
        let cost = |path: &Run| (path.ticks, path.steps.iter().map(|step| step.times).sum::<usize>());
        assert_eq!(Vec::from_iter(ours.iter().map(cost)), Vec::from_iter(theirs.iter().map(cost)));
        assert_eq!(BTreeSet::from_iter(ours.iter().map(|path| &path.events)).len(), ours.len());

        // Of the paths that cost as much as the last, the engines may give different ones.
        let tied = ours.get(MOST_PATHS - 1).map(cost);
        let untied = |workspace, paths: &[Run]| {
            let paths = paths.iter().filter(|path| Some(cost(path)) != tied);
            BTreeSet::from_iter(paths.map(|path| told(workspace, path)))
        };
        assert_eq!(untied(&self.zones, &ours), untied(&self.explicit, &theirs));
        seen.later_paths += usize::from(ours.iter().skip(1).any(has_wait));
    }
}

fn compare(text: &str, rng: &mut Rng, seen: &mut Seen) {
    let explicit = folded(text, EngineChoice::Explicit, limits(4_000, 1 << 30));
    if !explicit.size(SUPERVISOR).is_ok_and(|size| size.states > 5) {
        return;
    }
    let pair = Pair { explicit, zones: folded(text, EngineChoice::Zones, Limits::default()) };
    let events = pair.explicit.outline().events;
    for forcing in FORCINGS {
        let entries = pair.random_run(rng);
        let trace = entries.join(" ");
        let other = pair.random_run(rng).join(" ");
        let event = &events[rng.usize(..events.len())].name;
        pair.compare_timing(&entries, event);
        pair.compare_traces(&entries, event, seen);
        pair.compare_slices([&trace, &other], rng.bool(), seen);

        let mut question = question(&trace, event, forcing);
        if rng.bool() {
            question.reach = Some(condition(&pair.explicit, source_of(&pair.explicit, &other)));
        }
        pair.compare_plays(&question, seen);
        pair.compare_paths(&question, if rng.bool() { Objective::Ticks } else { Objective::Events }, seen);
    }
}

/// Whether there are any bounds. Some models also lose their uncertainty, so that they have many forcible paths.
fn stretch(events: &mut [Event], rng: &mut Rng) -> bool {
    if rng.bool() {
        for event in events.iter_mut().skip(1) {
            match &mut event.bounds {
                Some((lower, Some(upper))) => *lower = *upper,
                _ => event.prohibitible = true,
            }
        }
    }
    for (lower, upper) in events.iter_mut().filter_map(|event| event.bounds.as_mut()) {
        let slack = upper.map(|upper| (upper - *lower) * rng.u32(3..9));
        *lower *= rng.u32(4..12);
        *upper = slack.map(|slack| *lower + slack);
    }
    events.iter().any(|event| event.bounds.is_some())
}

fn assert_enough(seen: &Seen, least: usize) {
    let Seen { worst_runs, witnesses, later_paths, arrows, mended, ruled } = *seen;
    assert!(
        [worst_runs, witnesses, later_paths, arrows, mended, ruled].iter().all(|&count| count >= least),
        "{seen:?}"
    );
}

#[test]
fn leaps_change_no_answer_on_plain_models() {
    let mut seen = Seen::default();
    each_model(600, |model, rng| {
        let mut model = model.clone();
        model.blocks.retain(|block| !block.alphabet.contains(&0));
        if !model.blocks.is_empty() && stretch(&mut model.events, rng) {
            compare(&model.text(), rng, &mut seen);
        }
    });
    assert_enough(&seen, 10);
}

#[test]
fn leaps_change_no_answer_on_models_with_variables_and_deadlines() {
    let mut seen = Seen::default();
    each_extended_model(500, |model, rng| {
        let mut model = model.clone();
        for requirement in &mut model.requirements {
            if let Requirement::Within { ticks, .. } = requirement {
                *ticks *= rng.i64(4..40);
            }
        }
        let hears_tick = model.blocks.iter().flat_map(|block| &block.lines).any(|line| line.event == 0);
        if !hears_tick && stretch(&mut model.events, rng) {
            compare(&model.text(), rng, &mut seen);
        }
    });
    assert_enough(&seen, 3);
}

/// An oven whose job may be cancelled, and a lamp that may be switched at any time.
const LONG: &str = "event start, cancel, switch, on, off [0, inf] prohibitible forcible
    event done [900000000, 1000000000]
    event cooled [500000000, 500000000]
    plant Oven {
      initial idle
      marked idle
      idle -> hot : start
      hot -> idle : cancel
      hot -> cooling : done
      cooling -> cold : cooled
      cold -> idle : switch
    }
    plant Lamp {
      initial dark
      marked *
      dark -> lit : on
      lit -> dark : off
    }
    require switch within 600000000 after done";

fn long(text: &str) -> Workspace {
    folded(text, EngineChoice::Zones, limits(100_000, 64 << 20))
}

#[test]
fn a_run_of_a_billion_ticks_costs_what_its_events_do() {
    let workspace = long(LONG);
    let run = workspace.guarantee(&question("", "switch", FORCINGS[0])).unwrap().worst_run.unwrap();
    assert_eq!(run.events, ["start", "tick×900000000", "tick×100000000", "done", "tick×500000000", "cooled"]);

    let mut request = RunRequest::default();
    request.events = run.events;
    let timing = workspace.timing(&request).unwrap();
    let causes = timing.waits.iter().flat_map(|wait| &wait.causes);
    assert_eq!(Vec::from_iter(causes.map(|cause| cause.ticks)), [900_000_000, 100_000_000, 500_000_000]);
    let deadline = timing.lanes[2].stays.iter().map(|stay| (&*stay.state, stay.to_tick));
    assert_eq!(Vec::from_iter(deadline), [("off", 1_000_000_000), ("0..500000000", 1_500_000_000)]);

    let hot = source_of(&workspace, "start tick×5");
    let wait = |ticks| workspace.wait(hot, ticks, None).map(|waited| (waited.ticks, waited.end)).unwrap();
    assert_eq!(wait(None), (899_999_995, None));
    assert_eq!(wait(Some(2_000_000_000)), (999_999_995, Some(WaitEnd::Blocked)));

    let late = source_of(&workspace, "start tick×950000000 done tick×7");
    assert_eq!(
        workspace.explain(late, "switch").unwrap().trace,
        ["start", "tick×900000000", "done", "tick×7"]
    );
}

#[test]
fn the_paths_along_a_wait_of_a_billion_ticks_are_ranked() {
    let costs = |text: &str| {
        let asked = question("start", "switch", FORCINGS[0]);
        let solution = long(text).solve(&asked, &ranking(Objective::Ticks, 5, SUPERVISOR)).unwrap();
        assert!(!solution.cut_short);
        let events = |path: &Run| path.steps.iter().filter(|step| step.event != "tick").count();
        Vec::from_iter(solution.paths.iter().map(|path| (path.ticks - 1_500_000_000, events(path))))
    };
    let certain = LONG.replace("900000000", "1000000000");
    assert_eq!(costs(&certain), [(0, 2), (0, 3), (0, 3), (0, 3), (0, 3)]);

    // Without the lamp each detour comes back to the source, so there is none.
    assert_eq!(costs(&certain.replace("dark -> lit : on", "lit -> lit : on")), [(0, 2)]);
}

#[test]
fn the_search_ends_where_each_tick_of_a_wait_has_a_detour_that_leads_nowhere() {
    let text = "event peek, switch [0, inf] prohibitible forcible
        event back [0, 0]
        event done [1000000000, 1000000000]
        plant P {\ninitial a\nmarked *\na -> b : done\nb -> b : switch\n}
        plant Q {\ninitial x\nmarked x\nx -> y : peek\ny -> x : back\n}";
    let asked = question("", "switch", FORCINGS[0]);
    let solution = long(text).solve(&asked, &ranking(Objective::Ticks, 2, SUPERVISOR)).unwrap();
    assert!(solution.cut_short);
    assert_eq!(Vec::from_iter(solution.paths.iter().map(|path| path.ticks)), [1_000_000_000]);
}

#[test]
fn a_cause_may_be_a_billion_ticks_away() {
    let text = "event start [0, inf] prohibitible
        event done [900000000, 1000000000]
        plant P {\ninitial a\nmarked a\na -> b : start\nb -> a : done\n}
        require done within 950000000 after start";
    let causes = long(text).explain(0, "start").unwrap().causes;
    let events = Vec::from_iter(causes.iter().map(|cause| cause.events.join(" ")));
    assert_eq!(events, ["start", "tick×950000000", "tick"]);
}

#[test]
fn a_losing_play_may_loop_through_a_billion_ticks() {
    let text = "event lap [1000000000, 1000000000]
        event stop [0, inf]
        event end [0, inf] prohibitible forcible
        plant P {\ninitial a\nmarked *\na -> a : lap\na -> b : stop\nb -> b : end\n}";
    let witness = long(text).guarantee(&question("tick×400", "end", FORCINGS[0])).unwrap().witness.unwrap();
    assert_eq!(witness.run.events, ["tick×999999600", "lap", "tick×400"]);
    assert_eq!(witness.loop_start, Some(0));
}

#[test]
fn a_trace_gets_the_billion_ticks_that_it_lacks() {
    let text = "event go [0, inf] prohibitible
        event slow [1000000000, 1000000000]
        event quick [10, 20]
        plant A {\ninitial a\nmarked *\na -> b : slow\n}
        plant B {\ninitial a\nmarked *\na -> b : go\nb -> c : quick\n}";
    let mended = long(text).with_ticks("go slow quick").unwrap();
    assert_eq!(mended.as_deref(), Some("tick*999999980 go tick*20 slow quick"));
    assert_eq!(long(text).with_ticks("go tick*21 quick").unwrap(), None);
}

#[test]
fn a_run_that_is_too_long_to_spell_out_is_folded() {
    let workspace = open_on(LONG, EngineChoice::Zones);
    let run = workspace.guarantee(&question("", "switch", FORCINGS[0])).unwrap().worst_run.unwrap();
    assert_eq!(run.ticks, 1_500_000_000);
    assert_eq!(run.events[run.events.len() - 3..], ["done", "tick×500000000", "cooled"]);
    assert_eq!(run.events.len(), run.steps.len());
}

#[test]
fn a_typed_wait_skips_the_turns_of_a_cycle_of_ticks() {
    let text = "event e\nplant P {\ninitial s\nmarked *\ns -> a : tick\na -> b : tick\nb -> c : tick\nc -> a : tick\n}";
    let workspace = open(text);
    assert_eq!(condition(&workspace, source_of(&workspace, "tick×1000000001")), "P is b");
}
