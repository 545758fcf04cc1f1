//! The rows of a frame as edges.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use crate::build::Number;
use crate::cause::Cause;
use crate::notation::numbers::plain_weight;
use crate::read::log::EdgeLog;
use crate::read::raw_id::RawId;
use crate::weights::is_weight;
use crate::{Error, Field, Fields, Frame, Result};

pub(super) struct Reader<'a> {
    pub(super) frame: &'a dyn Frame,
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    /// What each end is below, if the ends count from 0.
    pub(super) bounds: Option<[u64; 2]>,
    pub(super) as_text: bool,
}

/// What a worker has found among the ids.
#[derive(Clone, Copy, Default)]
pub(super) struct Seen {
    pub(super) greatest: [u64; 2],
    pub(super) has_numbers: bool,
    pub(super) has_text: bool,
}

impl Seen {
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            greatest: [0, 1].map(|end| self.greatest[end].max(other.greatest[end])),
            has_numbers: self.has_numbers || other.has_numbers,
            has_text: self.has_text || other.has_text,
        }
    }
}

#[inline]
pub(super) fn whole(field: &Field) -> Option<u64> {
    match *field {
        Field::Whole(value) => Some(value),
        Field::Real(value) => match Number::new(value) {
            Number::Integer(value) => Some(value),
            Number::Real(_) => None,
        },
        _ => None,
    }
}

/// The field at `index` as an id that is text.
#[inline]
pub(super) fn name(fields: &Fields, index: usize) -> Result<Cow<'_, [u8]>, String> {
    let text = fields.text(index);
    str::from_utf8(&text).map_err(|_| "the id is not UTF-8")?;
    RawId::parse(Cow::Borrowed(&text))?;
    Ok(text)
}

/// What a worker holds of some rows.
#[derive(Default)]
pub(super) struct Buffers {
    fields: [Fields; 3],
    ends: Vec<u64>,
    /// Empty if each is 1, so that a graph of only such edges has no weights.
    weights: Vec<Number>,
}

/// Puts each source and its target in `ends`, and gives the greatest of each. What is no whole number counts
/// as the greatest of all.
fn interleave([sources, targets]: [&[Field]; 2], ends: &mut [u64]) -> [u64; 2] {
    let number = |field: &Field| if let Field::Whole(value) = *field { value } else { u64::MAX };
    let (mut last_source, mut last_target) = (0, 0);
    for (pair, (source, target)) in
        ends.as_chunks_mut().0.iter_mut().zip(sources.iter().zip(targets))
    {
        *pair = [number(source), number(target)];
        (last_source, last_target) = (last_source.max(pair[0]), last_target.max(pair[1]));
    }
    [last_source, last_target]
}

/// The field at `index` as a weight, or else not a number.
#[inline(always)]
fn weight(fields: &Fields, (index, field): (usize, &Field)) -> Number {
    match *field {
        Field::Whole(value) => Number::Integer(value),
        Field::Negative(value) => Number::Real(value as f64),
        Field::Real(value) => Number::new(value),
        _ => written_weight(fields, index),
    }
}

#[cold]
fn written_weight(fields: &Fields, index: usize) -> Number {
    plain_weight(&fields.text(index)).unwrap_or(Number::Real(f64::NAN))
}

impl Reader<'_> {
    /// Logs the edges of `rows`, of which there is at least one.
    pub(super) fn log(
        &self,
        rows: Range<usize>,
        Buffers { fields, ends, weights }: &mut Buffers,
        log: &mut EdgeLog,
        seen: &mut Seen,
    ) -> Result<()> {
        for (fields, column) in fields.iter_mut().zip(self.ends.into_iter().chain(self.weight)) {
            fields.fill(self.frame, column, rows.clone()).map_err(|it| self.invalid(it))?;
        }
        if let Some(column) = self.weight {
            Self::weights(&fields[2], weights)
                .map_err(|(at, it)| self.at(column, rows.start + at, it))?;
        }
        ends.resize(2 * rows.len(), 0);
        let greatest = interleave([&fields[0].values, &fields[1].values], ends);
        let bounds = self.bounds.unwrap_or([if self.as_text { 0 } else { u64::MAX }; 2]);
        if greatest[0] < bounds[0] && greatest[1] < bounds[1] {
            *seen = seen.and(Seen { greatest, has_numbers: true, has_text: false });
            return log.push_all(ends, weights);
        }
        rows.enumerate().try_for_each(|(index, row)| {
            let mut id = |end: usize| {
                self.id(end, &fields[end], index, seen)
                    .map_err(|it| self.at(self.ends[end], row, it))
            };
            log.push_ids([id(0)?, id(1)?], weights.get(index).copied())
        })
    }

    #[inline]
    fn id<'f>(
        &self,
        end: usize,
        fields: &'f Fields,
        index: usize,
        seen: &mut Seen,
    ) -> Result<RawId<'f>, Cause> {
        let is = || format!("is {}", fields.shown(index));
        let field = fields.values[index];
        match (whole(&field), self.bounds.map(|it| it[end])) {
            (Some(number), bound) if bound.map_or(!self.as_text, |it| number < it) => {
                (seen.greatest[end], seen.has_numbers) = (seen.greatest[end].max(number), true);
                Ok(RawId::Number(number))
            }
            (_, Some(bound)) => {
                Err(format!("{}, and a vertex must be a whole number below {bound}", is()).into())
            }
            (None, _) if matches!(field, Field::Null | Field::Other | Field::Real(_)) => {
                Err(format!("{}, and an id must be a whole number or text", is()).into())
            }
            _ if matches!(field, Field::Negative(_)) && !self.as_text => {
                Err(Cause::with_remedy(is(), "an id is not negative, except with `text_ids`"))
            }
            _ => {
                seen.has_text = true;
                name(fields, index).map(RawId::Name).map_err(|it| format!("is no id: {it}").into())
            }
        }
    }

    /// Fails with the index of the first of `fields` that is no weight.
    fn weights(fields: &Fields, weights: &mut Vec<Number>) -> Result<(), (usize, Cause)> {
        weights.clear();
        weights.extend(fields.values.iter().enumerate().map(|it| weight(fields, it)));
        if let Some(index) =
            weights.iter().position(|it| matches!(*it, Number::Real(it) if !is_weight(it)))
        {
            let problem = format!("is {}, and a weight must be a number", fields.shown(index));
            return Err((index, Cause::with_remedy(problem, "use `no_weights` to ignore them")));
        }
        if weights.iter().all(|&it| it == Number::Integer(1)) {
            weights.clear();
        }
        Ok(())
    }

    #[cold]
    fn at(&self, column: usize, row: usize, cause: Cause) -> Error {
        self.invalid(cause.about(format!("{}[{row}]", self.frame.names()[column])))
    }

    fn invalid(&self, cause: impl Into<Cause>) -> Error {
        Error::invalid(Path::new(self.frame.name()), None, cause)
    }
}
