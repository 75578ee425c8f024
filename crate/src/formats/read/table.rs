//! Time bounds from a CSV file or from cells pasted out of a spreadsheet.

use super::draft::Notes;
use crate::formats::{Reading, excerpt, fault, past_limit};
use crate::model::{Bounds, MAX_BOUND};

const DELIMITERS: [u8; 4] = *b"\t;,|";
/// A title and a header are looked for in this many rows that are not blank.
const HEAD_ROWS: usize = 30;
const MOST_COLUMNS: usize = 256;

pub(in crate::formats) struct Row {
    pub line: usize,
    pub event: String,
    pub bounds: Bounds,
    /// `None` leaves what the model says.
    pub prohibitible: Option<bool>,
    pub forcible: Option<bool>,
    pub description: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Event,
    Lower,
    Upper,
    Flags,
    Prohibitible,
    Uncontrollable,
    Forcible,
    Description,
    Unknown,
}

type Record = (usize, Vec<String>);

pub(super) fn records(text: &str, delimiter: u8) -> impl Iterator<Item = Record> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let tidy = |cell: &str| {
        let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        // A quote after a space is not one to the CSV reader, and Excel guards text as ="011".
        let bare = cell
            .trim_start_matches('=')
            .strip_prefix(['"', '“'])
            .and_then(|rest| rest.strip_suffix(['"', '”']));
        bare.unwrap_or(cell).to_owned()
    };
    let records = reader.into_records().map_while(Result::ok).map(move |record| {
        // The reader puts a record where the blank lines before it start.
        let position =
            record.position().map_or((0, 0), |position| (position.line() as usize, position.byte() as usize));
        let blank_lines = text.as_bytes()[position.1..].iter().take_while(|byte| **byte == b'\n').count();
        (position.0 + blank_lines, record.iter().take(MOST_COLUMNS).map(tidy).collect::<Vec<_>>())
    });
    records.filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()))
}

fn column(title: &str) -> Column {
    let title = title.to_lowercase();
    let words: Vec<&str> =
        title.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    let has = |starts: &[&str]| words.iter().any(|word| starts.iter().any(|start| word.starts_with(start)));
    match words[..] {
        ["l" | "lb" | "lo" | "from", ..] => Column::Lower,
        ["u" | "ub" | "hi" | "to", ..] => Column::Upper,
        _ if has(&["low", "min", "earliest"]) => Column::Lower,
        _ if has(&["upper", "max", "latest", "high", "deadline"]) => Column::Upper,
        _ if has(&["uncontrol"]) => Column::Uncontrollable,
        _ if has(&["prohib", "control"]) => Column::Prohibitible,
        _ if has(&["forc"]) => Column::Forcible,
        _ if has(&["flag", "type", "kind", "attribute"]) => Column::Flags,
        _ if has(&["descr", "comment", "note", "meaning"]) => Column::Description,
        _ if has(&["event", "name", "label"]) => Column::Event,
        _ => Column::Unknown,
    }
}

fn header(cells: &[String]) -> Option<Vec<Column>> {
    let columns: Vec<Column> = cells.iter().map(|cell| column(cell)).collect();
    [Column::Event, Column::Lower, Column::Upper]
        .iter()
        .all(|needed| columns.contains(needed))
        .then_some(columns)
}

/// Without a header, the first cell that is not empty is the event.
fn by_position(cells: &[String]) -> Vec<Column> {
    let indent = cells.iter().take_while(|cell| cell.is_empty()).map(|_| Column::Unknown);
    indent.chain([Column::Event, Column::Lower, Column::Upper]).collect()
}

fn looks_like_data(cells: &[String]) -> bool {
    let rest = &cells[cells.iter().take_while(|cell| cell.is_empty()).count()..];
    rest.len() >= 2
        && rest[1].trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
        && !rest[1].contains([';', '\t', ' '])
}

/// `None` if the text is no such table.
pub(super) fn read(text: &str, notes: &mut Notes) -> Option<Reading<Vec<Row>>> {
    let head = |delimiter| records(text, delimiter).take(HEAD_ROWS);
    let data_rows = |delimiter| head(delimiter).filter(|(_, cells)| looks_like_data(cells)).count();
    let titled = DELIMITERS.into_iter().find_map(|delimiter| {
        head(delimiter).find_map(|(line, cells)| Some((delimiter, line, header(&cells)?, cells)))
    });
    let (delimiter, start, columns) = if let Some((delimiter, line, columns, titles)) = titled {
        let unknown = titles
            .iter()
            .zip(&columns)
            .filter(|(title, column)| !title.is_empty() && **column == Column::Unknown);
        unknown.for_each(|(title, _)| notes.add(&format!("the column {} is not used", excerpt(title))));
        (delimiter, line + 1, columns)
    } else {
        let delimiter = DELIMITERS.into_iter().rev().max_by_key(|&delimiter| data_rows(delimiter))?;
        let (line, cells) = head(delimiter).find(|(_, cells)| looks_like_data(cells))?;
        for (line, cells) in head(delimiter).take_while(|(above, _)| *above < line) {
            notes.add(&format!("line {line}, {}, is taken for a title", excerpt(cells.join(" ").trim())));
        }
        (delimiter, line, by_position(&cells))
    };
    let body = records(text, delimiter)
        .filter(|(line, cells)| *line >= start && !cells[0].starts_with('#') && header(cells).is_none());
    Some(
        body.map(|(line, cells)| {
            row(line, &cells, columns.iter().copied().chain(std::iter::repeat(Column::Flags)), notes)
        })
        .collect(),
    )
}

