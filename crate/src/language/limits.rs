//! What keeps reading quick and its stack small, whatever the text. `docs/formats.md` states these.

/// Of operators within one another, with each `let` written out. A chain of `and`, `or` or `+` is one level.
pub(super) const MOST_DEPTH: usize = 150;
/// Of the functions that walk a formula. A level may cost two, as when it is in parentheses.
pub(super) const MOST_RECURSION: usize = 2 * MOST_DEPTH + 4;
/// Of loops, blocks and uses of templates within one another.
pub(super) const MOST_NESTING: usize = 40;
/// Loop variables, parameters and local constants that hold at one place.
pub(super) const MOST_BINDINGS: usize = 250;
/// The words and signs that all loops and templates write out.
pub(super) const MOST_EXPANDED: usize = 2_000_000;
/// How often a text is written out to find constants that are used before a loop or a template makes them.
pub(super) const MOST_PASSES: usize = 8;
/// What a turn of a loop, or a `use`, counts for beyond its body.
pub(super) const WORDS_OF_A_TURN: usize = 8;
/// A long name or description counts as one more word for each so many bytes.
pub(super) const BYTES_OF_A_WORD: usize = 32;
/// The operators and operands of one expression, with each `let` written out.
pub(super) const MOST_TERMS: usize = 1_000_000;
/// The same for all expressions of a model.
pub(super) const MOST_TERMS_IN_ALL: usize = 20_000_000;
/// The transitions that `on` lines stand for.
pub(super) const MOST_IMPLIED_TRANSITIONS: usize = 4_000_000;
/// Of a constant, and of a duration in microseconds. JavaScript holds such a number exactly.
pub(super) const MOST_CONSTANT: i64 = 1_000_000_000_000_000;
