//! The names of a model that completion offers.

use super::{BLOCKS, Completion, Place};
use crate::diagnostic::Reporter;
use crate::language::lexer::Token;
use crate::language::parser;
use crate::language::print::{in_formula, quoted};
use crate::language::syntax::{BlockSyntax, Name};

fn named(label: impl Into<String>, detail: impl Into<String>) -> Completion {
    Completion { label: label.into(), is_keyword: false, detail: detail.into() }
}

impl Place<'_> {
    /// The block that the place is in, or its first copy.
    fn block(&self) -> Option<&BlockSyntax<'_>> {
        let start = self.heading(&BLOCKS)?.span.start;
        self.document.blocks.iter().find(|block| block.span.start == start)
    }

    fn written(&self, name: &Name) -> String {
        if name.is_literal() { quoted(&name.text).into() } else { self.text[name.span.clone()].into() }
    }

    /// The blocks that a name may mean. Any part of it that no block has may be a loop variable or a parameter.
    pub fn blocks<'t>(&'t self, name: &'t Token) -> impl Iterator<Item = &'t BlockSyntax<'t>> {
        let exact = self.document.block(&name.text);
        let stem = name.text.split_inclusive('.').next().filter(|stem| stem.ends_with('.'));
        let is_value = self.document.values().contains_key(&*name.text);
        let alike = self.document.blocks.iter().filter(move |block| {
            self.text[block.name.span.clone()] == name.text
                || stem.is_some_and(|stem| block.name.text.starts_with(stem))
        });
        exact.into_iter().chain(alike.filter(move |_| exact.is_none() && !is_value))
    }

    pub fn states_of(&self, name: &Token) -> Vec<Completion> {
        let label = |name: &str| {
            if name.bytes().all(|byte| byte.is_ascii_digit()) {
                name.to_owned()
            } else {
                in_formula(name).into()
            }
        };
        self.blocks(name)
            .flat_map(BlockSyntax::states)
            .map(|state| named(label(&state.text), "state"))
            .collect()
    }

    pub fn states(&self) -> Vec<Completion> {
        let mentions = self.block().into_iter().flat_map(BlockSyntax::states);
        let others = mentions.filter(|state| state.span.start != self.byte);
        others.map(|state| named(self.written(state), "state")).collect()
    }

    /// In a loop or a template, its own events come first, as it writes them.
    pub fn events(&self) -> Vec<Completion> {
        let body = self
            .headings
            .first()
            .and_then(|heading| heading.first())
            .map_or(self.byte, |first| first.span.start);
        let own =
            self.document.declarations().filter(|(_, name)| (body..self.byte).contains(&name.span.start));
        let own = own.map(|(line, name)| named(self.written(name), &line.description));
        let all =
            self.document.declarations().map(|(line, name)| named(quoted(&name.text), &line.description));
        own.chain(all).chain([named("tick", "the clock")]).collect()
    }

    pub fn own_variables(&self) -> Vec<Completion> {
        let variables = self.block().into_iter().flat_map(BlockSyntax::variables);
        variables.map(|(_, each)| named(&self.text[each.name.span.clone()], range(each.values))).collect()
    }

    /// The blocks, their variables and the `let`s.
    pub fn readable(&self) -> Vec<Completion> {
        let mut all = Vec::new();
        for block in &self.document.blocks {
            if !block.is_stateless() {
                all.push(named(in_formula(&block.name.text), block.role.keyword()));
            }
            all.extend(block.variables().map(|(_, each)| {
                named(in_formula(&format!("{}.{}", block.name.text, each.name.text)), range(each.values))
            }));
        }
        all.extend(self.document.lets.iter().map(|each| named(in_formula(&each.name.text), "let")));
        all
    }

    /// With the loop variables and parameters that hold here.
    pub fn constants(&self) -> Vec<Completion> {
        let mut all = Vec::new();
        for heading in self.headings {
            match &heading[..] {
                [first, name, ..] if first.is_word("for") => all.push(named(&*name.text, "loop variable")),
                [first, _, rest @ ..] if first.is_word("template") => all.extend(
                    rest.iter().filter(|each| each.is_name()).map(|each| named(&*each.text, "parameter")),
                ),
                _ => {}
            }
        }
        let constants = self.document.constants.iter();
        all.extend(constants.map(|(each, _)| named(in_formula(&each.name), format!("= {}", each.value))));
        all
    }

    pub fn templates(&self) -> Vec<Completion> {
        let source = parser::parse(self.text, &mut Reporter::new(self.text));
        let offers = source.templates.iter().map(|template| {
            let parameters: Vec<_> = template.parameters.iter().map(|each| &*each.text).collect();
            named(quoted(&template.name.text), format!("({})", parameters.join(", ")))
        });
        offers.collect()
    }
}

fn range(values: Option<[i32; 3]>) -> String {
    values.map_or("variable".to_owned(), |[least, most, _]| format!("{least}..{most}"))
}
