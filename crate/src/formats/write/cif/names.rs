//! Names as CIF can spell them.

use crate::formats::names::DistinctNames;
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

/// The nearest thing to a name that CIF's grammar allows.
fn identifier(name: &str) -> String {
    let mut spelt: String = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    if !spelt.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
        spelt.insert(0, 'n');
    }
    spelt
}

/// A name within an automaton would hide the same name outside it, so none is used for both.
pub(super) struct Names {
    pub events: Vec<String>,
    pub blocks: Vec<String>,
    pub states: Vec<Vec<String>>,
    pub variables: Vec<String>,
    pub lets: HashMap<String, String>,
    keywords: HashSet<&'static str>,
    /// The names at the top of the file.
    outer: DistinctNames,
    /// The names within any automaton.
    inner: HashSet<String>,
}

impl Names {
    pub fn new(model: &Model) -> Self {
        let keywords: HashSet<&str> = KEYWORDS.split(' ').collect();
        let mut outer = DistinctNames::default();
        let mut fresh = |name: &str| outer.fresh_avoiding(&identifier(name), |name| keywords.contains(name));
        let events = model.events.iter().map(|event| fresh(&event.name)).collect();
        let blocks = model.blocks.iter().map(|block| fresh(&block.name)).collect();
        let lets = model.definitions().into_iter().map(|(name, _)| (name.to_owned(), fresh(name))).collect();

        let is_reserved = |name: &str| keywords.contains(name) || outer.has(name);
        let mut states: Vec<Vec<String>> = Vec::new();
        let mut variables = Vec::new();
        for (place, block) in model.blocks.iter().enumerate() {
            let mut scope = DistinctNames::default();
            let mut fresh = |name: &str| scope.fresh_avoiding(&identifier(name), is_reserved);
            variables.extend(model.variables_of(place).map(|id| fresh(&model.variables[id].name)));
            states.push(block.states.iter().map(|state| fresh(state)).collect());
        }

        let inner = states.iter().flatten().chain(&variables).cloned().collect();
        Names { events, blocks, states, variables, lets, keywords, outer, inner }
    }

    /// For something that the model does not have.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let is_reserved = |name: &str| self.keywords.contains(name) || self.inner.contains(name);
        self.outer.fresh_avoiding(&identifier(wanted), is_reserved)
    }
}
