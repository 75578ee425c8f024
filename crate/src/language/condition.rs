//! Reads the condition of a question: `true`, or `B is s` and `elapsed(e) = n` joined by `and`.

use super::lexer::{Lexer, Token};
use super::resolve::EventNames;
use crate::diagnostic::Reporter;
use crate::error::{Error, Result};
use crate::model::{Expr, Model, Operator, Term};

pub(crate) fn read_condition(text: &str, model: &Model) -> Result<Expr> {
    let (mut lexer, mut ignored) = (Lexer::new(text), Reporter::new(text));
    let tokens: Vec<Token> = std::iter::from_fn(|| lexer.next(&mut ignored)).filter(Token::is_name).collect();
    let wrong = |why: String| Error::Input(format!("in the condition: {why}"));
    let (mut condition, mut rest) = (Vec::new(), &tokens[..]);
    loop {
        rest = match rest {
            [block, is, state, rest @ ..] if is.keyword() == "is" => {
                let index = model.blocks.iter().position(|each| each.name == block.text);
                let index = index.ok_or_else(|| wrong(format!("there is no block `{}`", block.text)))?;
                let location = model.blocks[index].states.iter().position(|each| *each == state.text);
                let location = location
                    .ok_or_else(|| wrong(format!("`{}` has no state `{}`", block.text, state.text)))?;
                condition.push(Term::Is(index, location as u32).into());
                rest
            }
            [word, event, ticks, rest @ ..] if word.keyword() == "elapsed" => {
                let id = EventNames::new(&model.events).get(&event.text);
                let id = id.ok_or_else(|| wrong(format!("there is no event `{}`", event.text)))?;
                let ticks =
                    ticks.text.parse().map_err(|_| wrong(format!("`{}` is no number", ticks.text)))?;
                condition.push(
                    Term::Binary(Operator::Equal, Term::Elapsed(id).into(), Term::Number(ticks).into())
                        .into(),
                );
                rest
            }
            [word, rest @ ..] if word.keyword() == "true" => rest,
            _ => return Err(wrong("expected `B is s`, `elapsed(e) = n` or `true`".into())),
        };
        rest = match rest {
            [] => {
                return Ok(if condition.is_empty() { Term::Truth(true) } else { Term::All(condition) }.into());
            }
            [and, rest @ ..] if and.keyword() == "and" => rest,
            [other, ..] => return Err(wrong(format!("expected `and` before `{}`", other.text))),
        };
    }
}
