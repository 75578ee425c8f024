//! Numbers that cannot be mistaken for one another.

use std::ops::{Index, IndexMut};

/// A place in a model's events. It indexes any list that has an entry for each event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EventId(u32);

/// A place in a model's variables. It indexes any list that has an entry for each variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VariableId(u32);

/// The clock is event 0 of every model, so that it sorts first.
pub(crate) const TICK: EventId = EventId(0);

macro_rules! indexes {
    ($id:ident: $($list:ty),*) => {
        impl $id {
            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                $id(index as u32)
            }

            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }

            /// The first `count` of them.
            pub fn below(count: usize) -> impl DoubleEndedIterator<Item = $id> + Clone {
                (0..count).map($id::new)
            }
        }

        $(impl<T> Index<$id> for $list {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $id) -> &T {
                &self[id.index()]
            }
        }

        impl<T> IndexMut<$id> for $list {
            #[inline(always)]
            fn index_mut(&mut self, id: $id) -> &mut T {
                &mut self[id.index()]
            }
        })*
    };
}

indexes!(EventId: [T], Vec<T>);
indexes!(VariableId: [T], Vec<T>);
