//! What the first values of a column are like.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::build::Number;
use crate::notation::numbers::{self, is_grouped, is_missing};

/// The Unix times from 1990 to 2040, in seconds.
const RECENT: RangeInclusive<f64> = 6.3e8..=2.2e9;
/// In fewer rows, a pattern may be an accident.
const FEWEST_ROWS: usize = 3;

/// What most values of a column are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Kind {
    Whole,
    /// Numbers, of which some are not whole.
    Fractions,
    Text,
    /// Dates, times of day or truth values, which are neither ids nor weights.
    Other,
    /// Most rows have no value.
    Empty,
}

/// How much the values of two columns have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Likeness {
    /// One has numbers, and the other has none.
    Unlike,
    /// They are numbers in ranges that lie far apart.
    Apart,
    Disjoint,
    Some,
    Much,
}

pub(in crate::read) struct Profile<'a> {
    /// One for each row, which may be empty.
    values: Vec<&'a [u8]>,
    pub(super) distinct: BTreeSet<&'a [u8]>,
    numbers: Vec<f64>,
    pub(in crate::read) kind: Kind,
    /// The value stands in the name of the file's folder, and so says nothing of the other rows.
    pub(in crate::read) is_in_folder: bool,
}

pub(in crate::read) fn is_number(field: &[u8]) -> bool {
    numbers::weight(field, None).is_ok() || is_grouped(field, b',')
}

/// Whether `field` starts as a number or a date does.
pub(in crate::read) fn starts_as_number(field: &[u8]) -> bool {
    matches!(field, [b'0'..=b'9', ..] | [b'-' | b'+' | b'.' | b'$', b'0'..=b'9' | b'.', ..])
}

/// Whether `field` starts with a date, or is a time of day.
fn is_time(field: &[u8]) -> bool {
    let digits: Vec<usize> = field.splitn(4, |it| !it.is_ascii_digit()).map(<[u8]>::len).collect();
    match (&digits[..], field.get(digits[0])) {
        ([4, 1 | 2, 1 | 2, ..] | [1 | 2, 1 | 2, 4, ..], Some(b'-' | b'/' | b'.')) => true,
        ([1 | 2, 1 | 2, 2, ..], Some(b'/')) => true,
        ([1 | 2, 2, ..], Some(b':')) => field.len() <= "23:59:59.999".len(),
        _ => false,
    }
}

pub(in crate::read) fn is_truth(field: &[u8]) -> bool {
    ["true", "false", "yes", "no"].iter().any(|it| field.eq_ignore_ascii_case(it.as_bytes()))
}

impl<'a> Profile<'a> {
    pub(in crate::read) fn new(values: Vec<&'a [u8]>) -> Self {
        let present = || values.iter().copied().filter(|it| !it.is_empty());
        let known = || present().filter(|it| !is_missing(it));
        let value =
            |field: &[u8]| numbers::weight(field, None).or(numbers::weight(field, Some(false)));
        let numbers: Vec<f64> =
            known().filter_map(|it| value(it).ok()).map(Number::to_f64).collect();
        let count = known().count();
        let kind = match () {
            () if 2 * present().count() < values.len() => Kind::Empty,
            () if 4 * numbers.len() < 3 * count
                && known().all(|it| is_time(it) || is_truth(it)) =>
            {
                Kind::Other
            }
            () if 4 * numbers.len() < 3 * count || (count == 0 && !values.is_empty()) => Kind::Text,
            () if numbers.iter().any(|it| it.fract() != 0.0) => Kind::Fractions,
            () => Kind::Whole,
        };
        Self { distinct: present().collect(), values, numbers, kind, is_in_folder: false }
    }

    pub(super) fn rows(&self) -> usize {
        self.values.len()
    }

    pub(super) fn is_numeric(&self) -> bool {
        matches!(self.kind, Kind::Whole | Kind::Fractions)
    }

    /// Whether it has numbers and nothing else.
    pub(super) fn has_only_numbers(&self) -> bool {
        !self.numbers.is_empty() && self.distinct.iter().all(|it| is_number(it) || is_missing(it))
    }

