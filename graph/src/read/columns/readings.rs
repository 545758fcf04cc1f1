//! Weighing the pairs of columns that could be the ends.
//!
//! Each pair gets points for its names, for its place and for its values. The points are set so
//! that a name outweighs the place, and that the values of a plain edge list never do.

use std::cmp::Reverse;

use super::header::{NamedEnds, Naming};
use super::profile::{Kind, Likeness};
use super::table::Table;
use super::vocabulary::{NOUNS, ROLES};

/// A reading that leads by this much is the only sensible one.
pub(super) const CLEAR_LEAD: i32 = 3;
/// The columns that are weighed whatever their names.
const WIDEST: usize = 48;
/// In fewer rows, numbers count up by accident.
const FEWEST_COUNTED: usize = 5;
/// Fewer numbers meet, or fail to, by accident.
const FEWEST_COMPARED: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) ends: [usize; 2],
    pub(super) points: i32,
    pub(super) named: Option<NamedEnds>,
}

impl Reading {
    /// Whether `other` has the same vertices under other names, as `from_name` has beside `from_id`.
    pub(super) fn covers(&self, other: &Self) -> bool {
        self.named
            .zip(other.named)
            .is_some_and(|(own, other)| own.rank == other.rank && (own.is_bare || own.is_id))
    }
}

/// The sum of the points whose condition holds.
fn sum<const N: usize>(points: [(bool, i32); N]) -> i32 {
    points.into_iter().filter(|it| it.0).map(|it| it.1).sum()
}

