//! The quick way through the common row: two plain integers, and perhaps a weight and more.
//!
//! Anything else, right or wrong, is left to the general parser.

use super::fields::Syntax;
use super::numbers::{leading_number, number};
use super::rows::{IdRule, Layout};
use crate::build::Number;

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
    /// The least id, and how far above it the greatest is.
    ids: (u64, u64),
}

impl Plain {
    pub(super) fn of(layout: &Layout) -> Option<Self> {
        let &Layout { syntax, tag, ends: [source, target], weight, widest, .. } = layout;
        let (lead, is_weighted) = (source.min(target), weight.is_some());
        let ids = match layout.ids {
            IdRule::Declared(vertices) => (1, vertices - 1),
            IdRule::Numbers => (0, u64::MAX),
            IdRule::Text | IdRule::Sides => return None,
        };
        let is_plain = source.abs_diff(target) == 1
            && weight.is_none_or(|column| column == lead + 2)
            && layout.kind.is_none()
            && !layout.skew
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

    /// The ends and the weight of the row that `text` starts with, and what follows it.
    #[inline(always)]
    pub(super) fn row<'a>(
        &self,
        mut text: &'a [u8],
    ) -> Option<([u64; 2], Option<Number>, &'a [u8])> {
        if let Some(tag) = self.tag {
            text = self.next_field(text.strip_prefix(&[tag])?)?;
        }
        for _ in 0..self.lead {
            text = self.next_field(leading_number(text)?.1)?;
        }
        let (first, text) = leading_number(text)?;
        let (second, text) = leading_number(self.next_field(text)?)?;
        let (least, span) = self.ids;
        (first.wrapping_sub(least).max(second.wrapping_sub(least)) <= span).then_some(())?;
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
        let (_, mut rest) = text.split_first().filter(|it| self.syntax.parts_at(*it.0))?;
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
                _ if self.syntax.parts_at(byte) => fields += 1,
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
