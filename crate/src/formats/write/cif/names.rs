//! Names as CIF can spell them.

use crate::model::Model;
use std::collections::{HashMap, HashSet};

const KEYWORDS: &str = "abs acos acosh alg alphabet and any asin asinh atan atanh attr automaton bernoulli beta binomial \
    bool break case cbrt ceil const constant cont continue controllable cos cosh def del der dict disables disc dist div \
    do edge elif else empty end enum equation erlang event exp exponential false file final floor fmt for func gamma \
    geometric goto group id if import in initial input int invariant list ln location log lognormal marked max min mod \
    monitor namespace needs normal not now or plant poisson pop post pow pre print printfile random real requirement \
    return round sample scale self set sign sin sinh size sqrt string sub supervisor svgcopy svgfile svgin svgmove \
    svgout switch tan tanh tau text time to triangle true tuple type uncontrollable uniform urgent value void weibull \
    when while";

/// The names that are taken in one scope, each with the number of its repeats.
#[derive(Default)]
struct Scope(HashMap<String, usize>);

impl Scope {
    fn fresh(&mut self, wanted: &str, is_reserved: impl Fn(&str) -> bool) -> String {
        let mut stem: String =
            wanted.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        if !stem.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            stem.insert(0, 'n');
        }
        let mut name = stem.clone();
        while self.0.contains_key(&name) || is_reserved(&name) {
            let repeats = self.0.entry(stem.clone()).or_insert(1);
            *repeats += 1;
            name = format!("{stem}_{repeats}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

/// A name within an automaton would hide the same name outside it, so none is used for both.
pub(super) struct Names {
    pub events: Vec<String>,
    pub blocks: Vec<String>,
    pub states: Vec<Vec<String>>,
    pub variables: Vec<String>,
    pub lets: HashMap<String, String>,
    keywords: HashSet<&'static str>,
    outer: Scope,
    inner: HashSet<String>,
}

impl Names {
    pub fn new(model: &Model) -> Self {
        let (keywords, mut outer) = (HashSet::from_iter(KEYWORDS.split(' ')), Scope::default());
        let mut fresh = |name: &str| outer.fresh(name, |name| keywords.contains(name));
        let events = model.events.iter().map(|event| fresh(&event.name)).collect();
        let blocks = model.blocks.iter().map(|block| fresh(&block.name)).collect();
        let lets = model.definitions().into_iter().map(|(name, _)| (name.to_owned(), fresh(name))).collect();
        let (mut states, mut variables) = (Vec::<Vec<String>>::new(), Vec::new());
        for (place, block) in model.blocks.iter().enumerate() {
            let mut scope = Scope::default();
            let mut fresh =
                |name: &str| scope.fresh(name, |name| keywords.contains(name) || outer.0.contains_key(name));
            variables.extend(model.variables_of(place).map(|id| fresh(&model.variables[id].name)));
            states.push(block.states.iter().map(|state| fresh(state)).collect());
        }
        let inner = states.iter().flatten().chain(&variables).cloned().collect();
        Names { events, blocks, states, variables, lets, keywords, outer, inner }
    }

    /// For something that the model does not have.
    pub fn fresh(&mut self, wanted: &str) -> String {
        self.outer.fresh(wanted, |name| self.keywords.contains(name) || self.inner.contains(name))
    }
}
