//! Explanations: the chain of causes behind an empty supervisor, a disabled event or a preempted tick.

use super::Workspace;
use super::run::UNFOLDED_STEPS;
use crate::analysis::chain::{Chain, Link, Why};
use crate::analysis::run::bytes_of_names;
use crate::analysis::{trace, why};
use crate::engine::{FoldedWord, Handle, Space, Stage};
use crate::error::Result;
use crate::wording::causes;

const MOST_CAUSES: usize = 40;

data! {
    /// Why the supervisor is empty, or an event cannot occur.
    #[derive(Default)]
    pub struct Explanation {
        /// The answer in a sentence or two.
        pub summary: String,
        /// A shortest trace from the initial state to the state in question. A very long one has its waits folded, as
        /// `tick×120`: see [`Run::events`](crate::Run) and [`Settings::folded`](crate::Settings).
        pub trace: Vec<String>,
        /// Each is about where the events of those before it lead. The last is the root.
        pub causes: Vec<Cause>,
        /// The specs that the root cause names.
        pub specs: Vec<String>,
        /// For an empty supervisor: the specs without any one of which it is not empty.
        pub droppable: Vec<String>,
        /// The specs for which that was too large a search.
        pub undecided: Vec<String>,
    }

    /// One link of an explanation.
    pub struct Cause {
        /// What sort of cause it is.
        pub kind: CauseKind,
        /// The locations of the state that this is about.
        pub state: String,
        /// The cause in words.
        pub text: String,
        /// What leads on from here or, at the root, what a spec refuses. It is folded as a trace is.
        pub events: Vec<String>,
    }

    /// What sort of cause one link of an explanation is.
    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum CauseKind {
        /// The event in question would lead on.
        Leads,
        /// The plant can go on by events that the supervisor cannot stop.
        Unstoppable,
        /// A spec refuses `tick`, so an event must be forced.
        MustForce,
        /// No marked state can be reached.
        Blocking,
        /// A spec is broken.
        Spec,
        /// The middle of a very long chain.
        Skipped,
    }
}

impl Workspace {
    /// Why the supervisor is empty, or `None` if it is not.
    pub fn explain_empty(&self) -> Result<Option<Explanation>> {
        self.ask(Stage::Supervisor, || self.find_why_empty())
    }

    fn find_why_empty(&self) -> Result<Option<Explanation>> {
        let supervisor = self.engine(Stage::Supervisor)?;
        if !supervisor.is_empty() {
            return Ok(None);
        }

        let removals = supervisor.removals()?;
        let mut chain = Chain::new(&*removals, &self.budget);
        chain.removed(Handle::INITIAL)?;
        let specs = chain.specs();
        let trials = why::drop_each_spec(&*supervisor, &specs, &self.budget)?;

        let mut summary = causes::empty(self.model(), &chain.links, &specs, &trials);
        if let Some(found) = why::missing_tick(self.model(), &chain.links) {
            summary += &causes::missing_tick(self.model(), &found);
        }
        Ok(Some(Explanation {
            summary,
            trace: Vec::new(),
            causes: self.causes(removals.space(), &chain.links)?,
            specs: self.block_names(&specs),
            droppable: self.block_names(&trials.droppable),
            undecided: self.block_names(&trials.undecided),
        }))
    }

    /// Why an event, or `tick`, cannot occur in a state of the supervisor. There are causes only if the
    /// supervisor is what stops it.
    pub fn explain(&self, state: usize, event: &str) -> Result<Explanation> {
        self.ask(Stage::Supervisor, || self.find_why_not(state, event))
    }

