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
    if bytes > MAX_FILE_BYTES {
        return Err(past_limit(0, format!("it is larger than the limit of {} MB", MAX_FILE_BYTES >> 20)));
    }
    Ok(())
}

pub(super) fn text_of(bytes: &[u8]) -> Reading<Decoded> {
    check_size(bytes.len())?;
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        let message = "this is an Office file or a zip archive; save it as plain text or CSV, or unpack it";
        return Err(fault(0, message));
    }

    let (known, body) = match Encoding::for_bom(bytes) {
        Some((encoding, mark_bytes)) => (Some(encoding), &bytes[mark_bytes..]),
        None => (unmarked_encoding(bytes), bytes),
    };
    let encoding = known.unwrap_or(WINDOWS_1252);
    let (text, is_damaged) = encoding.decode_without_bom_handling(body);
    let text = text
        .trim_end_matches(['\0', '\u{1a}'])
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n");

    if text.contains('\0') {
        let message =
            "this is neither text in UTF-8, UTF-16 or windows-1252, nor a binary format that Retick knows";
        return Err(fault(0, message));
    }
    if is_damaged && let Some(at) = text.find('\u{fffd}') {
        let name = encoding.name();
        let message = format!("the file is marked as {name}, but this line is not; save it again as UTF-8");
        return Err(fault(line_at(&text, at), message));
    }

    let mut warning = None;
    if known.is_none()
        && let Some(at) = text.find(|c: char| !c.is_ascii())
    {
        warning = Some(format!(
            "line {} is not UTF-8, so the file was read as windows-1252; if names look wrong, save it as UTF-8",
            line_at(&text, at)
        ));
    }
    Ok(Decoded { text, warning })
}

/// The line, counted from 1, that holds the byte at this offset.
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    1 + text[..offset].matches('\n').count()
}

/// For bytes with no byte-order mark.
fn unmarked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some(utf16) = unmarked_utf16(bytes) {
        return Some(utf16);
    }
    // Valid UTF-8 outranks a declaration, which an editor leaves as it was when it saves in UTF-8.
    if str::from_utf8(bytes).is_ok() {
        return Some(UTF_8);
    }
    declared(bytes)
}

/// Every format here is mostly ASCII, whose other byte in UTF-16 is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(SNIFFED_BYTES);
    let is_mostly_zero = |side: usize| {
        3 * pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs().count()
    };
    if is_mostly_zero(1) {
        Some(UTF_16LE)
    } else if is_mostly_zero(0) {
        Some(UTF_16BE)
    } else {
        None
    }
}

fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(SNIFFED_BYTES)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // These bytes are in no Unicode encoding, whatever they declare.
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|encoding| encoding.output_encoding() != UTF_8)
}
