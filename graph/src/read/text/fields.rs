//! The fields of one row.

use std::borrow::Cow;

use super::stream::{past_line_end, split_line};
use crate::cause::Cause;
use crate::notation::escape::shown;
use crate::read::raw_id::RawId;

/// The limit on the fields of a row, which is that of spreadsheets.
const MOST_FIELDS: usize = 1 << 14;

/// How the fields of a table are separated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Syntax {
    /// Without one, runs of blanks separate the fields.
    pub(super) separator: Option<u8>,
    pub(super) no_quotes: bool,
}

/// A field, without its quotes and the blanks around it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Field<'a> {
    pub(super) text: Cow<'a, [u8]>,
    pub(super) is_quoted: bool,
}

/// Why a row cannot be split.
pub(super) enum Malformed {
    TooWide,
    Unclosed,
    AfterQuote(String),
}

impl From<Malformed> for Cause {
    fn from(malformed: Malformed) -> Self {
        let problem = match malformed {
            Malformed::TooWide => {
                return format!("the row has more than the limit of {MOST_FIELDS} fields").into();
            }
            Malformed::Unclosed => "a quote is not closed".to_owned(),
            Malformed::AfterQuote(text) => format!("{text} follows a closing quote"),
        };
        Self::with_remedy(problem, "if quotes are part of the ids, use `no_quotes`")
    }
}

impl Syntax {
    #[inline(always)]
    pub(super) fn is_separator(self, byte: u8) -> bool {
        self.separator.map_or(byte == b' ' || byte == b'\t', |it| it == byte)
    }

    #[inline(always)]
    fn unpadded(self, mut text: &[u8]) -> &[u8] {
        while let [blank @ (b' ' | b'\t'), rest @ ..] = text
            && self.separator != Some(*blank)
        {
            text = rest;
        }
        text
    }

    /// The length of `text` up to a separator or the end of the line.
    #[inline(always)]
    fn field_length(self, text: &[u8]) -> usize {
        const EACH: u64 = u64::MAX / 255;
        let ends = [self.separator.unwrap_or(b' '), self.separator.unwrap_or(b'\t'), b'\n', b'\r'];
        let (words, rest) = text.as_chunks::<8>();
        for (word, before) in words.iter().zip((0..).step_by(8)) {
            // The lowest bit of this marks the first byte that is zero.
            let zeros = |word: u64| word.wrapping_sub(EACH) & !word & (EACH << 7);
            let marks = ends.iter().fold(0, |marks, &end| {
                marks | zeros(u64::from_le_bytes(*word) ^ (EACH * u64::from(end)))
            });
            if marks != 0 {
                return before + marks.trailing_zeros() as usize / 8;
            }
        }
        text.len() - rest.len() + rest.iter().take_while(|byte| !ends.contains(byte)).count()
    }

