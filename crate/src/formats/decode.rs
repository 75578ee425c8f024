//! Bytes to text: the one place that knows of encodings and line ends.

use super::{MAX_FILE_BYTES, Reading, fault, past_limit};
use crate::error::Result;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const SNIFFED_BYTES: usize = 512;

data! {
    /// A file's text, with `\n` for every line end and no byte-order mark.
    pub struct Decoded {
        /// The whole text.
        pub text: String,
        /// Set where the encoding had to be guessed.
        pub warning: Option<String>,
    }
}

/// Decodes UTF-8, UTF-16, an encoding that XML declares, or windows-1252. `name` is for messages.
pub fn decode(name: &str, bytes: &[u8]) -> Result<Decoded> {
    let decoded = text_of(bytes).map_err(|fault| fault.in_file(name))?;
    Ok(Decoded { warning: decoded.warning.map(|warning| format!("{name}: {warning}")), ..decoded })
}

pub(super) fn check_size(bytes: usize) -> Reading<()> {
    match bytes {
        0..=MAX_FILE_BYTES => Ok(()),
        _ => Err(past_limit(0, format!("it is larger than the limit of {} MB", MAX_FILE_BYTES >> 20))),
    }
}

pub(super) fn text_of(bytes: &[u8]) -> Reading<Decoded> {
    check_size(bytes.len())?;
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(fault(
            0,
            "this is an Office file or a zip archive; save it as plain text or CSV, or unpack it",
        ));
    }
    let (marked, mark_bytes) = Encoding::for_bom(bytes).unzip();
    // Valid UTF-8 outranks a declaration, which an editor leaves as it was when it saves in UTF-8.
    let known = marked
        .or_else(|| unmarked_utf16(bytes))
        .or_else(|| str::from_utf8(bytes).is_ok().then_some(UTF_8))
        .or_else(|| declared(bytes));
    let encoding = known.unwrap_or(WINDOWS_1252);
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark_bytes.unwrap_or(0)..]);
    let text = text
        .trim_end_matches(['\0', '\u{1a}'])
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let line_of = |wanted: fn(char) -> bool| text.find(wanted).map(|at| 1 + text[..at].matches('\n').count());
    if line_of(|c| c == '\0').is_some() {
        return Err(fault(
            0,
            "this is neither text in UTF-8, UTF-16 or windows-1252, nor a binary format that Retick knows",
        ));
    }
    if let Some(line) = line_of(|c| c == '\u{fffd}').filter(|_| is_damaged) {
        return Err(fault(
            line,
            format!(
                "the file is marked as {}, but this line is not; save it again as UTF-8",
                encoding.name()
            ),
        ));
    }
    let warning = line_of(|c| !c.is_ascii()).filter(|_| known.is_none()).map(|line| {
        format!("line {line} is not UTF-8, so the file was read as windows-1252; if names look wrong, save it as UTF-8")
    });
    Ok(Decoded { text, warning })
}

/// Every format here is mostly ASCII, whose other byte in UTF-16 is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(SNIFFED_BYTES);
    let is_mostly_zero = |side: usize| {
        3 * pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs().count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(side, _)| is_mostly_zero(*side))
        .map(|(_, encoding)| encoding)
}

fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(SNIFFED_BYTES)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // These bytes are in no Unicode encoding, whatever they declare.
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|encoding| encoding.output_encoding() != UTF_8)
}
