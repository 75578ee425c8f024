//! Numbers that cannot be mistaken for one another.

use std::ops::{Index, IndexMut};

/// A place in [`Model::events`](super::Model). It indexes any list that has an entry for each event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EventId(u32);

/// The clock is event 0 of every model, so that it sorts first.
pub(crate) const TICK: EventId = EventId(0);

impl EventId {
    #[inline(always)]
    pub const fn new(index: usize) -> Self {
        EventId(index as u32)
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The first `count` events.
    pub fn below(count: usize) -> impl DoubleEndedIterator<Item = EventId> + Clone {
        (0..count).map(EventId::new)
    }
}

macro_rules! indexed_by_event {
    ($($list:ty),*) => {$(
        impl<T> Index<EventId> for $list {
            type Output = T;

            #[inline(always)]
            fn index(&self, event: EventId) -> &T {
                &self[event.index()]
            }
        }

        impl<T> IndexMut<EventId> for $list {
            #[inline(always)]
            fn index_mut(&mut self, event: EventId) -> &mut T {
                &mut self[event.index()]
            }
        }
    )*};
}

indexed_by_event!([T], Vec<T>);
