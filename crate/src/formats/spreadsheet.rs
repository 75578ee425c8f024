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

/// A cell as it was before [`CsvWriter`] kept it from being run.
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

/// Writes a table of `N` columns in which no text can become a formula.
pub(crate) struct CsvWriter<'a, const N: usize> {
    out: io::BufWriter<&'a mut dyn Write>,
}

impl<'a, const N: usize> CsvWriter<'a, N> {
    pub fn new(header: [&str; N], out: &'a mut dyn Write) -> io::Result<Self> {
        let mut out = io::BufWriter::new(out);
        // Excel takes a file without this mark for a legacy code page.
        writeln!(out, "\u{feff}{}", header.join(","))?;
        Ok(CsvWriter { out })
    }

    pub fn row(&mut self, cells: [String; N]) -> io::Result<()> {
        writeln!(self.out, "{}", cells.map(|cell| guarded(&cell)).join(","))
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()
    }
}