    fn find_why_not(&self, state: usize, event: &str) -> Result<Explanation> {
        let supervisor = self.engine(Stage::Supervisor)?;
        let event = self.event(event)?;
        let state = self.existing(&*supervisor, Stage::Supervisor, state)?;
        let word = supervisor.trace_to(state)?;
        // A caller also spells the trace out, word by word.
        let _held = self.budget.hold_each(2, self.bytes_of_entries(&word))?;
        let trace = self.entries(&word);
        if let Some(hindrance) = why::hindrance(&*supervisor, state, event)? {
            let summary = causes::hindered(&*supervisor, state, event, &hindrance);
            return Ok(Explanation { summary, trace, ..Explanation::default() });
        }

        let removals = supervisor.removals()?;
        let mut chain = Chain::new(&*removals, &self.budget);
        chain.stopped(trace::end_of(removals.space(), &word, &self.budget)?, event)?;
        let specs = chain.specs();
        Ok(Explanation {
            summary: causes::stopped(&*supervisor, state, event, &chain.links, &specs),
            trace,
            causes: self.causes(removals.space(), &chain.links)?,
            specs: self.block_names(&specs),
            ..Explanation::default()
        })
    }

    fn is_spelt_out(&self, word: &FoldedWord) -> bool {
        word.steps() <= if self.settings.folded { UNFOLDED_STEPS } else { self.most_spelt() }
    }

    fn entries(&self, word: &FoldedWord) -> Vec<String> {
        if self.is_spelt_out(word) {
            return self.model().names(word.events());
        }
        word.iter().map(|&(event, times)| self.entry(event, times)).collect()
    }

    fn bytes_of_entries(&self, word: &FoldedWord) -> usize {
        let is_spelt_out = self.is_spelt_out(word);
        let mut bytes: usize = 0;
        for (event, times) in word.iter() {
            let entries = if is_spelt_out { *times } else { 1 };
            bytes = bytes.saturating_add(bytes_of_names(self.model(), [event]).saturating_mul(entries));
        }
        bytes
    }

    fn block_names(&self, blocks: &[usize]) -> Vec<String> {
        blocks.iter().map(|&block| self.model().blocks[block].name.clone()).collect()
    }

    /// The middle of a very long chain is told as one cause.
    fn causes(&self, space: &dyn Space, links: &[Link]) -> Result<Vec<Cause>> {
        let bytes = links.iter().map(|link| self.bytes_of_entries(&events_of(&link.why)) as u64);
        let _held = self.budget.hold(bytes.sum())?;
        let cause = |link: &Link| Cause {
            kind: kind_of(&link.why),
            state: causes::label(space, link.state),
            text: causes::link(space, link),
            events: self.entries(&events_of(&link.why)),
        };
        if links.len() <= MOST_CAUSES {
            return Ok(links.iter().map(cause).collect());
        }

        let (first, rest) = links.split_at(MOST_CAUSES / 2);
        let (middle, last) = rest.split_at(rest.len() + 1 - MOST_CAUSES / 2);
        let mut told: Vec<Cause> = first.iter().map(cause).collect();
        told.push(Cause {
            kind: CauseKind::Skipped,
            state: causes::label(space, middle[0].state),
            text: causes::skipped(middle.len()),
            events: middle.iter().flat_map(|link| self.entries(&events_of(&link.why))).collect(),
        });
        told.extend(last.iter().map(cause));
        Ok(told)
    }
}

fn kind_of(why: &Why) -> CauseKind {
    match why {
        Why::Leads(_) => CauseKind::Leads,
        Why::Forbidden(..) | Why::Breaks(..) | Why::Violates(_) => CauseKind::Spec,
        Why::Unstoppable(_) => CauseKind::Unstoppable,
        Why::MustForce(..) => CauseKind::MustForce,
        Why::Blocking { .. } => CauseKind::Blocking,
    }
}

fn events_of(why: &Why) -> FoldedWord {
    match why {
        Why::Leads(event) | Why::Forbidden(event, _) | Why::Breaks(event, _) | Why::MustForce(event, _) => {
            FoldedWord::of(&[(*event, 1)])
        }
        Why::Unstoppable(events) | Why::Blocking { exit: events, .. } => events.clone(),
        Why::Violates(_) => FoldedWord::default(),
    }
}
