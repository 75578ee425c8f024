//! Results that a page asks about again and again, kept until another of their kind is wanted.

use crate::error::Result;
use std::cell::RefCell;
use std::rc::Rc;

pub(crate) struct Memo<K, V>(RefCell<Option<(K, Rc<V>)>>);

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
