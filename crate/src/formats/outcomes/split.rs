//! Puts one part in terms of the outcomes that all parts have together.

use super::survey::{Basis, SharedEvent, Survey};
use crate::formats::part::{Automaton, Body, Part, Text, TextSize};
use crate::formats::read::combinations::{are_numbered, spec_warning};
use crate::formats::read::draft::DraftEvent;
use crate::formats::{Reading, excerpt, fault, past_limit};
use crate::language::edit::{Replacements, replace_events};
use crate::model::{Event, EventId, Model, Role, TICK, Transition};
use std::collections::{BTreeMap, HashMap, HashSet};

/// By the outcome that a part gives one of its events: the events that stand for that. Only a fork has more than one
/// outcome under one name.
type ByOutcome = Vec<Vec<String>>;

/// By the names of a part's events.
type Copies = HashMap<String, ByOutcome>;

/// Gives warnings.
pub(super) fn split(
    part: &mut Part,
    place: usize,
    survey: &Survey,
    size: &mut TextSize,
) -> Reading<Vec<String>> {
    let copies = copies(part, place, survey, size)?;
    let mut warnings = Vec::new();
    match &mut part.body {
        Body::Text(text) => split_text(text, copies, survey, size)?,
        Body::Automaton(automaton) => {
            if automaton.role == Role::Spec && !automaton.draft.forks.is_empty() {
                warnings.push(spec_warning(&automaton.draft.name));
            }
            split_automaton(automaton, &copies, size)?;
        }
    }
    Ok(warnings)
}

fn copies(part: &Part, place: usize, survey: &Survey, size: &mut TextSize) -> Reading<Copies> {
    let mut named: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
    for event in part.events() {
        if let Some(&shared) = survey.places.get(event.name) {
            named.entry(shared).or_default().push(event.name);
        }
    }

    let mut copies = Copies::new();
    for (shared, names) in named {
        for (name, outcomes) in copies_of_event(&survey.events[shared], place, &names)? {
            for events in &outcomes {
                size.add_lines(events, 1)?;
            }
            if outcomes != [[name]] {
                copies.insert(name.to_owned(), outcomes);
            }
        }
    }
    Ok(copies)
}

/// For the part at this place, which has these of the event's outcomes. A name that is not listed stays.
fn copies_of_event<'e>(
    event: &'e SharedEvent,
    part: usize,
    names: &[&str],
) -> Reading<Vec<(&'e str, ByOutcome)>> {
    let whole = &*event.outcomes[0];
    let with = |choice, outcome| -> Vec<String> {
        event
            .combinations
            .with(choice, outcome)
            .into_iter()
            .map(|each| event.outcomes[each].clone())
            .collect()
    };
    let claims = || event.claims.iter().filter(|claim| claim.part == part);
    if claims().next().is_none() && names == [whole] && are_numbered(&event.outcomes) {
        return Ok(vec![(whole, vec![event.outcomes.clone()])]);
    }

    // A part that makes no choice of its own speaks of the first, or else of the combinations.
    let own = claims().find(|claim| claim.basis.is_own_choice());
    let claim = own.unwrap_or(&event.claims[0]);
    let choice = claim.choice.expect("these claims count as choices");
    let known: HashSet<&str> = claim.names.iter().map(String::as_str).collect();
    let is_whole_list = claims().any(|other| other.names.len() > claim.names.len());
    match (own, names.iter().find(|name| !known.contains(*name))) {
        (Some(_), Some(other)) => return Err(event.mixed(other, 0)),
        (None, other) if other.is_some() || is_whole_list => return Ok(Vec::new()),
        _ => {}
    }

    if claim.basis == Basis::Fork {
        return Ok(vec![(whole, (0..claim.count).map(|outcome| with(choice, outcome)).collect())]);
    }
    // The names that a reader gave may be none of the shared ones, and then all must change.
    let present: HashSet<&str> = names.iter().copied().collect();
    let outcomes =
        claim.names.iter().enumerate().filter(|(_, name)| own.is_some() || present.contains(name.as_str()));
    Ok(outcomes.map(|(outcome, name)| (&**name, vec![with(choice, outcome)])).collect())
}

