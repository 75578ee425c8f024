//! The computed table: the results of recent operations. It is direct-mapped, so a new entry replaces an old one.

use super::apply::Operation;
use super::store::{EMPTY, Id};
use crate::budget::{Budget, Room};
use crate::error::Result;

/// The nodes of all relations are numbered below this, which keeps the kinds of [`Tag`] apart.
pub(super) const MOST_RELATION_NODES: u32 = 1 << 30;

/// Which operation an entry is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Tag(u32);

impl Tag {
    pub const AND: Tag = Tag::apply(Operation::And);
    pub const OR: Tag = Tag::apply(Operation::Or);
    pub const MINUS: Tag = Tag::apply(Operation::Minus);
    pub const SEPARATE: Tag = Tag(u32::MAX - 8);
    pub const MEETING: Tag = Tag(u32::MAX - 9);

    #[inline(always)]
    pub const fn apply(operation: Operation) -> Tag {
        Tag(u32::MAX - operation as u32)
    }

    /// Takes the number of a node of a relation.
    #[inline(always)]
    pub fn image(number: u32) -> Tag {
        Tag(number)
    }

    /// Takes the number of a node of a relation.
    #[inline(always)]
    pub fn closure(number: u32) -> Tag {
        Tag(number | 1 << 31)
    }

    /// Of an image: the number of its node of a relation.
    pub fn number(self) -> u32 {
        self.0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    /// Never `EMPTY`, which marks a free entry. No operation needs to recurse for that operand.
    pub left: Id,
    pub right: Id,
    pub tag: Tag,
}

#[derive(Clone, Copy)]
struct Entry {
    key: Key,
    result: Id,
}

const FREE: Entry = Entry { key: Key { left: EMPTY, right: EMPTY, tag: Tag(0) }, result: EMPTY };

pub(super) struct Cache {
    /// Their number is a power of two.
    entries: Vec<Entry>,
}

impl Cache {
    pub fn new(size: usize) -> Self {
        Cache { entries: vec![FREE; size] }
    }

    pub fn size(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    fn place(&self, key: Key) -> usize {
        let operands = u64::from(key.left) << 32 | u64::from(key.right);
        let mixed = operands.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mixed = (mixed ^ mixed >> 32 ^ u64::from(key.tag.0)).wrapping_mul(0xd6e8_feb8_6659_fd93);
        (mixed >> 32) as usize & (self.entries.len() - 1)
    }

    #[inline(always)]
    pub fn get(&self, key: Key) -> Option<Id> {
        let Entry { key: known, result } = self.entries[self.place(key)];
        // `&` in place of `&&` leaves one jump for the processor to guess, and not three.
        let is_hit = (known.left == key.left) & (known.right == key.right) & (known.tag == key.tag);
        is_hit.then_some(result)
    }

    #[inline(always)]
    pub fn insert(&mut self, key: Key, result: Id) {
        let place = self.place(key);
        self.entries[place] = Entry { key, result };
    }

    pub fn grow(&mut self, size: usize, budget: &Budget) -> Result<()> {
        let larger = budget.filled(size, FREE)?;
        for entry in std::mem::replace(&mut self.entries, larger) {
            self.insert(entry.key, entry.result);
        }
        Ok(())
    }

    /// Follows a collection. `new_id` gives where a node went, and `None` for one that was garbage. An entry is kept if
    /// all three of its nodes were, and there is memory to move it.
    pub fn relocate(&mut self, new_id: impl Fn(Id) -> Option<Id>, mut room: Room) {
        // A new key has a new place, whose entry may not have been read yet. So all are taken out first.
        let mut kept = Vec::new();
        for entry in &mut self.entries {
            let Entry { key, result } = std::mem::replace(entry, FREE);
            if key.left == EMPTY {
                continue;
            }
            if let [Some(left), Some(right), Some(result)] = [key.left, key.right, result].map(&new_id)
                && room.reserve(&mut kept, 1).is_ok()
            {
                kept.push(Entry { key: Key { left, right, tag: key.tag }, result });
            }
        }

        for entry in kept {
            self.insert(entry.key, entry.result);
        }
    }
}