fn row(
    line: usize,
    cells: &[String],
    columns: impl Iterator<Item = Column>,
    notes: &mut Notes,
) -> Reading<Row> {
    let mut row = Row {
        line,
        event: String::new(),
        bounds: Bounds::default(),
        prohibitible: None,
        forcible: None,
        description: None,
    };
    if cells.iter().filter(|cell| !cell.is_empty()).count() < 2 {
        return Err(fault(
            line,
            format!(
                "{} has no bounds; a row reads `event, lower bound, upper bound`",
                excerpt(&cells.concat())
            ),
        ));
    }
    for (cell, column) in cells.iter().zip(columns) {
        match column {
            Column::Prohibitible => row.prohibitible = yes_or_no(cell, line)?,
            Column::Uncontrollable => row.prohibitible = yes_or_no(cell, line)?.map(|yes| !yes),
            Column::Forcible => row.forcible = yes_or_no(cell, line)?,
            Column::Lower if cell.is_empty() => {
                notes.add(&format!("line {line}: the lower bound is empty, and is read as 0"))
            }
            _ if cell.is_empty() => {}
            Column::Event if row.event.is_empty() => row.event = cell.clone(),
            Column::Lower => row.bounds.lower = ticks(cell, "lower", line)?,
            Column::Upper if is_infinite(cell) => {}
            Column::Upper => row.bounds.upper = Some(ticks(cell, "upper", line)?),
            Column::Flags => flags(cell, &mut row)?,
            Column::Description => row.description = Some(cell.clone()),
            Column::Event | Column::Unknown => {}
        }
    }
    if row.event.is_empty() { Err(fault(line, "this row names no event")) } else { Ok(row) }
}

fn is_infinite(cell: &str) -> bool {
    matches!(
        cell.to_lowercase().trim_start_matches('+').trim_end_matches('.'),
        "inf" | "infinity" | "infinite" | "∞" | "-" | "–" | "—"
    )
}

/// Takes `2.0` and `2,00`, as a spreadsheet formats them. `1.000` could be one or a thousand.
fn ticks(cell: &str, which: &str, line: usize) -> Reading<u32> {
    let plain = cell.trim_start_matches(['\'', '+']);
    let (whole, fraction) = plain.split_once(['.', ',']).unwrap_or((plain, ""));
    if whole.is_empty()
        || !whole.bytes().all(|byte| byte.is_ascii_digit())
        || fraction.len() == 3
        || fraction.bytes().any(|byte| byte != b'0')
    {
        let help = if cell == "?" {
            "if it was ∞, write inf"
        } else {
            "write a whole number of ticks, with no separators"
        };
        return Err(fault(line, format!("the {which} bound {} is not clear: {help}", excerpt(cell))));
    }
    let ticks = whole.parse().ok().filter(|ticks| *ticks <= MAX_BOUND);
    ticks.ok_or_else(|| past_limit(line, format!("the {which} bound is above the limit of {MAX_BOUND}")))
}

fn yes_or_no(cell: &str, line: usize) -> Reading<Option<bool>> {
    match &*cell.to_lowercase() {
        "" => Ok(None),
        "yes" | "y" | "true" | "1" | "x" | "✓" | "c" | "f" | "prohibitible" | "controllable" | "forcible" => {
            Ok(Some(true))
        }
        "no" | "n" | "false" | "0" | "-" | "uc" | "uncontrollable" => Ok(Some(false)),
        _ => Err(fault(line, format!("{} is neither yes nor no", excerpt(cell)))),
    }
}

fn flags(cell: &str, row: &mut Row) -> Reading<()> {
    for word in cell.to_lowercase().split(|c: char| c.is_whitespace() || ",;+/|".contains(c)) {
        match word {
            "" | "-" | "and" => {}
            "prohibitible" | "controllable" | "p" | "c" => row.prohibitible = Some(true),
            "uncontrollable" | "uc" | "u" => row.prohibitible = Some(false),
            "forcible" | "f" => row.forcible = Some(true),
            "pf" | "cf" => (row.prohibitible, row.forcible) = (Some(true), Some(true)),
            _ => {
                return Err(fault(
                    row.line,
                    format!("{} is not a flag: use prohibitible, uncontrollable or forcible", excerpt(word)),
                ));
            }
        }
    }
    Ok(())
}
