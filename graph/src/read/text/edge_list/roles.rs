//! What each column of an edge list stands for: an end, the direction or the weight.

use super::inference::Inference;
use super::sample::{COLUMNS, Row, Sample};
use crate::cause::Cause;
use crate::compression::Codec;
use crate::notation::escape::{is_exported_header, shown};
use crate::notation::python;
use crate::read::attributes::WeightAttribute;
use crate::read::columns::{Header, Table};
use crate::read::partitions::folder_columns;
use crate::read::state::Meaning;
use crate::read::text::layout::{IdRule, says_undirected};
use crate::{Error, Result};

impl Inference<'_, '_> {
    /// Sets the ends, the weight and the widths of rows, and gives the number of columns. `top` has
    /// the row of the header, if there is one.
    pub(super) fn choose_columns(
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

    pub(super) fn choose_direction(&mut self, header: &Header, body: Sample<'_, '_>) {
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

    pub(super) fn choose_weights(&mut self, body: Sample<'_, '_>) -> Result<()> {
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

    pub(super) fn choose_ids(&mut self, body: Sample<'_, '_>) -> Result<()> {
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
