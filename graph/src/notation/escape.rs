//! Keeping ids as text: in a table, in a spreadsheet and on a terminal.

use std::borrow::Cow;
use std::fmt::Write;

use super::numbers::is_missing;

/// How a name is written in a field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// In quotes, unless no reader could take it for anything else.
    Quoted,
    /// The same, with an apostrophe before what a spreadsheet would run.
    Spreadsheet,
    /// As it is, but for `\t`, `\n`, `\r` and `\\`.
    Escaped,
}

/// `text` with each character that could control a terminal written as `\u001b` is. JSON stays
/// JSON.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |it: char| {
        it.is_control() || matches!(it, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.chars().fold(String::new(), |mut safe, it| {
        let _ = if is_unsafe(it) {
            write!(safe, "\\u{:04x}", u32::from(it))
        } else {
            safe.write_char(it)
        };
        safe
    }))
}

/// `field` for a message: quoted, shortened, and with control characters escaped.
pub(crate) fn shown(field: &[u8]) -> String {
    const MOST: usize = 40;
    let start = String::from_utf8_lossy(&field[..field.len().min(MOST)]);
    format!("{start:?}{}", if field.len() > MOST { "..." } else { "" })
}

/// Appends `text` as a field of a `.csv` that a spreadsheet takes for text.
pub fn write_csv_text(text: &str, out: &mut Vec<u8>) {
    Style::Spreadsheet.write(text, out);
}

/// Whether a spreadsheet would run `name`, or would if it lost its apostrophes.
fn is_formula(name: &str) -> bool {
    let bare = name.trim_start_matches(['\'', ' ']);
    let is_negative = bare
        .strip_prefix('-')
        .is_some_and(|it| !it.is_empty() && it.bytes().all(|it| it.is_ascii_digit()));
    !is_negative && bare.starts_with(['=', '+', '-', '@', '\t', '\r', '\n', '＝', '＋', '－', '＠'])
}

/// The name that [`Style::Spreadsheet`] wrote as `text`, if it got an apostrophe.
pub(crate) fn without_apostrophe(text: &[u8]) -> Option<&[u8]> {
    text.strip_prefix(b"'").filter(|bare| str::from_utf8(bare).is_ok_and(is_formula))
}

/// Whether `line` is the header of an exported `.csv`, whose ids are [`Style::Spreadsheet`].
pub(crate) fn is_exported_header(line: &[u8]) -> bool {
    matches!(
        line.strip_prefix(b"source,target"),
        Some(b"" | b",weight" | b",type" | b",weight,type")
    )
}

impl Style {
    pub(crate) fn write(self, name: &str, out: &mut Vec<u8>) {
        let gets_apostrophe = self == Self::Spreadsheet && is_formula(name);
        let is_plain = || {
            name.chars().all(|it| it.is_alphanumeric() || "_-.:/@+".contains(it))
                && !is_missing(name.as_bytes())
                && name != "source"
        };
        match self {
            Self::Escaped => escape(name.as_bytes(), out),
            _ if !gets_apostrophe && is_plain() => out.extend_from_slice(name.as_bytes()),
            _ => {
                out.extend_from_slice(if gets_apostrophe { b"\"'" } else { b"\"" });
                out.extend_from_slice(name.replace('"', "\"\"").as_bytes());
                out.push(b'"');
            }
        }
    }
}

/// The name that [`Style::Escaped`] wrote as `text`.
pub(crate) fn unescaped(text: &str) -> String {
    let plain = |part: &str| part.replace("\\t", "\t").replace("\\n", "\n").replace("\\r", "\r");
    match text.contains('\\') {
        true => text.split("\\\\").map(plain).collect::<Vec<_>>().join("\\"),
        false => text.to_owned(),
    }
}

/// A backslash is doubled only where it would otherwise start an escape.
fn escape(name: &[u8], out: &mut Vec<u8>) {
    for (at, &byte) in name.iter().enumerate() {
        match byte {
            b'\t' => out.extend_from_slice(b"\\t"),
            b'\n' => out.extend_from_slice(b"\\n"),
            b'\r' => out.extend_from_slice(b"\\r"),
            b'\\' if name.get(at + 1).is_some_and(|next| b"tnr\\\t\n\r".contains(next)) => {
                out.extend_from_slice(b"\\\\")
            }
            _ => out.push(byte),
        }
    }
}
