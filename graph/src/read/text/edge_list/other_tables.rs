//! Tables that could be read as edge lists of their first two columns, and may be something else.

use super::sample::{Ambiguity, Sample, is_number};
use crate::cause::Cause;
use crate::notation::numbers::plain_number;

/// Numbers are taken for a matrix in a square of the first width, or in any table of the second.
const SQUARE: usize = 6;
const WIDE: usize = 64;

impl Sample<'_, '_> {
    /// Fails if these rows, whose ends from column `first` on have no known names, are no edges.
    pub(super) fn check_is_edge_list(self, first: usize) -> Result<(), Ambiguity> {
        let (problem, remedy) = if self.is_matrix(first) {
            ("this may be an adjacency matrix", "save it as Matrix Market, or use `columns`")
        } else if self.are_triples(first) {
            (
                "the second column may name relations",
                "use `columns = 1,3` if so, and `columns = 1,2` if not",
            )
        } else if self.is_punctuated(first) {
            ("brackets or colons would be part of the ids", "remove them, or use `columns`")
        } else {
            return Ok(());
        };
        Err((0, Cause::with_remedy(problem, remedy)))
    }

    fn is_matrix(self, first: usize) -> bool {
        let width = self.usual_width().saturating_sub(first);
        let mut cells =
            self.0.iter().flat_map(|row| row.fields.iter().skip(first)).map(|it| &*it.text);
        let is_square = width >= 3 && width == self.0.len();
        let is_binary = is_square && cells.clone().all(|cell| matches!(cell, b"0" | b"1"));
        is_binary || ((width > WIDE || (is_square && width >= SQUARE)) && cells.all(is_number))
    }

    /// Whether the third column has ids of the first, and the second a few other words.
    fn are_triples(self, first: usize) -> bool {
        let [heads, relations, tails] = [0, 1, 2].map(|column| self.distinct(first + column));
        2 * relations.len() <= tails.len()
            && relations.iter().all(|word| !is_number(word) && !heads.contains(word))
            && !heads.is_disjoint(&tails)
    }

    /// Whether each row starts as `(1, 2)` or `1: 2 3` does.
    fn is_punctuated(self, first: usize) -> bool {
        self.0.iter().all(|row| !row.fields.get(first).is_some_and(|id| id.is_quoted))
            && self.all(first, |id| match id {
                [b'(' | b'[', rest @ ..] => !rest.iter().any(|byte| b")]".contains(byte)),
                [number @ .., b':'] => plain_number(number).is_some(),
                _ => false,
            })
    }

    /// The rows that there would be if the first held the counts of vertices and edges.
    pub(super) fn rows_if_counted(self) -> Option<u64> {
        let first = self.0.first().filter(|row| row.width() == 2 && self.0.len() > 3)?;
        let (vertices, edges) = (plain_number(first.get(0))?, plain_number(first.get(1))?);
        self.below(0)
            .ids([0, 1])
            .all(|id| plain_number(id) <= Some(vertices))
            .then_some(edges.checked_add(1)?)
    }
}
