//! The result of the self-check, which each engine does in its own way.

data! {
    /// The result of the self-check. It does not check that the supervisor is the largest possible.
    pub struct Verification {
        /// It stops no uncontrollable event, stops `tick` only where it has a forcible event, and calls
        /// exactly those states preempted.
        pub controllable: bool,
        /// From each of its states a marked state can be reached.
        pub nonblocking: bool,
        /// It does only what the plant can do and every spec allows, keeps every invariant, and marks as they do.
        pub within_specs: bool,
        /// The first few faults found. Empty exactly when all three hold.
        pub faults: Vec<String>,
    }
}

const MOST_FAULTS: usize = 10;

#[derive(Clone, Copy)]
pub(crate) enum Property {
    Controllable,
    Nonblocking,
    WithinSpecs,
}

impl Verification {
    pub(crate) fn passed() -> Self {
        Verification { controllable: true, nonblocking: true, within_specs: true, faults: Vec::new() }
    }

    pub(crate) fn fail(&mut self, property: Property, state: impl std::fmt::Display, fault: &str) {
        match property {
            Property::Controllable => self.controllable = false,
            Property::Nonblocking => self.nonblocking = false,
            Property::WithinSpecs => self.within_specs = false,
        }
        if self.faults.len() < MOST_FAULTS {
            self.faults.push(format!("state {state} {fault}"));
        }
    }
}