    /// Replaces `fields` with those of the row that `text` starts with, and returns what follows.
    /// A quoted field may hold line ends.
    #[inline]
    pub(super) fn split<'a>(
        self,
        mut text: &'a [u8],
        fields: &mut Vec<Field<'a>>,
    ) -> Result<&'a [u8], Malformed> {
        fields.clear();
        loop {
            text = self.unpadded(text);
            let (is_blank, is_third) = (self.separator.is_none(), fields.len() >= 2);
            let length = match text {
                [b'"', inside @ ..] if !self.no_quotes => {
                    let (field, rest) = unquote(inside)?;
                    fields.push(Field { text: field, is_quoted: true });
                    text = rest;
                    None
                }
                [] | [b'\n' | b'\r', ..] if is_blank => return Ok(past_line_end(text)),
                [b'#', ..] if is_blank && is_third => return Ok(split_line(text).1),
                // networkx writes a dictionary, with separators in it.
                [b'{', ..] if is_third && fields.len() < 4 => {
                    Some(memchr::memrchr(b'}', split_line(text).0).unwrap_or(0))
                }
                _ => Some(0),
            };
            let (bare, rest) = text
                .split_at(length.unwrap_or(0) + self.field_length(&text[length.unwrap_or(0)..]));
            match (length, bare.trim_ascii_end()) {
                (Some(_), bare) => {
                    fields.push(Field { text: Cow::Borrowed(bare), is_quoted: false })
                }
                (None, []) => {}
                (None, bare) => return Err(Malformed::AfterQuote(shown(bare))),
            }
            match rest {
                [] | [b'\n' | b'\r', ..] => return Ok(past_line_end(rest)),
                _ if fields.len() == MOST_FIELDS => return Err(Malformed::TooWide),
                [_, rest @ ..] => text = rest,
            }
        }
    }

    /// Whether the end of `text` shows, without a look at the rest, that no quote is open there.
    pub(super) fn surely_ends_unquoted(self, mut text: &[u8]) -> bool {
        // Quotes in pairs change nothing. An odd one that starts no field closes one, or is text.
        while let Some(last) = memchr::memrchr(b'"', text).filter(|_| !self.no_quotes) {
            let quotes = text[..=last].iter().rev().take_while(|&&byte| byte == b'"').count();
            text = &text[..last + 1 - quotes];
            if quotes % 2 == 1 {
                return text
                    .last()
                    .is_some_and(|&it| !self.is_separator(it) && !it.is_ascii_whitespace());
            }
        }
        true
    }

    /// The fields of `line`; none if it is malformed, which reading it will then report.
    pub(super) fn fields(self, line: &[u8]) -> Vec<Field<'_>> {
        let mut fields = Vec::new();
        self.split(line, &mut fields).map(|_| fields).unwrap_or_default()
    }

    pub(super) fn name(self) -> String {
        match self.separator {
            None => "blanks".to_owned(),
            Some(b',') => "commas".to_owned(),
            Some(b';') => "semicolons".to_owned(),
            Some(b'\t') => "tabs".to_owned(),
            Some(other) => shown(&[other]),
        }
    }
}

/// The number of `fields` up to the last that is not empty.
#[inline]
pub(super) fn filled(fields: &[Field<'_>]) -> usize {
    fields.iter().rposition(|field| !field.text.is_empty()).map_or(0, |last| last + 1)
}

/// The text up to the closing quote, in which two quotes stand for one, and what follows it.
fn unquote(mut text: &[u8]) -> Result<(Cow<'_, [u8]>, &[u8]), Malformed> {
    let mut field = Vec::new();
    loop {
        let quote = memchr::memchr(b'"', text).ok_or(Malformed::Unclosed)?;
        let (piece, rest) = (&text[..quote], &text[quote + 1..]);
        match rest.strip_prefix(b"\"") {
            Some(after) => {
                field.extend_from_slice(&text[..=quote]);
                text = after;
            }
            None if field.is_empty() => return Ok((Cow::Borrowed(piece), rest)),
            None => return Ok((Cow::Owned([&field, piece].concat()), rest)),
        }
    }
}

/// The words of a line of a header, in lower case.
pub(super) fn words(line: &[u8]) -> Vec<String> {
    String::from_utf8_lossy(line).split_whitespace().take(16).map(str::to_lowercase).collect()
}

/// Whether `text` had to be turned into UTF-8, from Windows-1252.
#[inline]
pub(super) fn make_utf8(text: &mut Cow<'_, [u8]>) -> bool {
    let is_legacy = !text.is_ascii() && str::from_utf8(text).is_err();
    if is_legacy {
        let (decoded, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(text);
        *text = Cow::Owned(decoded.into_owned().into_bytes());
    }
    is_legacy
}

/// The id that is written as `word`, in UTF-8 or else in Windows-1252.
#[inline]
pub(super) fn id(word: &[u8]) -> Result<RawId<'_>, String> {
    let mut text = Cow::Borrowed(word);
    make_utf8(&mut text);
    RawId::parse(text)
}
