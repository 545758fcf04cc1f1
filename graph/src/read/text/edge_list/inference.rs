//! Working out the layout of one edge list from its first rows.

use super::counts::Counts;
use super::preamble::Preamble;
use super::sample::{self, Ambiguity, Row, Sample, header_of};
use crate::cause::Cause;
use crate::error::Fault;
use crate::notation::escape::shown;
use crate::notation::numbers::number;
use crate::read::columns::{Naming, is_number};
use crate::read::state::ReadState;
use crate::read::text::fields::{Syntax, filled};
use crate::read::text::layout::{IdRule, Layout};
use crate::read::text::matrix_table::Matrix;
use crate::read::text::stream::{Text, lines};
use crate::{LoadOptions, Result};

/// What a table is.
pub(super) enum Shape {
    /// Rows of edges below so many `lines`, of which the last may hold their `counts`.
    Edges {
        lines: u64,
        counts: Option<Counts>,
    },
    Matrix(Matrix),
    /// A part that is empty, or that has no header and so goes on from the one before it.
    Continued,
}

pub(super) struct Inference<'a, 'i> {
    pub(super) state: &'a mut ReadState<'i>,
    pub(super) text: &'a Text,
    pub(super) options: &'a LoadOptions,
    pub(super) preamble: &'a Preamble,
    /// The format says that the ends are the first two columns.
    pub(super) is_fixed: bool,
    /// It has its syntax and its comments at the start.
    pub(super) layout: Layout,
}

impl Inference<'_, '_> {
    pub(super) fn line(&self, row: &Row<'_>) -> u64 {
        self.text.lines_skipped + row.lines.0 + 1
    }

    pub(super) fn fault(&self, rows: &[Row<'_>], (at, cause): Ambiguity) -> Fault {
        Fault { path: self.text.path.clone(), line: rows.get(at).map(|row| self.line(row)), cause }
    }

    /// What the `rows` have shown, or the error for what they leave open.
    pub(super) fn or_error<T>(&self, rows: &[Row<'_>], outcome: Result<T, Ambiguity>) -> Result<T> {
        outcome.map_err(|ambiguity| self.fault(rows, ambiguity).error())
    }

    /// The shape of the table, and its layout. `earlier` is that of the part before it.
    pub(super) fn run(mut self, earlier: Option<&Layout>) -> Result<(Shape, Layout)> {
        let (syntax, ahead) = (self.layout.syntax, self.text.ahead());
        let (rows, has_more) = sample::rows(ahead, syntax, |row| self.layout.is_comment(row));
        let (is_whole, is_free) =
            (self.text.is_whole && !has_more, !self.is_fixed && self.options.columns.is_empty());
        if is_free
            && earlier.is_none()
            && let Some(matrix) =
                self.or_error(&rows, Sample(&rows).matrix(self.options, is_whole))?
        {
            return Ok((Shape::Matrix(matrix), self.layout));
        }
        let (titles, has_header) = self.or_error(&rows, Sample(&rows).top(self.options))?;
        let (above, body) = rows.split_at(titles + usize::from(has_header));
        let (mut body, mut skipped) = (Sample(body), above.last().map_or(0, |row| row.lines.1));
        if has_header {
            self.layout.header = above[titles].text.to_vec();
        } else if above.is_empty() && self.has_commented_header(syntax, body) {
            let (text, lines) = &self.preamble.last;
            (self.layout.header, skipped) =
                (text.clone(), lines.saturating_sub(self.text.lines_skipped));
        }
        let continues = earlier.is_some_and(|it| it.syntax == syntax && it.has_header);
        let is_empty = self.text.is_whole
            && lines(ahead).all(|line| line.is_empty() || self.layout.is_comment(line));
        self.layout.has_header = !self.layout.header.is_empty();
        if !self.layout.has_header && (continues || is_empty) {
            return Ok((Shape::Continued, self.layout));
        }
        if titles > 0 {
            self.state.note(format!("titles skipped: {titles}"));
        }

        let may_count = is_free
            && !has_header
            && self.options.header.is_none()
            && self.preamble.edges.is_none();
        let counts = may_count.then(|| Counts::of(body, &self.text.path)).flatten();
        if let Some(Counts { rows, .. }) = counts {
            (skipped, body) = (body.0[rows - 1].lines.1, body.below(rows - 1));
        }

        let mut header = header_of(&syntax.fields(&self.layout.header));
        self.state.allow_bipartite(self.preamble.bipartite);
        let width = self.choose_columns(&mut header, &above[titles..], body, is_whole)?;
        self.choose_direction(&header, body);
        self.choose_weights(body)?;
        self.choose_ids(body)?;
        let is_like_no_row = self.layout.ids == IdRule::Numbers
            && header.names.iter().any(|it| number(it.as_bytes()).is_none());
        if header.ends().is_none_or(|it| it.naming == Naming::Lettered) && !is_like_no_row {
            self.layout.header.clear();
        }
        let Layout { ends, weight, undirected, has_header, is_dynamic, .. } = self.layout;
        if !has_header && self.options.header.is_none() && body.starts_apart(ends) {
            let problem = format!("the first row, {}, is taken for an edge", shown(body.0[0].text));
            let remedy = "use `header = true` if it is a header, and `header = false` if not";
            self.state.warn(Cause::with_remedy(problem, remedy));
        }
        if is_free && is_whole && !has_header && body.may_be_turned() {
            let remedy = "use `format = edge-index` if so, and `columns` if not";
            self.state.warn(Cause::with_remedy(
                "the rows are taken for edges, and may be the sources and the targets",
                remedy,
            ));
        }
        let columns = match is_dynamic {
            true => "the edges that are left after all additions and removals".to_owned(),
            false => header.describe(ends, weight.filter(|&column| column < width), width),
        };
        let kind = if self.preamble.is_konect { "KONECT" } else { "edge list" };
        self.state.describe(
            &self.text.path,
            format!("{kind}, separated by {}, {columns}", syntax.name()),
            undirected,
        )?;
        Ok((Shape::Edges { lines: skipped, counts }, self.layout))
    }

    /// Whether the last comment names the columns, as SNAP's `# FromNodeId ToNodeId` does.
    fn has_commented_header(&self, syntax: Syntax, body: Sample<'_, '_>) -> bool {
        let fields = syntax.fields(&self.preamble.last.0);
        let header = header_of(&fields);
        // A sentence may have `from` and `to` in it, but hardly side by side.
        let is_named = match header.ends() {
            Some(it) => {
                it.ends[0].abs_diff(it.ends[1]) == 1
                    || (syntax.separator.is_some() && it.naming != Naming::Numbered)
            }
            None if syntax.separator.is_some() && fields.len() > 2 => {
                (0..fields.len()).any(|it| body.all(it, is_number))
            }
            None => (0..2).all(|column| header.names_vertices(column)),
        };
        let is_asked = self.options.columns.iter().any(|it| header.names.contains(it));
        (is_named || is_asked)
            && filled(&fields) == body.usual_width()
            && !fields.iter().any(|it| is_number(&it.text))
            && self.options.header.is_none()
            && !self.preamble.is_konect
    }
}
