//! Results that a page asks about again and again, kept until another of their kind is wanted.

use super::Stage;
use super::question::Aim;
use crate::analysis::field::Field;
use crate::analysis::game::Game;
use crate::error::Result;
use crate::explicit::graph::{Graph, StateNumber};
use crate::explicit::localize::Localized;
use crate::explicit::synthesis::explain::Removals;
use crate::model::Forcing;
use fixedbitset::FixedBitSet;
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Memos {
    pub targets: Memo<Aim, FixedBitSet>,
    pub field: Memo<(Aim, Forcing, StateNumber), Field>,
    pub game: Memo<(Aim, Forcing), Game>,
    pub backward: Memo<(Aim, Forcing), Graph>,
    pub localized: Memo<(), Localized>,
    pub removals: Memo<(), Removals>,
    pub matches: Memo<(Stage, String, bool), Vec<u32>>,
}

pub(super) struct Memo<K, V>(RefCell<Option<(K, Rc<V>)>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(RefCell::new(None))
    }
}

impl<K: PartialEq, V> Memo<K, V> {
    pub fn get(&self, key: K, compute: impl FnOnce() -> Result<V>) -> Result<Rc<V>> {
        // A stale value is dropped before its successor is computed, so that the two never add up.
        let kept = self.0.take().filter(|(known, _)| *known == key);
        let value = match kept {
            Some((_, value)) => value,
            None => Rc::new(compute()?),
        };
        self.0.replace(Some((key, value.clone())));
        Ok(value)
    }
}
