//! CSV files that a spreadsheet opens as they are meant, whichever separator it expects.

use std::io::{self, Write};

/// A spreadsheet that expects another separator than the comma starts a cell after these, quoted or not.
const BREAKS: [char; 4] = [';', '\t', '\n', '\r'];

fn is_formula(piece: &str) -> bool {
    piece
        .trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '"' | '\''))
        .starts_with(['=', '+', '-', '@'])
}

fn guarded(cell: &str) -> String {
    let mut inert = String::new();
    for piece in cell.split_inclusive(BREAKS) {
        if is_formula(piece) {
            inert.push('\'');
        }
        inert += piece;
    }

    // The `csv` crate would quote for its own separator only.
    if inert.contains(BREAKS) || inert.contains([',', '"']) {
        format!("\"{}\"", inert.replace('"', "\"\""))
    } else {
        inert
    }
}

/// A cell as it was before [`write_csv`] kept it from being run.
pub(super) fn unguarded(cell: &str) -> String {
    let mut original = String::new();
    for piece in cell.split_inclusive(BREAKS) {
        match piece.strip_prefix('\'') {
            Some(formula) if is_formula(piece) => original += formula,
            _ => original += piece,
        }
    }
    original
}

/// Writes a table in which no text can become a formula.
pub(crate) fn write_csv<const N: usize>(
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    // Excel takes a file without this mark for a legacy code page.
    writeln!(out, "\u{feff}{}", header.join(","))?;
    for row in rows {
        writeln!(out, "{}", row.map(|cell| guarded(&cell)).join(","))?;
    }
    out.flush()
}
