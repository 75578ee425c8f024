//! Meeting a deadline by tighter upper bounds.

use super::{State, Workspace};
use crate::analysis::tighten::{Findings, NO_GUARANTEE, Worst, tighten};
use crate::engine::Stage;
use crate::error::{Error, Result};
use crate::language::typed::trace_text;
use crate::model::{Bounds, EventId, Outcomes, Question};
use crate::wording::runs;

options! {
    /// A deadline, and what may be changed to meet it.
    #[derive(Default)]
    pub struct Deadline {
        /// The most ticks that the guarantee may take.
        pub within: u32,
        /// The events whose upper bounds may be lowered. With none, all that have one.
        pub vary: Vec<String>,
    }
}

data! {
    /// Bounds that meet a deadline, or come nearest to it. Every figure comes from a synthesis.
    pub struct Tightening {
        /// The guarantee as the model stands.
        pub worst_ticks: Option<usize>,
        /// Whether `achieved` is within the deadline.
        pub met: bool,
        /// It is not, and the search reached its limit before it had tried each value of each bound alone. This is
        /// serialised only where it is true.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        #[cfg_attr(feature = "typescript", tsify(optional))]
        pub cut_short: bool,
        /// The guarantee with the changes.
        pub achieved: Option<usize>,
        /// New bounds. In the final answer, none of them can be one tick looser.
        pub changes: Vec<BoundChange>,
        /// The guarantee with each bound alone at its least.
        pub effects: Vec<Effect>,
        /// How many models were synthesized.
        pub syntheses: usize,
        /// The answer in a sentence.
        pub summary: String,
    }

    /// New bounds for one event.
    pub struct BoundChange {
        /// The event. The first of the outcomes of one stands for all.
        pub event: String,
        /// As it was.
        pub lower: u32,
        /// What is proposed.
        pub upper: u32,
        /// The upper bound as the model stands.
        pub was: u32,
    }

    /// What one bound can do alone.
    pub struct Effect {
        /// The event whose upper bound is lowered to its lower bound.
        pub event: String,
        /// The guarantee then.
        pub worst_ticks: Option<usize>,
    }
}

impl Workspace {
    /// Lowers upper bounds until a question's guarantee meets a deadline. `on_finding` hears of what is known so far.
    pub fn tighten(
        &self,
        question: &Question,
        deadline: &Deadline,
        mut on_finding: impl FnMut(Tightening),
    ) -> Result<Tightening> {
        let varied = self.varied(&deadline.vary)?;
        let question = self.ask(Stage::Supervisor, || self.without_numbers(question))?;
        let bounds = varied.iter().map(|&event| self.model().bounds(event));
        let ranges: Vec<_> = bounds.map(|bounds| bounds.lower..=bounds.horizon()).collect();
        let within = deadline.within.min(NO_GUARANTEE - 1);

        let mut measure = |uppers: &[u32]| self.worst_case_with(&question, &varied, uppers);
        let mut report = |findings: &Findings| on_finding(self.tightening(&varied, within, findings));
        let findings = tighten(&ranges, within, &mut measure, &mut report)?;
        Ok(self.tightening(&varied, within, &findings))
    }

    /// The worst case when the varied events have these upper bounds.
    fn worst_case_with(&self, question: &Question, varied: &[EventId], uppers: &[u32]) -> Result<Worst> {
        let own = varied.iter().map(|&event| self.model().bounds(event).horizon());
        if own.eq(uppers.iter().copied()) {
            return self.worst_case(question);
        }

        let mut model = self.model().clone();
        for (&event, &upper) in varied.iter().zip(uppers) {
            let bounds = Some(Bounds { upper: Some(upper), ..model.bounds(event) });
            for outcome in model.outcomes_with(event).events() {
                model.events[outcome].bounds = bounds;
            }
        }
        let trial = Workspace::of(model, self.settings.clone(), self.budget.clone());
        // To lose the worst starting state is no way to meet a deadline.
        if trial.given_up_starts()? > self.given_up_starts()? {
            return Ok(NO_GUARANTEE);
        }
        match trial.worst_case(question) {
            // The question's source or target does not exist under these bounds.
            Err(Error::Input(_)) => Ok(NO_GUARANTEE),
            other => other,
        }
    }

