//! Telling an adjacency matrix from a table of edges.

use std::collections::BTreeSet;

use super::sample::{Ambiguity, Row, Sample, header_of};
use super::top::MOST_TITLES;
use crate::cause::Cause;
use crate::notation::numbers::{is_missing, number};
use crate::read::columns::{Naming, is_number};
use crate::read::text::matrix_table::{Columns, Matrix};
use crate::{Format, LoadOptions};

/// Numbers are no edges in a square of the first width, or in any table of the second.
const SQUARE: usize = 6;
const WIDE: usize = 64;

fn value(cell: &[u8]) -> Option<f64> {
    if cell.is_empty() { Some(0.0) } else { number(cell).map(|it| it.to_f64()) }
}

impl Sample<'_, '_> {
    /// The matrix that these rows are, if they are one. Fails if they may be one. They are all of the
    /// table if it `is_whole`.
    pub(super) fn matrix(
        self,
        options: &LoadOptions,
        is_whole: bool,
    ) -> Result<Option<Matrix>, Ambiguity> {
        let is_asked = options.format == Some(Format::Matrix);
        let Some(top) = self.0.first().filter(|_| options.columns.is_empty()) else {
            return Ok(None);
        };
        let mut headers =
            (0..MOST_TITLES.min(self.0.len() - 1)).filter(|_| options.header != Some(false));
        if let Some(matrix) = headers.clone().find_map(|at| self.named_matrix(at, is_whole)) {
            return Ok(Some(matrix));
        }
        if let Some(at) = headers.find(|&at| !is_asked && self.is_nearly_named_matrix(at)) {
            let problem = "rows and columns have the same names, as in an adjacency matrix, but \
                           some row, column or cell does not belong in one";
            let remedy = "use `format = matrix` to see which, and `columns` if it is no matrix";
            return Err((at, Cause::with_remedy(problem, remedy)));
        }
        let is_header = top
            .fields
            .iter()
            .skip(1)
            .any(|it| !is_number(&it.text) && !is_missing(&it.text) && !it.text.is_empty());
        let has_header =
            options.header.unwrap_or(is_header || top.get(0).is_empty()) && self.0.len() > 1;
        let body = if has_header { self.below(0) } else { self };
        let has_no_corner =
            has_header && (top.get(0).is_empty() || top.width() < body.usual_width());
        let has_row_names =
            has_no_corner || body.column(0).any(|it| !is_number(it) && !is_missing(it));
        let first = usize::from(has_row_names);
        let width = body.usual_width().max(top.width()).saturating_sub(first);
        let names = has_header.then(|| {
            top.fields[top.width().saturating_sub(width)..top.width()]
                .iter()
                .map(|it| it.text.to_vec())
                .collect()
        });
        let matrix = Matrix { names, has_row_names, width, lines: body.0[0].lines.0 };
        let named = header_of(&top.fields).ends().filter(|_| has_header);
        let is_usual = named.is_some_and(|it| it.naming == Naming::Usual);
        if is_asked || is_usual || width < 3 || !body.has_only_numbers(first) {
            return Ok(is_asked.then_some(matrix));
        }

        let cells =
            || body.0.iter().flat_map(|row| (first..first + width).map(|it| value(row.get(it))));
        let is_square = if is_whole { width == body.0.len() } else { width > body.0.len() };
        let is_binary = cells().all(|it| it == Some(0.0) || it == Some(1.0));
        let is_hollow = body.has_zero_diagonal(first) && (width > 3 || body.is_symmetric(first));
        let is_sparse = 3 * cells().filter(|&it| it == Some(0.0)).count() >= width * body.0.len();
        let is_labelled = has_header && has_row_names && body.distinct(0).len() == body.0.len();
        let (problem, remedy) = match is_square && (is_binary || is_hollow) {
            true if width >= SQUARE && !is_labelled => return Ok(Some(matrix)),
            _ if is_labelled
                && !body.all(0, is_number)
                && ((is_square && has_no_corner)
                    || (is_sparse && named.is_none())
                    || width > WIDE) =>
            {
                (
                    "this may be a matrix whose rows and columns are different vertices",
                    "use `format = matrix` and `bipartite` if so, and `columns` if not",
                )
            }
            is_likely
                if is_likely
                    || (!has_header && (width > WIDE || (is_square && width >= SQUARE))) =>
            {
                (
                    "this may be an adjacency matrix",
                    "use `format = matrix` if so, and `columns` if not",
                )
            }
            _ => return Ok(None),
        };
        Err((0, Cause::with_remedy(problem, remedy)))
    }

    /// The matrix whose header is row `at`, if the rows below it have the same names.
    fn named_matrix(self, at: usize, is_whole: bool) -> Option<Matrix> {
        let (top, body) = (&self.0[at], self.below(at));
        // R writes no corner above the names of the rows.
        let corner = usize::from(top.width() >= body.0[0].width() || top.get(0).is_empty());
        let (names, rows) = (&top.fields[corner..top.width()], body.0.len());
        if !(2..=names.len()).contains(&rows) || !body.has_only_numbers(1) {
            return None;
        }
        let columns = Columns::new(names.iter().map(|it| &*it.text));
        let found: BTreeSet<usize> =
            body.0.iter().map(|row| columns.find(row.get(0))).collect::<Option<_>>()?;
        // A few numbers can be the names by accident, and pandas numbers three columns of edges so.
        let is_accident = names.iter().all(|it| is_number(&it.text))
            && ((corner == 1 && is_number(top.get(0)))
                || (is_whole && rows < names.len())
                || (names.len() <= 3 && !body.has_zero_diagonal(1)));
        let names: Vec<Vec<u8>> = names.iter().map(|it| it.text.to_vec()).collect();
        let matrix = Matrix {
            width: names.len(),
            names: Some(names),
            has_row_names: true,
            lines: top.lines.1,
        };
        (found.len() == rows && !is_accident).then_some(matrix)
    }

    /// Whether most rows below row `at` are named by a word in it, whose column is mostly numbers.
    fn is_nearly_named_matrix(self, at: usize) -> bool {
        let (top, body) = (&self.0[at], self.below(at));
        let columns = Columns::new(top.fields.iter().map(|it| &*it.text));
        let words = body.column(0).filter(|it| !is_number(it));
        let found: BTreeSet<usize> = words.filter_map(|it| columns.find(it)).collect();
        let has_numbers = |&&column: &&usize| {
            column > 0 && 2 * body.column(column).filter(|it| is_number(it)).count() > body.0.len()
        };
        let named = found.iter().filter(has_numbers).count();
        named >= 2 && 2 * named > body.0.len()
    }

    /// Whether the cells from column `first` on have numbers, or no value.
    fn has_only_numbers(self, first: usize) -> bool {
        let mut cells = self.0.iter().flat_map(|row| row.fields.iter().skip(first));
        cells.all(|it| it.text.is_empty() || is_number(&it.text) || is_missing(&it.text))
    }

    fn has_zero_diagonal(self, first: usize) -> bool {
        self.0.iter().zip(first..).all(|(row, column)| value(row.get(column)) == Some(0.0))
    }

    fn is_symmetric(self, first: usize) -> bool {
        let is_mirrored = |(row, at): (&Row<'_>, usize)| {
            self.0.iter().zip(first..).all(|(other, it)| row.get(it) == other.get(at))
        };
        self.0.iter().zip(first..).all(is_mirrored)
    }
}
