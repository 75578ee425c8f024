//! Small pieces of text for people.

pub(crate) use crate::numbers::{counted, grouped, ticks};

fn joined(items: impl IntoIterator<Item = impl AsRef<str>>, last: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    match items.split_last() {
        Some((end, rest)) if !rest.is_empty() => format!("{} {last} {end}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// `a, b or c`
pub(crate) fn either(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    joined(items, "or")
}

/// `a, b and c`
pub(crate) fn all_of(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    joined(items, "and")
}
