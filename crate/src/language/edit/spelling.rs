//! Writes a name in the terms of the loop or the template that it goes into.

use super::Draft;
use crate::language::lexer::is_name_char;
use crate::language::print::before_keyword;
use crate::language::syntax::Origin;
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Spelling<'a> {
    /// How the names that are already there are written.
    known: HashMap<&'a str, &'a str>,
    /// Values and the placeholders that stand for them, the longest first.
    values: Vec<(&'a str, &'a str)>,
}

pub(super) fn is_same(one: &Origin, other: &Origin) -> bool {
    one.as_ref().map(Rc::as_ptr) == other.as_ref().map(Rc::as_ptr)
}

impl<'a> Draft<'a> {
    pub(super) fn spelling(&self, origin: &Origin) -> Spelling<'a> {
        let text = self.text;
        let mut spelling = Spelling::default();
        if origin.is_none() {
            return spelling;
        }
        for mention in self.document.mentions().iter().filter(|each| is_same(each.origin, origin)) {
            let name = &*mention.name.text;
            let span = &mention.name.span;
            if mention.is_in_formula || spelling.known.insert(name, &text[span.clone()]).is_some() {
                continue;
            }
            if let [(_, used)] = self.written.read_in(span)[..] {
                let rest = name.strip_prefix(&text[span.start..used.start]);
                let value = rest.and_then(|rest| rest.strip_suffix(&text[used.end..span.end]));
                spelling.values.extend(value.map(|value| (value, &text[used.clone()])));
            }
        }
        spelling.values.sort_by_key(|&(value, placeholder)| (usize::MAX - value.len(), value, placeholder));
        spelling.values.dedup();
        spelling
    }
}

impl Spelling<'_> {
    pub fn of(&self, name: &str) -> String {
        if let Some(written) = self.known.get(name) {
            return (*written).to_owned();
        } else if !name.chars().all(is_name_char) || name.bytes().all(|byte| byte.is_ascii_digit()) {
            return before_keyword(name).into_owned();
        } else if name.split('.').any(|part| self.values.iter().any(|(_, placeholder)| part == *placeholder))
        {
            return format!("`{name}`");
        }
        let mut dotted = format!(".{name}.");
        for (value, placeholder) in &self.values {
            dotted = dotted.replacen(&format!(".{value}."), &format!(".{placeholder}."), 1);
        }
        before_keyword(&dotted[1..dotted.len() - 1]).into_owned()
    }
}
