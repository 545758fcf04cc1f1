//! An id as a reader found it.

use std::borrow::Cow;

use super::names::LONGEST_ID;
use crate::notation::escape::shown;
use crate::notation::numbers::plain_number;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum RawId<'a> {
    Number(u64),
    /// UTF-8 of 1 to [`LONGEST_ID`] bytes, with no NUL.
    Name(Cow<'a, [u8]>),
}

impl<'a> RawId<'a> {
    /// The id that is written as the UTF-8 `text`.
    #[inline]
    pub(super) fn parse(text: Cow<'a, [u8]>) -> Result<Self, String> {
        match plain_number(&text) {
            Some(number) => Ok(Self::Number(number)),
            None if text.is_empty() => Err("the id is empty".to_owned()),
            None if text.len() > LONGEST_ID => Err(format!(
                "id {} is longer than the limit of {} KiB",
                shown(&text),
                LONGEST_ID >> 10
            )),
            None if text.contains(&0) => Err(format!("id {} holds a NUL", shown(&text))),
            None => Ok(Self::Name(text)),
        }
    }

    pub(super) fn text<'b>(&'b self, digits: &'b mut itoa::Buffer) -> &'b [u8] {
        match self {
            Self::Number(number) => digits.format(*number).as_bytes(),
            Self::Name(name) => name,
        }
    }
}
