//! The supervisor at a glance: its states in groups, with the worst case of each.

use super::guarantee::worst_ticks;
use super::memory::state_bytes;
use super::question::Source;
use super::states::value_condition;
use super::{GuaranteeCounts, State, Workspace};
use crate::engine::{Cell, Census, Engine, Game, Makeup, Selection, Stage};
use crate::error::{Error, Result};
use crate::model::{Coordinate, EventId, Model, Question, Role, Situation, Term};
use crate::text::all_of;
use std::collections::{BTreeMap, BTreeSet};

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
        let overview = self.ask(Stage::Supervisor, || self.find_overview(question, grouping))?;
        overview.ok_or_else(|| {
            Error::TooLarge(format!("that makes more than {MOST_GROUPS} groups: group by fewer components"))
        })
    }

    /// `None` if there are too many groups.
    fn find_overview(&self, question: &Question, grouping: &Grouping) -> Result<Option<Overview>> {
        let model = self.model();
        let parts = chosen_parts(model, grouping)?;
        let by = parts.iter().map(|part| part.name(model)).collect();
        let Some(placed) = self.place_targets(question)? else {
            return Ok(Some(Overview { by, ..Overview::default() }));
        };
        let among = match self.read_source(question)? {
            Source::Among(selection) => selection,
            Source::After { .. } => Selection::All,
        };
        let among = among.once_started(model);

        let engine = &*placed.engine;
        let game = engine.game(&placed.aim)?;
        let Some(partition) = engine.partition(&among, &parts, &placed.aim, MOST_GROUPS)? else {
            return Ok(None);
        };

        // The labels and conditions of a group take no more than its worst state does.
        let _held = self.budget.hold_each(partition.cells.len(), 2 * state_bytes(engine))?;
        let mut described = Vec::new();
        for (place, cell) in partition.cells.into_iter().enumerate() {
            described.push(DescribedCell::new(engine, &*game, &parts, place, cell)?);
        }
        described.sort_by(|one, other| one.values.cmp(&other.values));

        let mut group_of_cell = vec![0; described.len()];
        for (group, cell) in described.iter().enumerate() {
            group_of_cell[cell.place] = group;
        }
        let arrows = arrows(model, &partition.links, &group_of_cell);
        Ok(Some(Overview { by, groups: described.into_iter().map(|cell| cell.group).collect(), arrows }))
    }
}

/// A cell of the engine's partition, as the group that it stands for.
struct DescribedCell {
    /// Among the cells of the partition.
    place: usize,
    /// Those of the parts, by which the groups are ordered.
    values: Vec<i64>,
    group: Group,
}

impl DescribedCell {
    fn new(
        engine: &dyn Engine,
        game: &dyn Game,
        parts: &[Coordinate],
        place: usize,
        cell: Cell,
    ) -> Result<Self> {
        let Census { survey, states, winning } = cell.census;
        let model = engine.model();
        let worst = survey.loser.or(survey.slowest).expect("a group has a state");
        let situation = engine.situation(worst);
        let group = Group {
            labels: parts.iter().map(|part| part.label(model, &situation)).collect(),
            conditions: parts.iter().map(|&part| condition(model, part, &situation)).collect(),
            exact: GuaranteeCounts { winning, states },
            worst_ticks: worst_ticks(game, worst)?,
            worst_state: State::new(engine, worst)?,
            has_target: cell.has_target,
        };
        let values = parts.iter().map(|part| part.value(&situation)).collect();
        Ok(DescribedCell { place, values, group })
    }
}

/// The links come in the order of their events between any two cells, and so do the events of an arrow.
fn arrows(
    model: &Model,
    links: &BTreeSet<(usize, usize, EventId)>,
    group_of_cell: &[usize],
) -> Vec<GroupArrow> {
    let mut events_between: BTreeMap<_, Vec<String>> = BTreeMap::new();
    for &(from, to, event) in links {
        events_between.entry((group_of_cell[from], group_of_cell[to])).or_default().push(model.name(event));
    }
    let arrow = |((from_group, to_group), events)| GroupArrow { from_group, to_group, events };
    events_between.into_iter().map(arrow).collect()
}

fn condition(model: &Model, part: Coordinate, situation: &Situation) -> String {
    match part {
        Coordinate::Location(block) => model.show(&Term::Is(block, situation.locations[block]).into()),
        Coordinate::Variable(variable) => value_condition(model, variable, situation.values[variable]),
    }
}

/// The modes, which are the coarsest division, and then in the order of the model.
fn chosen_parts(model: &Model, grouping: &Grouping) -> Result<Vec<Coordinate>> {
    let mut parts: Vec<_> = Makeup::TimedPlantAndSpecs.parts(model).collect();
    if let Grouping::Parts(names) = grouping {
        check_names(model, &parts, names)?;
    }

    let role = |part: Coordinate| model.blocks[part.block(model)].role;
    parts.retain(|&part| match (grouping, part) {
        (Grouping::Parts(names), _) => names.iter().any(|name| is_named(model, part, name)),
        (_, Coordinate::Variable(_)) => false,
        (Grouping::Mode, _) => role(part) == Role::Reconfiguration,
        (Grouping::Activity, _) => role(part) != Role::Spec,
    });
    parts.sort_by_key(|&part| role(part) != Role::Reconfiguration);
    Ok(parts)
}

/// The name of a block without states stands for its variables.
fn is_named(model: &Model, part: Coordinate, name: &str) -> bool {
    let block = &model.blocks[part.block(model)];
    part.name(model) == name || (block.extras.is_stateless && block.name == name)
}

fn check_names(model: &Model, parts: &[Coordinate], names: &[String]) -> Result<()> {
    let is_known = |name: &str| parts.iter().any(|&part| is_named(model, part, name));
    let Some(unknown) = names.iter().find(|name| !is_known(name)) else { return Ok(()) };

    let mut message = format!("`{unknown}` is no block with states, and no variable");
    if (1..=MOST_LISTED_PARTS).contains(&parts.len()) {
        let known = parts.iter().map(|part| format!("`{}`", part.name(model)));
        message += &format!("; the model has {}", all_of(known));
    }
    Err(Error::Input(message))
}
