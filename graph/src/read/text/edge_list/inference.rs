//! Working out the layout of one edge list from its first rows.

use super::preamble::Preamble;
use super::sample::{self, Ambiguity, Row, Sample, header_of};
use crate::cause::Cause;
use crate::error::Fault;
use crate::notation::escape::{is_exported_header, shown};
use crate::notation::numbers::number;
use crate::read::columns::{Choice, Header, Naming};
use crate::read::state::ReadState;
use crate::read::text::fields::{Syntax, filled};
use crate::read::text::layout::{IdRule, Layout, says_undirected};
use crate::read::text::stream::{Text, lines};
use crate::{LoadOptions, Result};

pub(super) struct Inference<'a, 'i> {
    pub(super) state: &'a mut ReadState<'i>,
    pub(super) text: &'a Text,
    pub(super) options: &'a LoadOptions,
    pub(super) preamble: &'a Preamble,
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

    /// The layout, and the number of lines above the rows. Gives nothing for a part that is empty,
    /// or that has no header and so continues the `earlier` one.
    pub(super) fn run(mut self, earlier: Option<&Layout>) -> Result<Option<(Layout, u64)>> {
        let (syntax, ahead) = (self.layout.syntax, self.text.ahead());
        let rows = sample::rows(ahead, syntax, |row| self.layout.is_comment(row));
        let (titles, has_header) = self.or_error(&rows, Sample(&rows).top(self.options))?;
        let (above, body) = rows.split_at(titles + usize::from(has_header));
        let (body, mut skipped) = (Sample(body), above.last().map_or(0, |row| row.lines.1));
        if has_header {
            self.layout.header = above[titles].text.to_vec();
        } else if above.is_empty() && self.has_commented_header(syntax, body) {
            let (text, lines) = &self.preamble.last;
            (self.layout.header, skipped) =
                (text.clone(), lines.saturating_sub(self.text.lines_skipped));
        }
        let applies_to_more =
            |it: &Layout| it.syntax == syntax && (it.has_header || it.ids == IdRule::Sides);
        let continues = earlier.is_some_and(applies_to_more);
        let is_empty = self.text.is_whole
            && lines(ahead).all(|line| line.is_empty() || self.layout.is_comment(line));
        self.layout.has_header = !self.layout.header.is_empty();
        if !self.layout.has_header && (continues || is_empty) {
            return Ok(None);
        }
        if titles > 0 {
            self.state.note(format!("titles skipped: {titles}"));
        }

        let mut header = header_of(&syntax.fields(&self.layout.header));
        let choice = self.choose_columns(&mut header, &above[titles..], body)?;
        self.choose_direction(&header, body);
        self.choose_weights(&header, choice, body)?;
        self.choose_ids(body)?;
        let is_like_no_row = self.layout.ids == IdRule::Numbers
            && header.names.iter().any(|it| number(it.as_bytes()).is_none());
        if header.ends().is_none() && !is_like_no_row {
            self.layout.header.clear();
        }
        let Layout { ends, weight, undirected, .. } = self.layout;
        let weight =
            weight.filter(|&column| column < header.names.len() || body.all(column, |_| true));
        let kind = if self.preamble.is_konect { "KONECT" } else { "edge list" };
        let format =
            format!("{kind}, separated by {}, {}", syntax.name(), header.describe(ends, weight));
        self.state.describe(&self.text.path, format, undirected)?;
        Ok(Some((self.layout, skipped)))
    }

    /// Whether the last comment names the columns, as SNAP's `# FromNodeId ToNodeId` does.
    fn has_commented_header(&self, syntax: Syntax, body: Sample<'_, '_>) -> bool {
        let fields = syntax.fields(&self.preamble.last.0);
        // A sentence may have `from` and `to` in it, but hardly side by side.
        let is_named = matches!(header_of(&fields).ends(), Some(([a, b], Naming::Usual)) if a.abs_diff(b) == 1);
        is_named && filled(&fields) == body.usual_width() && self.options.header.is_none()
    }

    /// Sets the ends and the widths of rows. `top` has the row of the header, if there is one.
    fn choose_columns(
        &mut self,
        header: &mut Header,
        top: &[Row<'_>],
        body: Sample<'_, '_>,
    ) -> Result<Choice> {
        let has_columns = !self.options.columns.is_empty();
        let first = usize::from(match header.names.is_empty() {
            true => !has_columns && self.or_error(body.0, body.has_index())?,
            false => body.has_index_below(header),
        });
        if !has_columns && !self.preamble.is_konect && header.ends().is_none() {
            self.or_error(body.0, body.check_is_edge_list(first))?;
        }
        let (named, widths) = (header.names.len(), body.0.iter().map(|row| row.fields.len()));
        let all =
            if named > 0 && !has_columns { named } else { widths.clone().fold(named, usize::max) };
        let mut options = self.options.clone();
        let key = options
            .weight_column
            .take_if(|name| dictionaries(body).is_some() && header.find(name).is_none());
        let choice =
            self.or_error(top, header.choose(&options, first, all).map_err(|cause| (0, cause)))?;

        let layout = &mut self.layout;
        layout.ends = choice.ends;
        layout.attribute = dictionaries(body).map(|_| key.unwrap_or_else(|| "weight".to_owned()));
        layout.widest = match named {
            _ if has_columns => usize::MAX,
            0 if self.preamble.is_konect => 4,
            0 => widths.clone().take(1).fold(first + 3, usize::max),
            _ => named.max(first + 3),
        };
        // The last row may be the one that is cut short.
        layout.narrowest = widths.rev().skip(1).min().unwrap_or(0);
        layout.rows_if_counted = body.rows_if_counted().filter(|_| named == 0);
        Ok(choice)
    }

    fn choose_direction(&mut self, header: &Header, body: Sample<'_, '_>) {
        let is_kind = |&column: &usize| {
            !self.layout.ends.contains(&column)
                && header.is_called(column, &["type"])
                && body.all(column, |word| says_undirected(word).is_some())
        };
        let kind =
            (0..header.names.len()).find(is_kind).filter(|_| self.options.columns.is_empty());
        let is_all = |column: usize| body.all(column, |word| says_undirected(word) == Some(true));
        (self.layout.kind, self.layout.undirected) =
            (kind, self.preamble.undirected || kind.is_some_and(is_all));
    }

    fn choose_weights(
        &mut self,
        header: &Header,
        choice: Choice,
        body: Sample<'_, '_>,
    ) -> Result<()> {
        if self.options.no_weights {
            return Ok(());
        }
        let is_weight = |&column: &usize| {
            choice.is_weight_certain
                || dictionaries(body) == Some(column)
                || body.holds_weights(column)
        };
        self.layout.weight = choice
            .weight
            .filter(is_weight)
            .or(dictionaries(body).filter(|_| self.options.columns.is_empty()));
        let Some(column) = self.layout.weight else {
            let is_unused = |&column: &usize| {
                !(choice.ends.contains(&column)
                    || header.is_other(column)
                    || header.is_called(column, &[]))
                    && body.all(column, |value| number(value).is_some())
            };
            if let Some(name) = (0..header.names.len()).find(is_unused).map(|it| header.shown(it)) {
                let remedy = "is not taken for weights without `weight_column`";
                self.state.note(Cause::around(remedy, |it| format!("{name} {it}")));
            }
            return Ok(());
        };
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
        self.layout.ids = if self.preamble.bipartite {
            self.state
                .note("bipartite, with L before each source and R before each target".to_owned());
            IdRule::Sides
        } else if self.options.text_ids {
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
