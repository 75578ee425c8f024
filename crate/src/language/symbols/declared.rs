//! What a text declares, whatever its errors.

use super::Symbol;
use crate::diagnostic::Reporter;
use crate::language::lexer::Lexer;
use crate::language::parse_quietly;
use crate::language::syntax::BlockSyntax;

/// The blocks that have no state, or no variable, of a symbol's name. An edit to a template or a loop takes the name
/// from every block that this makes.
pub fn blocks_without(text: &str, symbol: &Symbol) -> Vec<String> {
    let document = parse_quietly(text);
    let blocks = document.blocks.iter().filter(|block| !has(block, symbol));
    blocks.map(|block| block.name.text.to_string()).collect()
}

fn has(block: &BlockSyntax, symbol: &Symbol) -> bool {
    match symbol {
        Symbol::State { name, .. } => block.states().any(|state| state.text == *name),
        Symbol::Variable { name, .. } => block.variables().any(|(_, variable)| variable.name.text == *name),
        _ => false,
    }
}

/// The name of the first plant, as it is written. The text is read no further.
pub fn first_plant(text: &str) -> Option<String> {
    let mut lexer = Lexer::new(text);
    let mut ignored = Reporter::new(text);
    let mut starts_statement = true;
    let mut follows_keyword = false;
    while let Some(token) = lexer.next(&mut ignored) {
        if follows_keyword && token.is_name() {
            return Some(token.text.into());
        }
        follows_keyword = starts_statement && token.is_word("plant");
        starts_statement = token.ends_statement();
    }
    None
}