    /// Whether it is meant for weights, even if some are wrong. Labels and dates are not.
    pub(super) fn may_hold_weights(&self) -> bool {
        let is_date = |field: &[u8]| {
            field.iter().skip(1).filter(|byte| b"-/:. ".contains(byte)).count() >= 2
                || field.contains(&b':')
        };
        let is_meant =
            |it: &[u8]| is_number(it) || is_missing(it) || (starts_as_number(it) && !is_date(it));
        let present = || self.values.iter().filter(|it| !it.is_empty());
        self.kind != Kind::Other
            && 2 * present().filter(|it| is_meant(it)).count() >= present().count()
    }

    pub(super) fn is_constant(&self) -> bool {
        self.distinct.len() == 1 && self.rows() >= FEWEST_ROWS && !self.is_in_folder
    }

    pub(super) fn is_zero(&self) -> bool {
        !self.numbers.is_empty() && self.numbers.iter().all(|&it| it == 0.0)
    }

    /// Whether no value comes twice.
    pub(super) fn is_unique(&self) -> bool {
        self.rows() > 1 && self.distinct.len() == self.rows()
    }

    /// Whether no number is less than the one before.
    pub(super) fn rises(&self) -> bool {
        self.numbers.is_sorted()
    }

    /// The first value, if the others count up from it.
    pub(super) fn counts_from(&self) -> Option<f64> {
        let counts =
            self.numbers.len() == self.rows() && self.numbers.is_sorted_by(|a, b| a + 1.0 == *b);
        self.numbers.first().copied().filter(|_| counts && self.rows() > 1)
    }

    /// Whether the values may be recent Unix times, in seconds or milliseconds.
    pub(super) fn may_be_times(&self) -> bool {
        let are_in = |unit: f64| self.numbers.iter().all(|it| RECENT.contains(&(it / unit)));
        self.numbers.len() >= FEWEST_ROWS
            && self.numbers.iter().any(|it| it % 1e6 != 0.0)
            && (are_in(1.0) || are_in(1e3))
    }

    /// Whether it has the same value as `other` in each row.
    pub(super) fn is_copy_of(&self, other: &Self) -> bool {
        self.rows() >= FEWEST_ROWS && self.values == other.values
    }

    /// Whether it has the same value as `other` in some row.
    pub(super) fn meets(&self, other: &Self) -> bool {
        self.values.iter().zip(&other.values).any(|(own, other)| own == other)
    }

    pub(super) fn shares_values(&self, other: &Self) -> bool {
        !self.distinct.is_disjoint(&other.distinct)
    }

    /// How many distinct values it has in common with `other`.
    pub(super) fn shared(&self, other: &Self) -> usize {
        self.distinct.intersection(&other.distinct).count()
    }

    /// Small numbers meet by accident, and large ones seldom do in a sample. So numbers are compared
    /// by their ranges.
    pub(super) fn likeness(&self, other: &Self) -> Likeness {
        let range = |it: &Self| {
            let numbers = || it.numbers.iter().copied();
            numbers().reduce(f64::min).zip(numbers().reduce(f64::max))
        };
        if self.is_numeric() != other.is_numeric() {
            return Likeness::Unlike;
        }
        if let (true, Some(one), Some(two)) = (self.is_numeric(), range(self), range(other)) {
            let overlap = one.1.min(two.1) - one.0.max(two.0) + 1.0;
            let widest = (one.1 - one.0).max(two.1 - two.0);
            return match () {
                () if 2.0 * overlap >= one.1.max(two.1) - one.0.min(two.0) + 1.0 => Likeness::Much,
                () if overlap > 0.0 => Likeness::Some,
                () if -overlap > widest && self.rows() >= FEWEST_ROWS => Likeness::Apart,
                () => Likeness::Disjoint,
            };
        }
        match self.shared(other) {
            0 => Likeness::Disjoint,
            shared if 4 * shared >= self.distinct.len().max(other.distinct.len()) => Likeness::Much,
            _ => Likeness::Some,
        }
    }
}
