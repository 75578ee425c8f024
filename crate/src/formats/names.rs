//! Names that must differ from one another, and lists of names in messages.

use super::excerpt;
use crate::text::all_of;
use std::collections::HashMap;

const MOST_NAMED: usize = 8;

/// Makes names distinct by numbering the repeats.
#[derive(Default)]
pub(super) struct DistinctNames {
    /// Each name that is taken, with the last number that a repeat of it got.
    repeats: HashMap<String, usize>,
}

impl DistinctNames {
    pub fn has(&self, name: &str) -> bool {
        self.repeats.contains_key(name)
    }

    /// Takes the name, or else the first free one of `name_2`, `name_3` and so on.
    pub fn fresh(&mut self, wanted: &str) -> String {
        self.fresh_avoiding(wanted, |_| false)
    }

    /// The same, where some names are reserved although they are not taken here.
    pub fn fresh_avoiding(&mut self, wanted: &str, is_reserved: impl Fn(&str) -> bool) -> String {
        // The number only grows, and finitely many names are taken or reserved. It is kept between calls, so
        // many repeats of one name take linear time.
        let mut name = wanted.to_owned();
        while self.has(&name) || is_reserved(&name) {
            let repeats = self.repeats.entry(wanted.to_owned()).or_insert(1);
            *repeats += 1;
            name = format!("{wanted}_{repeats}");
        }
        self.repeats.insert(name.clone(), 1);
        name
    }
}

/// A few names, and how many more there are.
pub(super) fn some_of(names: &[String]) -> String {
    let mut shown: Vec<String> = names.iter().take(MOST_NAMED).map(|name| excerpt(name)).collect();
    if names.len() > MOST_NAMED {
        shown.push(format!("{} more", names.len() - MOST_NAMED));
    }
    all_of(shown)
}