fn split_automaton(automaton: &mut Automaton, copies: &Copies, size: &mut TextSize) -> Reading<()> {
    let draft = &mut automaton.draft;
    if !draft.events.iter().any(|event| copies.contains_key(&event.name)) {
        return Ok(());
    }

    // By old event and by outcome, the new events.
    let mut ids: Vec<Vec<Vec<EventId>>> = Vec::new();
    for old in std::mem::take(&mut draft.events) {
        let unchanged = vec![vec![old.name.clone()]];
        let mut by_outcome = Vec::new();
        for names in copies.get(&old.name).unwrap_or(&unchanged) {
            let first = draft.events.len();
            draft.events.extend(names.iter().map(|name| DraftEvent { name: name.clone(), ..old }));
            by_outcome.push((first..draft.events.len()).map(EventId::new).collect());
        }
        ids.push(by_outcome);
    }

    for step in std::mem::take(&mut draft.transitions) {
        let by_outcome = &ids[step.event];
        let outcome = draft.outcome_of(step);
        // A spec cannot refuse an outcome. So where it has fewer, its last transition takes the rest.
        let takes_rest = automaton.role == Role::Spec && outcome + 1 == draft.outcomes_at(step);
        let end = if takes_rest { by_outcome.len() } else { outcome + 1 };
        for &event in by_outcome[outcome..end].iter().flatten() {
            size.add(draft.events[event].name.len() + TextSize::OF_A_LINE)?;
            draft.transitions.push(Transition { event, ..step });
        }
    }
    Ok(())
}

fn split_text(text: &mut Text, copies: Copies, survey: &Survey, size: &mut TextSize) -> Reading<()> {
    let model = &mut text.fragment.model;
    let used = copies.into_iter().map(|(name, outcomes)| (name, outcomes.concat())).collect();
    let replacements = Replacements { declared: declarations(model, survey)?, used };
    if replacements.declared.is_empty() && replacements.used.is_empty() {
        return Ok(());
    }

    for block in &model.blocks {
        for event in block.transitions.iter().map(|step| step.event).chain(block.alphabet.iter().copied()) {
            if let Some(names) = replacements.used.get(&model.events[event].name) {
                size.add_lines(names, 1)?;
            }
        }
    }
    if let Some(replaced) = replace_events(&text.text, &replacements) {
        return text.rewrite(replaced);
    }

    // The line of a deadline takes no list of events, but its spec does.
    let is_replaced = |event: &EventId| replacements.used.contains_key(&model.events[*event].name);
    for block in &mut model.blocks {
        if block.has(TICK) && block.alphabet.iter().any(is_replaced) {
            block.extras.requirement = None;
            block.list_deadline().map_err(|error| past_limit(0, error.to_string()))?;
            size.add(block.transitions.len() * TextSize::OF_A_LINE)?;
        }
    }
    text.is_written_out = true;
    let replaced = replace_events(&model.to_string(), &replacements);
    text.rewrite(replaced.expect("a model that is written out has plain names, each in a list"))
}

/// A text declares all outcomes of an event where it has the first of them, and none anywhere else.
fn declarations(model: &Model, survey: &Survey) -> Reading<HashMap<String, Vec<String>>> {
    let mut declared = HashMap::new();
    let mut firsts: HashMap<usize, &Event> = HashMap::new();
    for outcomes in model.outcomes() {
        let event = &model.events[outcomes.first()];
        let Some(&place) = survey.places.get(&event.name) else { continue };
        let all = &survey.events[place].outcomes;
        let first = *firsts.entry(place).or_insert(event);
        if first.bounds != event.bounds {
            let [first, event] = [first, event].map(|each| excerpt(&each.name));
            let problem = "are outcomes of one event in another file, so they must have the same bounds";
            return Err(fault(0, format!("{first} and {event} {problem}")));
        }

        if first.name != event.name {
            declared.insert(event.name.clone(), Vec::new());
        } else if model.names(outcomes.events()) != *all {
            declared.insert(event.name.clone(), all.clone());
        }
    }
    Ok(declared)
}
