//! Columns of values that lie in another program's memory.

use std::borrow::Cow;
use std::ops::Range;

/// Columns of equal length. Each value is copied before it is looked at, and only that copy is used,
/// so their owner may change them meanwhile.
pub trait Frame: Send + Sync {
    /// What messages call it.
    fn name(&self) -> &str;

    /// The name of each column.
    fn names(&self) -> &[String];

    /// The length of each column.
    fn rows(&self) -> usize;

    /// Appends one field for each of the `rows` of `column`, or says why it cannot.
    fn read(&self, column: usize, rows: Range<usize>, fields: &mut Fields) -> Result<(), String>;
}

/// One value of a [`Frame`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    /// There is none.
    Null,
    /// An integer of zero or more.
    Whole(u64),
    /// An integer below zero.
    Negative(i64),
    /// Any other number.
    Real(f64),
    /// The text of this number among those of its [`Fields`].
    Text(usize),
    /// Neither a number nor text.
    Other,
}

/// Some values of one column.
#[derive(Debug, Default)]
pub struct Fields {
    pub(crate) values: Vec<Field>,
    texts: Vec<Range<usize>>,
    bytes: Vec<u8>,
}

impl From<u64> for Field {
    #[inline]
    fn from(value: u64) -> Self {
        Self::Whole(value)
    }
}

impl From<i64> for Field {
    #[inline]
    fn from(value: i64) -> Self {
        u64::try_from(value).map_or(Self::Negative(value), Self::Whole)
    }
}

impl From<f64> for Field {
    #[inline]
    fn from(value: f64) -> Self {
        Self::Real(value)
    }
}

impl Extend<Field> for Fields {
    #[inline]
    fn extend<I: IntoIterator<Item = Field>>(&mut self, fields: I) {
        self.values.extend(fields);
    }
}

impl Fields {
    /// Appends a field that is `text`.
    #[inline]
    pub fn push_text(&mut self, text: &[u8]) {
        self.values.push(Field::Text(self.texts.len()));
        self.texts.push(self.bytes.len()..self.bytes.len() + text.len());
        self.bytes.extend_from_slice(text);
    }

    /// Whether any is text.
    pub fn has_text(&self) -> bool {
        !self.texts.is_empty()
    }

    /// Replaces them with the `rows` of `column` of `frame`.
    pub(crate) fn fill(
        &mut self,
        frame: &dyn Frame,
        column: usize,
        rows: Range<usize>,
    ) -> Result<(), String> {
        let (count, name) = (rows.len(), &frame.names()[column]);
        self.values.clear();
        self.texts.clear();
        self.bytes.clear();
        frame.read(column, rows, self).map_err(|cause| format!("{name}: {cause}"))?;
        let is_whole = self.values.len() == count;
        is_whole.then_some(()).ok_or_else(|| format!("{name} has changed its length"))
    }

    /// The field at `index` as a text file would have it.
    #[inline]
    pub(crate) fn text(&self, index: usize) -> Cow<'_, [u8]> {
        match self.values[index] {
            Field::Text(number) => self.bytes[self.texts[number].clone()].into(),
            Field::Whole(value) => value.to_string().into_bytes().into(),
            Field::Negative(value) => value.to_string().into_bytes().into(),
            Field::Real(value) if !value.is_nan() => value.to_string().into_bytes().into(),
            Field::Real(_) | Field::Null | Field::Other => Cow::Borrowed(&[]),
        }
    }

    /// The field at `index` for people.
    pub(crate) fn shown(&self, index: usize) -> String {
        match self.values[index] {
            Field::Null => "missing".to_owned(),
            Field::Other => "neither a number of 64 bits nor text".to_owned(),
            Field::Real(value) => format!("{value:?}"),
            Field::Text(_) => crate::notation::escape::shown(&self.text(index)),
            Field::Whole(_) | Field::Negative(_) => {
                String::from_utf8_lossy(&self.text(index)).into()
            }
        }
    }
}
