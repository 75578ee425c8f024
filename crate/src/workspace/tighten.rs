//! Meeting a deadline by tighter upper bounds.

use super::Workspace;
use crate::analysis::tighten::{Findings, NO_GUARANTEE, Worst, tighten};
use crate::engine::Stage;
use crate::error::{Error, Result};
use crate::model::{Bounds, EventId, Question};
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
        /// The event.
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
        let (varied, question) = (self.varied(&deadline.vary)?, self.without_numbers(question)?);
        let ranges: Vec<_> = varied
            .iter()
            .map(|&event| self.model().bounds(event))
            .map(|bounds| bounds.lower..=bounds.horizon())
            .collect();
        let mut measure = |uppers: &[u32]| {
            if uppers.iter().eq(ranges.iter().map(|range| range.end())) {
                return self.worst_case(&question);
            }
            let mut model = self.model().clone();
            for (&event, &upper) in varied.iter().zip(uppers) {
                model.events[event].bounds = Some(Bounds { upper: Some(upper), ..model.bounds(event) });
            }
            match Workspace::of(model, self.settings.clone(), self.budget.clone()).worst_case(&question) {
                // The question's source or target does not exist under these bounds.
                Err(Error::Input(_)) => Ok(NO_GUARANTEE),
                other => other,
            }
        };
        let within = deadline.within.min(NO_GUARANTEE - 1);
        let mut report = |findings: &Findings| on_finding(self.tightening(&varied, within, findings));
        Ok(self.tightening(&varied, within, &tighten(&ranges, within, &mut measure, &mut report)?))
    }

    fn worst_case(&self, question: &Question) -> Result<Worst> {
        let Some(placed) = self.place_by(question, Stage::Supervisor, false, Self::find_worst)? else {
            return Ok(NO_GUARANTEE);
        };
        Ok(placed
            .engine
            .game(&placed.aim)?
            .promise(placed.source)?
            .map_or(NO_GUARANTEE, |promise| promise.ticks))
    }

    fn varied(&self, names: &[String]) -> Result<Vec<EventId>> {
        let (model, named) =
            (self.model(), names.iter().map(|name| self.event(name)).collect::<Result<Vec<_>>>()?);
        let has_upper = |event: &EventId| model.bounds(*event).upper.is_some();
        if let Some(&event) = named.iter().find(|event| !has_upper(event)) {
            return Err(Error::Input(format!("`{}` has no upper bound to lower", model.name(event))));
        }
        Ok(model
            .event_ids()
            .filter(|event| has_upper(event) && (named.is_empty() || named.contains(event)))
            .collect())
    }

    /// Under other bounds a number means another state, so those are replaced by what the states are.
    fn without_numbers(&self, question: &Question) -> Result<Question> {
        self.place(question, Stage::Supervisor).map(drop)?;
        let condition = |id: Option<usize>| {
            id.map(|id| Ok::<_, Error>(self.state(Stage::Supervisor, id)?.condition)).transpose()
        };
        let (source, target) = (condition(question.from)?, condition(question.to)?);
        let (condition, reach) = (source.or(question.condition.clone()), target.or(question.reach.clone()));
        Ok(Question { from: None, to: None, condition, reach, ..question.clone() })
    }

    fn tightening(&self, varied: &[EventId], within: Worst, findings: &Findings) -> Tightening {
        let (model, ticks) = (self.model(), |worst: Worst| (worst != NO_GUARANTEE).then_some(worst as usize));
        let change = |(&event, &upper): (&EventId, &u32)| {
            let bounds = model.bounds(event);
            BoundChange { event: model.name(event), lower: bounds.lower, upper, was: bounds.horizon() }
        };
        let effects = varied.iter().zip(&findings.effects);
        let (worst_ticks, achieved) = (ticks(findings.as_it_stands), ticks(findings.achieved));
        Tightening {
            worst_ticks,
            met: findings.achieved <= within,
            achieved,
            changes: varied
                .iter()
                .zip(&findings.uppers)
                .map(change)
                .filter(|each| each.upper != each.was)
                .collect(),
            effects: effects
                .map(|(&event, &worst)| Effect { event: model.name(event), worst_ticks: ticks(worst) })
                .collect(),
            syntheses: findings.trials,
            summary: runs::tightening(model, within as usize, worst_ticks, achieved),
        }
    }
}
