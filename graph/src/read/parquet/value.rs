//! One value of a table, as an id or as a weight.

use std::borrow::Cow;

use parquet::data_type::ByteArray;

use crate::build::Number;
use crate::notation::escape::shown;
use crate::notation::numbers::plain_weight;
use crate::read::raw_id::RawId;
use crate::weights::is_weight;

#[derive(Clone)]
pub(in crate::read) enum Value {
    Null,
    Number(Number),
    Negative(i64),
    Text(ByteArray),
}

impl Value {
    pub(super) fn signed(value: i64) -> Self {
        u64::try_from(value).map_or(Self::Negative(value), |it| Self::Number(Number::Integer(it)))
    }

    /// The number that is `digits` with the point `scale` places from the right.
    pub(super) fn decimal(digits: i128, scale: i32) -> Self {
        let whole = 10_i128.checked_pow(scale as u32).filter(|unit| digits % unit == 0);
        match whole.and_then(|unit| u64::try_from(digits / unit).ok()) {
            Some(value) => Self::Number(Number::Integer(value)),
            None => Self::real(format!("{digits}e-{scale}").parse().unwrap_or(f64::NAN)),
        }
    }

    pub(super) fn real(value: f64) -> Self {
        Self::Number(Number::new(value))
    }

    /// `bytes` in hexadecimal digits, with a dash before those at the positions `dashes`.
    pub(super) fn hexadecimal(bytes: &[u8], dashes: &[usize]) -> Self {
        let mut text = Vec::with_capacity(2 * bytes.len() + dashes.len());
        for (at, byte) in bytes.iter().enumerate() {
            text.extend(dashes.contains(&at).then_some(b'-'));
            text.extend(
                [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]),
            );
        }
        Self::Text(text.into())
    }

    /// The value that Hive writes as `text` in the name of a folder.
    pub(super) fn of_folder(text: &[u8]) -> Self {
        match text {
            b"__HIVE_DEFAULT_PARTITION__" => Self::Null,
            _ => Self::Text(percent_encoding::percent_decode(text).collect::<Vec<u8>>().into()),
        }
    }

    /// It as a field of a text.
    pub(in crate::read) fn text(&self) -> Cow<'_, [u8]> {
        match self {
            Self::Null => Cow::Borrowed(&[]),
            Self::Number(Number::Integer(value)) => value.to_string().into_bytes().into(),
            Self::Number(Number::Real(value)) => format!("{value:?}").into_bytes().into(),
            Self::Negative(value) => value.to_string().into_bytes().into(),
            Self::Text(text) => text.data().into(),
        }
    }

    #[inline]
    pub(in crate::read) fn id(&self) -> Result<RawId<'_>, String> {
        match self {
            Self::Number(Number::Integer(id)) => Ok(RawId::Number(*id)),
            Self::Negative(_) => Ok(RawId::Name(self.text())),
            Self::Text(name) if str::from_utf8(name.data()).is_ok() => {
                RawId::parse(name.data().into())
            }
            Self::Text(name) => Err(format!("id {} is not UTF-8", shown(name.data()))),
            Self::Number(Number::Real(id)) => Err(format!("{id} is no id, or has been rounded")),
            Self::Null => Err("the id is missing".to_owned()),
        }
    }

    /// The weight if there is one, or else what stands in its place.
    #[inline]
    pub(super) fn weight(&self) -> Result<Option<Number>, String> {
        match self {
            Self::Null => Ok(None),
            Self::Number(Number::Real(value)) if !is_weight(*value) => Err(value.to_string()),
            Self::Number(number) => Ok(Some(*number)),
            Self::Negative(value) => Ok(Some(Number::Real(*value as f64))),
            Self::Text(value) => {
                plain_weight(value.data()).map(Some).ok_or_else(|| shown(value.data()))
            }
        }
    }
}
