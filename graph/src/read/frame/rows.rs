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

impl Reader<'_> {
    /// Logs the edges of `rows`, for which `fields` are buffers.
    pub(super) fn log(
        &self,
        rows: Range<usize>,
        fields: &mut [Fields; 3],
        log: &mut EdgeLog,
        seen: &mut Seen,
    ) -> Result<()> {
        for (fields, column) in fields.iter_mut().zip(self.ends.into_iter().chain(self.weight)) {
            fields.fill(self.frame, column, rows.clone()).map_err(|it| self.invalid(it))?;
        }
        let ([sources, targets, weights], mut own) = (&*fields, Seen::default());
        let bounds = self.bounds.unwrap_or([u64::MAX; 2]);
        let takes_numbers = !self.as_text || self.bounds.is_some();
        for (index, ends) in sources.values.iter().zip(&targets.values).enumerate() {
            let row = rows.start + index;
            let weight = match self.weight {
                Some(column) => {
                    self.weight(weights, index).map_err(|it| self.at(column, row, it))?
                }
                None => None,
            };
            match ends {
                (&Field::Whole(source), &Field::Whole(target))
                    if takes_numbers && source < bounds[0] && target < bounds[1] =>
                {
                    own = own.and(Seen {
                        greatest: [source, target],
                        has_numbers: true,
                        has_text: false,
                    });
                    log.push([source, target], weight)?;
                }
                _ => {
                    let mut id = |end: usize| {
                        let id = self.id(end, &fields[end], index, seen);
                        id.map_err(|it| self.at(self.ends[end], row, it))
                    };
                    log.push_ids([id(0)?, id(1)?], weight)?;
                }
            }
        }
        *seen = seen.and(own);
        Ok(())
    }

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

    /// An edge that weighs 1 is logged without a weight, so a graph of only such edges has none.
    #[inline]
    fn weight(&self, fields: &Fields, index: usize) -> Result<Option<Number>, Cause> {
        let number = match fields.values[index] {
            Field::Whole(value) => Some(Number::Integer(value)),
            Field::Negative(value) => Some(Number::Real(value as f64)),
            Field::Real(value) => is_weight(value).then(|| Number::new(value)),
            Field::Text(_) => plain_weight(&fields.text(index)),
            Field::Null | Field::Other => None,
        };
        number.map(|it| (it != Number::Integer(1)).then_some(it)).ok_or_else(|| {
            let problem = format!("is {}, and a weight must be a number", fields.shown(index));
            Cause::with_remedy(problem, "use `no_weights` to ignore them")
        })
    }

    #[cold]
    fn at(&self, column: usize, row: usize, cause: Cause) -> Error {
        self.invalid(cause.about(format!("{}[{row}]", self.frame.names()[column])))
    }

    fn invalid(&self, cause: impl Into<Cause>) -> Error {
        Error::invalid(Path::new(self.frame.name()), None, cause)
    }
}
