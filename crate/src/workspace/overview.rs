//! The supervisor at a glance: its states in groups, with the worst case of each.

use super::question::Source;
use super::{GuaranteeCounts, State, Workspace};
use crate::engine::{Cell, Handle, Makeup, Selection, Stage};
use crate::error::{Error, Result};
use crate::language::print::describing;
use crate::model::{Model, Part, Question, Role, Situation, Term};
use crate::text::all_of;

/// Nobody can take in more, and the symbolic engine works on each.
const MOST_GROUPS: usize = 500;
const MOST_LISTED_PARTS: usize = 16;

data! {
    /// What the states of one group have in common.
    #[derive(Default, serde::Deserialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Grouping {
        /// The states of the `reconfiguration` blocks.
        #[default]
        Mode,
        /// The states of the `plant` and `reconfiguration` blocks.
        Activity,
        /// The states of these blocks and the values of these variables, such as `M1` and `Belt.bottles`.
        Parts(Vec<String>),
    }

    /// The supervisor's states in groups.
    #[derive(Default)]
    pub struct Overview {
        /// The names of the blocks and variables that tell the groups apart.
        pub by: Vec<String>,
        /// In the order of their values.
        pub groups: Vec<Group>,
        /// The transitions between different groups.
        pub arrows: Vec<GroupArrow>,
    }

    /// The states that agree in some blocks and variables.
    pub struct Group {
        /// One for each of those, such as `M1 idle`.
        pub labels: Vec<String>,
        /// The same as conditions, as they stand in [`State::condition`].
        pub conditions: Vec<String>,
        /// How many states it has, and how many of those have a guarantee.
        pub exact: GuaranteeCounts,
        /// The most ticks from any of them. `None` if one loses.
        pub worst_ticks: Option<usize>,
        /// One that loses, or else takes those ticks.
        pub worst_state: State,
        /// One of them is a target.
        pub has_target: bool,
    }

    /// The events that lead from some state of one group into another group.
    pub struct GroupArrow {
        /// By its place in [`Overview::groups`].
        pub from_group: usize,
        /// The same.
        pub to_group: usize,
        /// In the order of their declaration.
        pub events: Vec<String>,
    }
}

impl Workspace {
    /// Groups the states that meet the question's condition, or all if it has none, into at most 500 groups.
    pub fn overview(&self, question: &Question, grouping: &Grouping) -> Result<Overview> {
        let (model, parts) = (self.model(), chosen_parts(self.model(), grouping)?);
        let mut overview =
            Overview { by: parts.iter().map(|part| part.name(model)).collect(), ..Overview::default() };
        let placed = self.place_by(question, Stage::Supervisor, false, |_, _, _, _| Ok(Handle::INITIAL))?;
        let Some(placed) = placed else { return Ok(overview) };
        let among = match self.read_source(question)? {
            Source::Among(selection) => selection,
            Source::After(..) => Selection::All,
        };
        let (engine, game) = (&*placed.engine, placed.engine.game(&placed.aim)?);
        let partition = engine.partition(&among, &parts, &placed.aim, MOST_GROUPS)?.ok_or_else(|| {
            Error::TooLarge(format!("that makes more than {MOST_GROUPS} groups: group by fewer components"))
        })?;
        let mut groups = Vec::new();
        for (place, Cell { survey, has_target }) in partition.cells.into_iter().enumerate() {
            let worst = survey.loser.or(survey.slowest).expect("a group has a state");
            let situation = engine.situation(worst);
            let group = Group {
                labels: parts.iter().map(|part| part.label(model, &situation)).collect(),
                conditions: parts.iter().map(|&part| condition(model, part, &situation)).collect(),
                exact: GuaranteeCounts { winning: survey.winning, states: survey.states },
                worst_ticks: game.promise(worst)?.map(|promise| promise.ticks as usize),
                worst_state: State::new(engine, worst)?,
                has_target,
            };
            groups.push((parts.iter().map(|part| part.value(&situation)).collect::<Vec<_>>(), place, group));
        }
        groups.sort_by(|one, other| one.0.cmp(&other.0));
        let mut ranks = vec![0; groups.len()];
        groups.iter().enumerate().for_each(|(rank, group)| ranks[group.1] = rank);
        let mut links: Vec<_> =
            partition.links.into_iter().map(|(from, to, event)| (ranks[from], ranks[to], event)).collect();
        links.sort_unstable();
        overview.arrows.extend(links.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).map(|alike| GroupArrow {
            from_group: alike[0].0,
            to_group: alike[0].1,
            events: model.names(alike.iter().map(|link| link.2)),
        }));
        overview.groups.extend(groups.into_iter().map(|(_, _, group)| group));
        Ok(overview)
    }
}

fn condition(model: &Model, part: Part, situation: &Situation) -> String {
    let (block, value) = (&model.blocks[part.block(model)], part.value(situation));
    match part {
        Part::Location(_) => {
            describing([(&*block.name, &*block.states[value as usize])].into_iter(), [].into_iter())
        }
        Part::Variable(variable) => format!("{} = {value}", model.show(&Term::Variable(variable).into())),
    }
}

/// The modes, which are the coarsest division, and then in the order of the model.
/// The name of a block without states stands for its variables.
fn chosen_parts(model: &Model, grouping: &Grouping) -> Result<Vec<Part>> {
    let all: Vec<_> = Makeup::TimedPlantAndSpecs.parts(model).collect();
    let block = |part: Part| &model.blocks[part.block(model)];
    let is_named = |part: Part, name: &String| {
        part.name(model) == *name || block(part).extras.is_stateless && block(part).name == *name
    };
    if let Grouping::Parts(names) = grouping
        && let Some(name) = names.iter().find(|name| !all.iter().any(|&part| is_named(part, name)))
    {
        let help = match all.len() {
            1..=MOST_LISTED_PARTS => {
                format!(
                    "; the model has {}",
                    all_of(all.iter().map(|part| format!("`{}`", part.name(model))))
                )
            }
            _ => String::new(),
        };
        return Err(Error::Input(format!("`{name}` is no block with states, and no variable{help}")));
    }
    let is_chosen = |&part: &Part| match (grouping, part) {
        (Grouping::Parts(names), _) => names.iter().any(|name| is_named(part, name)),
        (_, Part::Variable(_)) => false,
        (Grouping::Mode, _) => block(part).role == Role::Reconfiguration,
        (Grouping::Activity, _) => block(part).role != Role::Spec,
    };
    let mut chosen: Vec<_> = all.iter().copied().filter(is_chosen).collect();
    chosen.sort_by_key(|&part| block(part).role != Role::Reconfiguration);
    Ok(chosen)
}