    fn given_up_starts(&self) -> Result<usize> {
        Ok(self.starts()?.map_or(0, |starts| starts.given_up.saturated()))
    }

    fn worst_case(&self, question: &Question) -> Result<Worst> {
        self.ask(Stage::Supervisor, || {
            let Some(placed) = self.place_worst(question)? else { return Ok(NO_GUARANTEE) };
            let promise = placed.engine.game(&placed.aim)?.promise(placed.source)?;
            Ok(promise.map_or(NO_GUARANTEE, |promise| promise.ticks))
        })
    }

    /// The named events or, with no names, all that have an upper bound. They come in the order of the model, and
    /// the first of the outcomes of an event stands for all.
    fn varied(&self, names: &[String]) -> Result<Vec<EventId>> {
        let model = self.model();
        let named = names.iter().map(|name| self.event(name)).collect::<Result<Vec<_>>>()?;
        let has_upper = |event: &EventId| model.bounds(*event).upper.is_some();
        if let Some(&event) = named.iter().find(|event| !has_upper(event)) {
            return Err(Error::Input(format!("`{}` has no upper bound to lower", model.name(event))));
        }
        let is_named = |outcomes: &Outcomes| outcomes.events().any(|event| named.contains(&event));
        let chosen = model.outcomes().filter(|outcomes| named.is_empty() || is_named(outcomes));
        Ok(chosen.map(|outcomes| outcomes.first()).filter(has_upper).collect())
    }

    /// Under other bounds a number means another state, so those are replaced by what the states are.
    fn without_numbers(&self, question: &Question) -> Result<Question> {
        // A fault in the question must show here, since in a trial it would pass for a lack of guarantee.
        self.place(question, Stage::Supervisor)?;

        let mut question = question.clone();
        if let Some(source) = question.from.take() {
            let supervisor = self.engine(Stage::Supervisor)?;
            let state = self.existing(&*supervisor, Stage::Supervisor, source)?;
            if supervisor.has_started(state)? {
                question.condition = Some(State::new(&*supervisor, state)?.condition);
            } else {
                // A condition takes no state before the start.
                question.after = trace_text(self.model(), &supervisor.trace_to(state)?);
            }
        }
        if let Some(target) = question.to.take() {
            question.reach = Some(self.state(Stage::Supervisor, target)?.condition);
        }
        Ok(question)
    }

    fn tightening(&self, varied: &[EventId], within: Worst, findings: &Findings) -> Tightening {
        let model = self.model();
        let mut changes = Vec::new();
        for (&event, &upper) in varied.iter().zip(&findings.uppers) {
            let bounds = model.bounds(event);
            if upper != bounds.horizon() {
                changes.push(BoundChange {
                    event: model.name(event),
                    lower: bounds.lower,
                    upper,
                    was: bounds.horizon(),
                });
            }
        }
        let mut effects = Vec::new();
        for (&event, &worst) in varied.iter().zip(&findings.effects) {
            effects.push(Effect { event: model.name(event), worst_ticks: guaranteed(worst) });
        }

        let worst_ticks = guaranteed(findings.as_it_stands);
        let achieved = guaranteed(findings.achieved);
        let summary = if findings.is_cut_short {
            runs::undecided_tightening(model, within as usize, achieved, findings.trials)
        } else {
            runs::tightening(model, within as usize, worst_ticks, achieved)
        };
        Tightening {
            worst_ticks,
            cut_short: findings.is_cut_short,
            met: findings.achieved <= within,
            achieved,
            changes,
            effects,
            syntheses: findings.trials,
            summary,
        }
    }
}

fn guaranteed(worst: Worst) -> Option<usize> {
    (worst != NO_GUARANTEE).then_some(worst as usize)
}
