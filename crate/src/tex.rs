//! Any text, so that pdfLaTeX prints it and takes none of it for a command.

use std::borrow::Cow;

/// Defines the macro that stands around a character beyond ASCII.
pub(crate) const KNOWN: &str = r"% The first argument if this TeX knows that character, and else the second.
\def\known#1#2{\ifdefined\Umathchar#1\else\ifcsname u8:\detokenize{#1}\endcsname#1\else#2\fi\fi}%";

/// From `α` on. TeX has no omicron.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi circ pi rho \
    varsigma sigma tau upsilon phi chi psi omega";

/// LaTeX knows these, but its usual font encoding lacks them.
const NEEDS_T1: &str = "«»ÐðÞþĄąĐđĘęĮįŊŋŲųǪǫ˛‚„‹›";

data! {
    /// The texts of a figure, as TeX.
    pub struct TexTexts {
        /// Lines that must come before them, to define the macros that they use.
        pub definitions: Vec<String>,
        /// In the order in which they were given.
        pub texts: Vec<String>,
    }
}

/// Spells the texts of a figure so that they print as they look, with no package beyond TikZ.
pub fn for_tex(texts: &[String]) -> TexTexts {
    let texts: Vec<String> = texts.iter().map(|text| typeset(text)).collect();
    let mut definitions = Vec::new();
    if texts.iter().any(|text| text.contains("\\known{")) {
        definitions.push(KNOWN.to_owned());
    }
    TexTexts { definitions, texts }
}

/// A name or a formula of the model, with no more than is needed to make it safe.
pub(crate) fn escaped(text: &str) -> String {
    text.chars().map(escaped_character).collect()
}

fn escaped_character(c: char) -> Cow<'static, str> {
    if let Some(letter) = greek_letter(c) {
        return format!("$\\{letter}$").into();
    }
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}").into(),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        // After `\\`, these would be taken for its options.
        '[' | '*' => format!("{{{c}}}").into(),
        _ if c.is_control() => " ".into(),
        _ if c.is_ascii() => c.to_string().into(),
        _ => format!("\\known{{{c}}}{{{}}}", code_point(c)).into(),
    }
}

fn greek_letter(c: char) -> Option<&'static str> {
    let place = u32::from(c).checked_sub('α'.into())?;
    GREEK.split(' ').nth(place as usize)
}

fn code_point(c: char) -> String {
    format!("(U+{:04X})", u32::from(c))
}

/// The same with care for the look: a figure's labels also have signs, dots and quotes.
fn typeset(text: &str) -> String {
    let mut result = String::new();
    let mut previous = None;
    for c in text.chars() {
        // These pairs would fuse into one character.
        if previous == Some(c) && matches!(c, '-' | '\'' | ',') {
            result += "{}";
        }
        result += &typeset_character(c);
        previous = Some(c);
    }
    result
}

fn typeset_character(c: char) -> Cow<'static, str> {
    if let Some(symbol) = math_symbol(c) {
        return format!("$\\{symbol}$").into();
    }
    match c {
        '$' => "\\char36{}".into(),
        '"' => "\\texttt{\\char34}".into(),
        '`' => "\\`{}".into(),
        '…' => "\\dots{}".into(),
        '−' => "$-$".into(),
        _ if is_unprintable(c) => code_point(c).into(),
        _ if NEEDS_T1.contains(c) => format!("{{\\fontencoding{{T1}}\\selectfont {c}}}").into(),
        _ => escaped_character(c),
    }
}

fn math_symbol(c: char) -> Option<&'static str> {
    Some(match c {
        'Γ' => "Gamma",
        'Δ' => "Delta",
        'Θ' => "Theta",
        'Λ' => "Lambda",
        'Ξ' => "Xi",
        'Π' => "Pi",
        'Σ' => "Sigma",
        'Φ' => "Phi",
        'Ψ' => "Psi",
        'Ω' => "Omega",
        '·' => "cdot",
        '×' => "times",
        '≤' => "leq",
        '≥' => "geq",
        '≠' => "neq",
        '∞' => "infty",
        '→' => "rightarrow",
        _ => return None,
    })
}

/// Line ends, and the control, format, private and unassigned characters.
fn is_unprintable(c: char) -> bool {
    if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') {
        return true;
    }
    if c.is_ascii() || c.is_whitespace() {
        return false;
    }
    // Only the escaping of `std` has the table of the others. It lets an accent pass that is not the first character.
    let after_letter = format!("a{c}");
    after_letter.escape_debug().ne(after_letter.chars())
}
