//! What is known of a module while it is read, across all of its instances.

use super::scope::Scope;
use super::space::Space;
use super::values::Value;
use crate::formats::read::xml::Element;
use crate::model::Expr;
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

/// What its name stands for in an expression.
pub(super) enum Component {
    Automaton(Value),
    Variable(Value),
}

pub(super) struct Variable<'a> {
    pub name: String,
    /// For an enumeration: a named constant for each value.
    pub atoms: Vec<Expr>,
    pub element: &'a Element,
    pub scope: Scope<'a>,
}

pub(super) struct System<'a> {
    /// The module has nothing but plain automata.
    pub is_flat: bool,
    pub no_supervisors: bool,
    pub space: Space,
    /// By their full names.
    pub components: HashMap<String, Component>,
    pub variables: Vec<Variable<'a>>,
    /// The states of all automata, and the members of all enumerations.
    pub atoms: RefCell<HashSet<String>>,
    /// How many events are declared so far.
    pub declarations: usize,
    /// For each event in use, the place of its declaration.
    pub event_order: HashMap<String, usize>,
    /// How many states the group nodes have stood for so far.
    pub group_members: usize,
}

impl System<'_> {
    pub fn new(file_bytes: usize) -> Self {
        System {
            is_flat: false,
            no_supervisors: false,
            space: Space::new(file_bytes),
            components: HashMap::new(),
            variables: Vec::new(),
            atoms: RefCell::default(),
            declarations: 0,
            event_order: HashMap::new(),
            group_members: 0,
        }
    }
}