impl Table<'_> {
    /// All readings, the best first. Among equals, the one further left comes first.
    pub(super) fn readings(&self) -> Vec<Reading> {
        let named: Vec<NamedEnds> = self.header.named_ends().collect();
        let is_named = |column: usize| named.iter().any(|it| it.ends.contains(&column));
        let is_weighed = |&column: &usize| match self.profiles[column].is_in_folder {
            true => is_named(column) || self.header.names_vertices(column) || self.width() == 2,
            false => is_named(column) || column < WIDEST,
        };
        let columns: Vec<usize> = (self.first..self.width()).filter(is_weighed).collect();
        // Of `y1` and `y2`, neither is an end if one has fractions.
        let is_likely = |&column: &usize| {
            let mut pairs = named.iter().filter(|it| it.ends.contains(&column));
            self.may_be_end(column)
                && pairs.all(|it| it.ends.iter().all(|&end| self.may_be_end(end)))
        };
        let likely: Vec<usize> = columns.iter().copied().filter(is_likely).collect();
        let first_two = if likely.len() >= 2 { &likely } else { &columns }.first_chunk().copied();
        let mut variety: Vec<usize> =
            columns.iter().map(|&it| self.profiles[it].distinct.len()).collect();
        variety.sort_unstable_by_key(|&it| Reverse(it));

        let starts_apart = self.starts_apart();
        let pairs = columns
            .iter()
            .flat_map(|&a| columns.iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
        let mut readings: Vec<Reading> = pairs
            .map(|pair @ [a, b]| {
                let named = named.iter().copied().find(|it| it.ends == pair || it.ends == [b, a]);
                let is_reversed = self.header.is_end(a, 1) || self.header.is_end(b, 0);
                let ends = named.map_or(if is_reversed { [b, a] } else { pair }, |it| it.ends);
                let points = named.map_or_else(|| self.for_other_names(pair), for_naming)
                    + self.for_place(pair, first_two == Some(pair))
                    + self.for_kinds(pair)
                    + self.for_likeness(pair, variety[1])
                    + self.for_counting(pair)
                    + sum([(a == self.first && starts_apart, -12)]);
                Reading { ends, points, named }
            })
            .collect();
        // Two vertices may have one name, and never one id.
        let by_id = readings.iter().filter(|it| it.named.is_some() && self.for_kinds(it.ends) == 0);
        let by_id: Vec<Reading> = by_id.copied().collect();
        readings.retain(|it| it.covers(it) || !by_id.iter().any(|other| other.covers(it)));
        readings.sort_by_key(|it| Reverse(it.points));
        readings
    }

    /// For names that are no known pair.
    fn for_other_names(&self, pair @ [a, b]: [usize; 2]) -> i32 {
        let header = self.header;
        let is_twice =
            header.names.get(a).is_some_and(|it| !it.is_empty() && header.names.get(b) == Some(it));
        // As in `id, parent_id`.
        let is_reference = header.is_id(a) && header.is_called(a, &[]) && header.has_word(b, ROLES);
        let are_of_one_kind =
            header.share_noun(pair) && self.profiles[a].shares_values(&self.profiles[b]);
        let of_each =
            |it: usize| sum([(self.is_misnamed(it), -10), (self.profiles[it].is_in_folder, 8)]);
        match is_reference {
            true => 14,
            false => {
                of_each(a)
                    + of_each(b)
                    + sum([
                        (is_twice, 10),
                        (are_of_one_kind, 12),
                        (header.is_id(a) && header.is_id(b), 6),
                        (pair.iter().all(|&it| header.names_vertices(it)), 6),
                    ])
            }
        }
    }

    fn for_place(&self, [a, b]: [usize; 2], are_first: bool) -> i32 {
        let skips_numbers =
            !self.has_names() && a + 1 < b && (a..=b).all(|it| self.profiles[it].is_numeric());
        sum([(are_first, 8), (a + 1 == b, 1), (skips_numbers, -3)])
    }

    /// For values that ids seldom are.
    fn for_kinds(&self, pair: [usize; 2]) -> i32 {
        let [one, other] = pair.map(|it| &self.profiles[it]);
        let has = |kind: Kind| one.kind == kind || other.kind == kind;
        // The ids of arXiv have a point.
        let are_dotted_ids = one.kind == other.kind && one.shares_values(other);
        sum([
            (has(Kind::Other) || has(Kind::Empty), -25),
            (has(Kind::Fractions), if are_dotted_ids { -6 } else { -12 }),
            (one.may_be_times() != other.may_be_times(), -6),
            (one.is_copy_of(other), if self.has_names() { -20 } else { -8 }),
        ])
    }

    /// For values in common, and against few of them. Two columns have `variety` distinct values.
    fn for_likeness(&self, pair: [usize; 2], variety: usize) -> i32 {
        let [one, other] = pair.map(|it| &self.profiles[it]);
        if one.is_in_folder || other.is_in_folder || one.rows() == 0 {
            return 0;
        }
        let common = match (one.likeness(other), one.is_numeric()) {
            (Likeness::Unlike, _) => -4,
            (Likeness::Apart, _) => -6,
            // A whole table under a header is no excerpt of a program's edge list.
            (Likeness::Disjoint | Likeness::Some, true) if self.has_names() && self.is_whole => {
                if one.shares_values(other) {
                    2
                } else {
                    -4
                }
            }
            (Likeness::Disjoint, true) => -1,
            (Likeness::Some, true) => 0,
            (Likeness::Much, true) => 3,
            // Words do not meet by accident.
            (Likeness::Disjoint, false) => -3,
            (Likeness::Some, false) => 6,
            (Likeness::Much, false) => 8,
        };
        common + pair.into_iter().map(|it| self.for_variety(it, variety)).sum::<i32>()
    }

    /// Against a `column` that has few values. The first rows of a sorted file have few sources, and
    /// a star has one centre. But few values between two columns that share theirs are relations.
    fn for_variety(&self, column: usize, variety: usize) -> i32 {
        let (profile, place) = (&self.profiles[column], column - self.first);
        let has_few = if profile.is_numeric() { 3 } else { 2 } * profile.distinct.len() <= variety;
        let is_relation = || {
            let mut later = self.profiles[column + 1..].iter().take(WIDEST);
            let before = &self.profiles[column - 1];
            !profile.is_numeric()
                && !profile.shares_values(before)
                && later.any(|it| it.shares_values(before))
        };
        match place {
            0 => sum([(
                self.is_whole && profile.is_constant(),
                if self.has_names() {
                    -6
                } else if profile.is_numeric() {
                    -1
                } else {
                    -4
                },
            )]),
            1 if !is_relation() => 0,
            _ => sum([(has_few, -5), (profile.is_constant(), -4), (place == 1, -2)]),
        }
    }

    /// Whether the first column rises through many numbers that the next two lack, while those share
    /// their few. So it is with a time before two ends.
    fn starts_apart(&self) -> bool {
        let Some(columns @ [first, one, other]) = self.profiles[self.first..].first_chunk() else {
            return false;
        };
        columns.iter().all(|it| it.is_numeric() && it.distinct.len() >= FEWEST_COMPARED)
            && first.rises()
            && first.distinct.len() > one.distinct.len().max(other.distinct.len())
            && 2 * one.shared(other) >= one.distinct.len().max(other.distinct.len())
            && 8 * (first.shared(one) + first.shared(other)) < one.shared(other)
    }

    /// Against a first column that may number the rows. The sources of a tree or a path count up too.
    fn for_counting(&self, pair: [usize; 2]) -> i32 {
        let [first, other] = pair.map(|it| &self.profiles[it]);
        let is_path =
            other.counts_from().is_some() || (other.is_unique() && first.shares_values(other));
        if pair[0] > 0 || is_path || other.is_constant() {
            return 0;
        }
        match first.counts_from() {
            Some(_) if !other.is_numeric() => -10,
            Some(_) if self.has_names() => -7,
            Some(_) if first.rows() < FEWEST_COUNTED => 0,
            Some(_) if self.is_bare => -4,
            // That is how pandas numbers rows.
            Some(0.0) => -8,
            Some(_) => -6,
            None if !(self.header.is_id(0) && first.is_unique()) => 0,
            None if self.header.is_called(0, NOUNS) || self.header.names_one_kind(pair) => -8,
            // As in `order_id`, which is the key of the row.
            None => -16,
        }
    }
}

fn for_naming(named: NamedEnds) -> i32 {
    match named.naming {
        Naming::Usual => 28,
        Naming::Known => 14 + sum([(named.is_bare, 3), (named.is_id, 2), (named.rank == 0, 1)]),
        Naming::Lettered => 17,
        Naming::Numbered => 3,
    }
}
