//! Working out the layout of one edge list from its first rows.

use super::counts::Counts;
use super::preamble::Preamble;
use super::sample::{self, Ambiguity, COLUMNS, Row, Sample, header_of};
use crate::cause::Cause;
use crate::compression::Codec;
use crate::error::Fault;
use crate::notation::escape::{is_exported_header, shown};
use crate::notation::numbers::number;
use crate::notation::python;
use crate::read::attributes::WeightAttribute;
use crate::read::columns::{Header, Naming, Table, is_number};
use crate::read::partitions::folder_columns;
use crate::read::state::{Meaning, ReadState};
use crate::read::text::fields::{Syntax, filled};
use crate::read::text::layout::{IdRule, Layout, says_undirected};
use crate::read::text::matrix_table::Matrix;
use crate::read::text::stream::{Text, lines};
use crate::{Error, LoadOptions, Result};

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
    fn line(&self, row: &Row<'_>) -> u64 {
        self.text.lines_skipped + row.lines.0 + 1
    }

    fn fault(&self, rows: &[Row<'_>], (at, cause): Ambiguity) -> Fault {
        Fault { path: self.text.path.clone(), line: rows.get(at).map(|row| self.line(row)), cause }
    }

    /// What the `rows` have shown, or the error for what they leave open.
    fn or_error<T>(&self, rows: &[Row<'_>], outcome: Result<T, Ambiguity>) -> Result<T> {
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

    /// Sets the ends, the weight and the widths of rows, and gives the number of columns. `top` has
    /// the row of the header, if there is one.
    fn choose_columns(
        &mut self,
        header: &mut Header,
        top: &[Row<'_>],
        body: Sample<'_, '_>,
        is_whole: bool,
    ) -> Result<usize> {
        let has_columns = !self.options.columns.is_empty();
        let first = usize::from(body.has_index(header) && !(self.is_fixed || has_columns));
        if !has_columns && header.ends().is_none() {
            self.or_error(body.0, body.check_unpunctuated(first))?;
        }
        self.refuse_folder_columns(header)?;
        let (named, widths) = (header.names.len(), body.0.iter().map(|row| row.fields.len()));
        let width = if named > 0 && !has_columns {
            named
        } else {
            body.0.iter().map(Row::width).fold(named, usize::max)
        };
        let mut options = self.options.clone();
        options
            .weight_column
            .take_if(|name| dictionaries(body).is_some() && header.find(name).is_none());
        let profiles = body.profiles(if has_columns { width } else { width.min(COLUMNS) });
        let is_bare = self.layout.syntax.separator.is_none();
        let table = Table { header, profiles, first, is_whole, is_bare, is_fixed: self.is_fixed };
        let choice = self.state.choose_columns(&table, &options);
        let choice = self.or_error(top, choice.map_err(|cause| (0, cause)))?;

        let layout = &mut self.layout;
        (layout.ends, layout.weight) = (choice.ends, choice.weight);
        layout.widest = match named {
            _ if has_columns => usize::MAX,
            0 if self.preamble.is_konect => 4,
            0 => widths.clone().take(1).fold(first + 3, usize::max),
            _ => named.max(first + 3),
        };
        // The last row may be the one that is cut short.
        layout.narrowest = widths.rev().skip(1).min().unwrap_or(0);
        Ok(width)
    }

    /// Fails if an end or the weight stands only in the name of a folder, as in `src=1/part.csv`.
    fn refuse_folder_columns(&self, header: &Header) -> Result<()> {
        let names = folder_columns(&self.text.path).into_iter().map(|it| it.0);
        let folders = Header::new(names.filter(|name| header.find(name).is_none()).collect());
        let is_needed = |&it: &usize| {
            folders.is_end(it, 0) || folders.is_end(it, 1) || folders.names_vertices(it)
        };
        let is_open = self.options.columns.is_empty() && header.ends().is_none();
        let Some(column) = (0..folders.names.len()).find(is_needed).filter(|_| is_open) else {
            return Ok(());
        };
        let problem = format!(
            "column {} stands in the names of the folders, where only Parquet's are read",
            folders.shown(column)
        );
        Err(Error::invalid(
            &self.text.path,
            None,
            Cause::with_remedy(problem, "use `columns` if it is no end"),
        ))
    }

    fn choose_direction(&mut self, header: &Header, body: Sample<'_, '_>) {
        let is_kind = |&column: &usize| {
            let is_type = header.is_called(column, &["type"])
                && body.all(column, |word| word.len() >= "directed".len());
            !self.layout.ends.contains(&column)
                && (is_type || header.names[column].eq_ignore_ascii_case("directed"))
                && body.all(column, |word| says_undirected(word).is_some())
        };
        // LGL's edge lists have no other mark than their name.
        let is_ncol = Codec::extension(&self.text.path).is_some_and(|it| it == "ncol")
            && self.options.format.is_none();
        let kind =
            (0..header.names.len()).find(is_kind).filter(|_| self.options.columns.is_empty());
        let is_all = |column: usize| body.all(column, |word| says_undirected(word) == Some(true));
        (self.layout.kind, self.layout.undirected) =
            (kind, self.preamble.undirected || is_ncol || kind.is_some_and(is_all));
    }

    fn choose_weights(&mut self, body: Sample<'_, '_>) -> Result<()> {
        if self.preamble.is_dynamic {
            self.state.require_alone(&self.text.path)?;
            (self.state.meaning, self.layout.is_dynamic, self.layout.weight) =
                (Meaning::Events, true, None);
            return Ok(());
        }
        if let Some(column) = dictionaries(body).filter(|_| !self.options.no_weights) {
            let mut weight = WeightAttribute::new(self.options);
            body.column(column)
                .flat_map(python::attributes)
                .for_each(|[name, value]| weight.offer(&name, &value));
            weight.take();
            weight.doubt().into_iter().for_each(|doubt| self.state.warn(doubt));
            self.layout.attribute = Some(weight.name().unwrap_or(b"weight").to_vec());
            self.layout.weight =
                self.layout.weight.or(self.options.columns.is_empty().then_some(column));
        }
        let Some(column) = self.layout.weight else { return Ok(()) };
        match (self.options.decimal_comma, body.decimal_comma(column, self.layout.syntax)) {
            (known @ Some(_), _) | (None, Ok(known)) => self.layout.decimal_comma = known,
            (None, Err(ambiguity)) => self.state.reject_weights(self.fault(body.0, ambiguity))?,
        }
        if self.layout.decimal_comma == Some(true) {
            self.state.note("decimal commas".to_owned());
        }
        Ok(())
    }

    fn choose_ids(&mut self, body: Sample<'_, '_>) -> Result<()> {
        let ends = self.layout.ends;
        self.layout.ids = if self.options.text_ids {
            IdRule::Text
        } else {
            self.or_error(body.0, body.id_rule(ends))?
        };
        if self.layout.ids != IdRule::Text {
            return Ok(());
        }
        if let Some((row, id)) = body.first_odd_name(ends) {
            let name = format!("{} on line {}", shown(id), self.line(row));
            self.state.first_name.get_or_insert(name);
        }
        self.layout.strips_apostrophes = is_exported_header(&self.layout.header);
        self.layout.checks_comments = self.options.comments.is_none();
        // What starts an id in the middle of a row starts no comment, unless one came first.
        if self.layout.checks_comments && self.preamble.last.1 == 0 {
            self.layout.comments.retain(|&mark| !body.starts_id(ends, mark));
        }
        Ok(())
    }
}

/// The column in which networkx has written the attributes of each edge.
fn dictionaries(body: Sample<'_, '_>) -> Option<usize> {
    (2..4).find(|&column| body.column(column).next().is_some_and(|it| it.starts_with(b"{")))
}
