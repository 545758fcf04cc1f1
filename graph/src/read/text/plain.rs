//! The quick way through the common row: two plain ids, and perhaps a weight and more.
//!
//! Anything else, right or wrong, is left to the general parser.

use super::fields::Syntax;
use super::layout::{IdRule, Layout};
use crate::build::Number;
use crate::notation::numbers::{leading_number, number};
use crate::read::names::LONGEST_ID;

/// The ends and the weight of a row, and the text that follows it.
pub(super) type Row<'a, I> = ([I; 2], Option<Number>, &'a [u8]);

/// A [`Layout`] whose ends stand side by side, with any weight right after them.
#[derive(Clone, Copy)]
pub(super) struct Plain {
    syntax: Syntax,
    tag: Option<u8>,
    /// Columns of integers before the ends.
    lead: usize,
    is_reversed: bool,
    is_weighted: bool,
    /// The most columns after the ends and the weight.
    spare: usize,
    /// The least id, and how far above it the greatest source and target are.
    ids: (u64, [u64; 2]),
}

impl Plain {
    pub(super) fn of(layout: &Layout) -> Option<Self> {
        let &Layout { syntax, tag, ends: [source, target], weight, widest, .. } = layout;
        let (lead, is_weighted) = (source.min(target), weight.is_some());
        let ids = match layout.ids {
            IdRule::Declared(counts) => (1, counts.map(|count| count.saturating_sub(1))),
            IdRule::Numbers | IdRule::Text => (0, [u64::MAX; 2]),
        };
        let is_plain = source.abs_diff(target) == 1
            && weight.is_none_or(|column| column == lead + 2)
            && layout.kind.is_none()
            && !layout.skew
            && !layout.is_dynamic
            && (layout.ids != IdRule::Text
                || !layout.comments.iter().any(u8::is_ascii_alphanumeric))
            && !(is_weighted && layout.decimal_comma == Some(true));
        let spare = widest.saturating_sub(lead + 2 + usize::from(is_weighted));
        is_plain.then_some(Self {
            syntax,
            tag,
            lead,
            is_reversed: source > target,
            is_weighted,
            spare,
            ids,
        })
    }

    /// The row that `text` starts with, if its ids are numbers.
    #[inline(always)]
    pub(super) fn numbers<'a>(&self, text: &'a [u8]) -> Option<Row<'a, u64>> {
        let (least, spans) = self.ids;
        let is_within =
            |row: &Row<'a, u64>| (0..2).all(|end| row.0[end].wrapping_sub(least) <= spans[end]);
        self.row(
            text,
            #[inline(always)]
            |text| leading_number(text),
        )
        .filter(is_within)
    }

    /// The row that `text` starts with, if its ids are words of ASCII.
    #[inline(always)]
    pub(super) fn names<'a>(&self, text: &'a [u8]) -> Option<Row<'a, &'a [u8]>> {
        self.row(
            text,
            #[inline(always)]
            |text| self.leading_name(text),
        )
    }

    #[inline(always)]
    fn leading_name<'a>(&self, text: &'a [u8]) -> Option<(&'a [u8], &'a [u8])> {
        const EACH: u128 = u128::MAX / 255;
        let separator = EACH * u128::from(self.syntax.separator.unwrap_or(b' '));
        let below = |bytes: u128, bound: u128| bytes.wrapping_sub(EACH * bound) & !bytes;
        let mut length = 0;
        loop {
            // The lowest mark is on the first byte that is a separator, a control or not ASCII.
            let bytes = u128::from_le_bytes(*text[length..].first_chunk()?);
            let marks = (below(bytes ^ separator, 1) | below(bytes, 0x20) | bytes) & (EACH << 7);
            length += marks.trailing_zeros() as usize / 8;
            if marks != 0 {
                let (name, rest) = text.split_at(length);
                let is_plain = name.first()?.is_ascii_alphanumeric() && name.last() != Some(&b' ');
                return (is_plain && length <= LONGEST_ID).then_some((name, rest));
            }
        }
    }

    #[inline(always)]
    fn row<'a, I>(
        &self,
        mut text: &'a [u8],
        id: impl Fn(&'a [u8]) -> Option<(I, &'a [u8])>,
    ) -> Option<Row<'a, I>> {
        if let Some(tag) = self.tag {
            text = self.next_field(text.strip_prefix(&[tag])?)?;
        }
        for _ in 0..self.lead {
            text = self.next_field(leading_number(text)?.1)?;
        }
        let (first, text) = id(text)?;
        let (second, text) = id(self.next_field(text)?)?;
        let (weight, text) = match self.is_weighted.then(|| self.next_field(text)) {
            Some(Some(text)) => leading_weight(text).map(|(weight, rest)| (Some(weight), rest))?,
            _ => (None, text),
        };
        let ends = if self.is_reversed { [second, first] } else { [first, second] };
        match text {
            [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] => Some((ends, weight, rest)),
            _ => Some((ends, weight, self.past_spare_fields(text)?)),
        }
    }

    #[inline(always)]
    fn next_field<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        let (_, mut rest) = text.split_first().filter(|it| self.syntax.is_separator(*it.0))?;
        while let [b' ', after @ ..] = rest {
            rest = after;
        }
        Some(rest)
    }

    /// What follows the row, unless the rest of it has too many fields or needs a closer look.
    fn past_spare_fields<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        let mut fields = 0;
        for (at, &byte) in text.iter().enumerate() {
            match byte {
                b'\n' | b'\r' => {
                    return (fields <= self.spare)
                        .then(|| super::stream::past_line_end(&text[at..]));
                }
                _ if self.syntax.is_separator(byte) => fields += 1,
                b'"' => return None,
                _ if at == 0 => return None,
                _ => {}
            }
        }
        None
    }
}

#[inline(always)]
fn leading_weight(text: &[u8]) -> Option<(Number, &[u8])> {
    match leading_number(text) {
        Some((_, [b'.' | b'e' | b'E', ..])) | None => leading_real(text),
        Some((integer, rest)) => Some((Number::Integer(integer), rest)),
    }
}

fn leading_real(text: &[u8]) -> Option<(Number, &[u8])> {
    let length = text
        .iter()
        .position(|byte| !matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e' | b'E'))?;
    Some((number(&text[..length])?, &text[length..]))
}
