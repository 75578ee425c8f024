//! The timing breakdown against the naive timers.

use crate::naive::{name, number};
use crate::random::each_model;
use crate::support::*;
use retick::{Delay, RunRequest};

#[test]
fn each_tick_is_charged_to_what_holds_up_the_next_event() {
    let mut seen = Vec::new();
    each_model(500, |model, rng| {
        let (states, graph) = model.supervisor();
        let (mut visited, mut request) = (vec![0], RunRequest::default());
        while let Some((event, to)) = graph
            .edges
            .get(visited[visited.len() - 1])
            .and_then(|edges| rng.choice(edges))
            .filter(|_| visited.len() < 15)
        {
            request.events.push(name(*event));
            visited.push(*to);
        }
        if states.is_empty() {
            return;
        }
        let timing = open(&model.text()).timing(&request).unwrap();
        assert_eq!(timing.states.iter().map(|state| state.id).collect::<Vec<_>>(), visited);
        let ticks = (0..request.events.len()).filter(|&step| request.events[step] == "tick");
        let expected = ticks.clone().map(|step| {
            // An event that is defined, and whose timer has not run down.
            let is_counting = |event: usize| {
                model.is_bounded()
                    && states[visited[step]].timers[event] > 0
                    && model.plant_step(&states[visited[step]], event, false).is_some()
            };
            let unforced =
                if (1..model.events.len()).any(is_counting) { Delay::Behind } else { Delay::Unforced };
            let Some(next) = request.events[step..].iter().find(|event| *event != "tick") else {
                return (None, unforced);
            };
            let (state, event) = (&states[visited[step]], number(next));
            let delay = match model.plant_step(state, event, true) {
                None if model.is_bounded() => Delay::LowerBound,
                None => Delay::Plant,
                Some(_) if !graph.edges[visited[step]].contains_key(&event) => Delay::Disabled,
                Some(_) if matches!(model.events[event].bounds, Some((_, Some(_)))) => Delay::UpperBound,
                Some(_) => unforced,
            };
            (Some(next.clone()), delay)
        });
        let found = timing.waits.iter().flat_map(|wait| {
            wait.causes.iter().flat_map(|cause| vec![(wait.event.clone(), cause.delay); cause.ticks])
        });
        assert_eq!(found.clone().collect::<Vec<_>>(), expected.collect::<Vec<_>>());
        seen.extend(found.map(|(_, delay)| delay));
        for (block, lane) in timing.lanes.iter().enumerate() {
            let during: Vec<_> = lane
                .stays
                .iter()
                .flat_map(|stay| vec![stay.state.clone(); stay.to_tick - stay.from_tick])
                .collect();
            assert_eq!(
                during,
                ticks
                    .clone()
                    .map(|step| states[visited[step]].locations[block].to_string())
                    .collect::<Vec<_>>()
            );
        }
    });
    for delay in
        [Delay::LowerBound, Delay::UpperBound, Delay::Disabled, Delay::Plant, Delay::Unforced, Delay::Behind]
    {
        assert!(seen.contains(&delay), "{delay:?} never came up");
    }
}
