//! What names mean at one place of one instance.

use super::label::Label;
use super::library::{ModuleUse, in_module};
use super::values::Value;
use crate::formats::Fault;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// The module that was given, or one use of another.
#[derive(Default)]
pub(super) struct Instance {
    /// Such as `R[1].`, before the names of its components and its own events.
    pub prefix: String,
    /// The instances that lead here, from the outermost.
    pub path: Vec<ModuleUse>,
    pub constants: RefCell<HashMap<String, Value>>,
    pub events: RefCell<HashMap<String, Vec<Label>>>,
}

#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    pub instance: Rc<Instance>,
    /// The variable and the value of each loop around this place, from the outermost.
    pub loops: Vec<(&'a str, Value)>,
}

impl Scope<'_> {
    pub fn new(instance: Instance) -> Self {
        Scope { instance: Rc::new(instance), loops: Vec::new() }
    }

    /// The variable of a loop hides those of outer loops, and the instance's constants.
    pub fn constant(&self, name: &str) -> Option<Value> {
        match self.loops.iter().rfind(|(variable, _)| *variable == name) {
            Some((_, value)) => Some(value.clone()),
            None => self.instance.constants.borrow().get(name).cloned(),
        }
    }

    pub fn full_name(&self, name: &str) -> String {
        format!("{}{name}", self.instance.prefix)
    }

    /// Says in which instance a fault lies, for one that is found after the instance has been left.
    pub fn locate(&self, mut fault: Fault) -> Fault {
        for instance in self.instance.path.iter().rev() {
            fault = in_module(fault, &instance.module, instance.line);
        }
        fault
    }
}
