//! Explanations and the control table, replayed on the naive model.

use crate::naive::{Configuration, Model, name, number};
use crate::random::each_model;
use crate::support::*;
use retick::{CauseKind, Explanation, RowRequest};

/// Replays a chain of causes, and checks that each link says what is so.
fn replay(model: &Model, explanation: &Explanation) {
    let walk = |state: Configuration, events: &[String]| {
        events.iter().fold(state, |state, event| model.joint_step(&state, number(event)).unwrap())
    };
    let mut state = walk(model.initial(), &explanation.trace);
    let (root, links) = explanation.causes.split_last().unwrap();
    for cause in links {
        assert!(
            cause.kind != CauseKind::Unstoppable
                || cause.events.iter().all(|event| !model.events[number(event)].prohibitible)
        );
        state = walk(state, &cause.events);
    }
    assert_eq!(
        root.state,
        state
            .locations
            .iter()
            .enumerate()
            .map(|(block, at)| format!("B{block} {at}"))
            .collect::<Vec<_>>()
            .join(" · ")
    );
    if root.kind == CauseKind::Spec {
        let event = number(&root.events[0]);
        assert!(
            model.plant_step(&state, event, true).is_some()
                && (links.is_empty() || !model.events[event].prohibitible)
        );
        let blocks = model.blocks.iter().enumerate();
        let broken = blocks.filter(|(index, block)| {
            block.is_spec
                && block.alphabet.contains(&event)
                && !block.next.contains_key(&(state.locations[*index], event))
        });
        assert_eq!(explanation.specs, broken.map(|(index, _)| format!("B{index}")).collect::<Vec<_>>());
        assert!(!explanation.specs.is_empty());
    } else {
        assert_eq!(root.kind, CauseKind::Blocking);
        let reachable = crate::naive::search(state, |state| {
            (0..model.events.len()).filter_map(|e| Some((e, model.joint_step(state, e)?))).collect()
        })
        .0;
        assert!(
            !reachable.iter().any(|state| model
                .blocks
                .iter()
                .zip(&state.locations)
                .all(|(block, &at)| block.marked[at]))
        );
    }
}

#[test]
fn every_chain_of_causes_holds_in_the_model() {
    let mut kinds = Vec::new();
    each_model(800, |model, _| {
        let (workspace, (states, graph)) = (open(&model.text()), model.supervisor());
        let mut explanations: Vec<_> = workspace.explain_empty().unwrap().into_iter().collect();
        assert_eq!(explanations.is_empty(), !states.is_empty());
        let mut request = RowRequest::default();
        (request.controlled, request.count) = (true, usize::MAX);
        let mut table = workspace.rows(&request).unwrap().rows.into_iter();
        for (id, state) in states.iter().enumerate().take(40) {
            let is_stopped = |event: &usize| {
                model.plant_step(state, *event, true).is_some() && !graph.edges[id].contains_key(event)
            };
            for event in 0..model.events.len() {
                let explanation = workspace.explain(id, &name(event)).unwrap();
                assert_eq!(graph.run(0, &explanation.trace), Some(id));
                assert_eq!(!explanation.causes.is_empty(), is_stopped(&event));
                explanations.extend(is_stopped(&event).then_some(explanation));
            }
            if (0..model.events.len()).any(|event| is_stopped(&event)) {
                let row = table.next().unwrap();
                let forced =
                    graph.edges[id].keys().filter(|&&event| is_stopped(&0) && model.events[event].forcible);
                assert_eq!(row.forced, forced.map(|event| name(*event)).collect::<Vec<_>>());
                assert_eq!(
                    (row.state.id, row.disabled),
                    (id, (1..model.events.len()).filter(is_stopped).map(name).collect())
                );
            }
        }
        explanations.iter().for_each(|explanation| replay(model, explanation));
        kinds.extend(explanations.iter().flat_map(|explanation| &explanation.causes).map(|cause| cause.kind));
    });
    for kind in
        [CauseKind::Leads, CauseKind::Unstoppable, CauseKind::MustForce, CauseKind::Blocking, CauseKind::Spec]
    {
        assert!(kinds.contains(&kind), "{kind:?} never came up");
    }
}

#[test]
fn an_impossible_deadline_is_named() {
    let explanation = open(&case("cell-deadline-6")).explain_empty().unwrap().unwrap();
    assert_eq!(explanation.specs, ["Deadline"]);
    assert_eq!(explanation.droppable, ["Part2", "Deadline"]);
}

#[test]
fn what_the_plant_cannot_do_is_not_blamed_on_the_supervisor() {
    let workspace = open(&case("two-timers"));
    let summary = |state, event| workspace.explain(state, event).unwrap().summary;
    assert_eq!(
        summary(0, "beta"),
        "The plant itself cannot do `beta` in state 0: its lower bound needs 2 ticks more."
    );
    assert_eq!(
        summary(1, "tick"),
        "The plant itself cannot do `tick` in state 1: the upper bound of `alpha` has run out."
    );
}

#[test]
fn states_are_found_by_number_and_by_meaning() {
    let workspace = open(&case("small-factory-untimed"));
    let found = |filter: &str| {
        let mut request = RowRequest::default();
        request.filter = filter.into();
        workspace
            .rows(&request)
            .map(|rows| rows.rows.iter().map(|row| row.state.id).collect::<Vec<_>>())
            .map_err(|error| error.to_string())
    };
    assert_eq!(found("11"), Ok(vec![11]));
    assert_eq!(found("12"), Ok(vec![]));
    assert_eq!(found("m1 DOWN · M2 down"), Ok(vec![11]));
    assert_eq!(found("full, m2_first"), Ok(vec![10]));
    assert_eq!(found("marked"), Ok(vec![0]));
    assert_eq!(
        found("M2 dwn"),
        Err("follow `M2` with one of its states, such as `idle`, `working` or `down`".into())
    );
}

#[test]
fn a_forced_escape_that_fails_for_another_reason_is_explained_too() {
    let workspace = open(
        "event enter [2, 2]\nevent lower [0, inf] prohibitible forcible\nevent jam
        plant Train {\ninitial near\nmarked *\nnear -> on : enter\n}
        plant Gate {\ninitial up\nmarked up, down\nup -> down : lower\ndown -> stuck : jam\n}
        spec Safe {\ninitial open\nmarked *\nopen -> closed : lower\nclosed -> closed : enter\n}",
    );
    let causes = workspace.explain_empty().unwrap().unwrap().causes;
    let text: String = causes.iter().map(|cause| &*cause.text).collect();
    assert!(text.contains("Forcing `lower` is no way out") && text.contains("Gate stuck"), "{text}");
    assert!(text.ends_with("breaks `Safe`."), "{text}");
}
