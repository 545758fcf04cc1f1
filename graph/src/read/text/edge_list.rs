//! Edge lists: SNAP, KONECT, `.el`, `.wel`, CSV and TSV, as programs and people save them.

use super::cells::says_undirected;
use super::fields::{Syntax, filled, shown};
use super::numbers::{TWO_READINGS, number, plain_number};
use super::preamble::Preamble;
use super::rows::{self, IdRule, Layout};
use super::sample::{self, ROWS, Row, Sample, header_of};
use super::separator;
use super::stream::{Text, lines, raw_lines, split_line};
use crate::error::Fault;
use crate::read::columns::{Header, Naming};
use crate::read::intake::{Intake, Promise};
use crate::write::guarded_header;
use crate::{Error, LoadOptions, Result};

/// So many rows that count up from 0 may be numbered, and not be the edges of a small tree.
const INDEX_EVIDENCE: usize = 5;

pub(in crate::read) fn read(
    intake: &mut Intake<'_>,
    mut text: Text,
    options: &LoadOptions,
) -> Result<()> {
    let comments = options.comments.as_deref().unwrap_or("#%").as_bytes().to_vec();
    let mut layout = Layout { comments, ..Layout::default() };
    let (preamble, hinted) = read_preamble(&mut text, &layout)?;
    let is_row = |line: &&[u8]| !line.trim_ascii().is_empty() && !layout.is_comment(line);
    layout.syntax = match options.separator.or(hinted) {
        Some(byte) => {
            Syntax { separator: (byte != b' ').then_some(byte), no_quotes: options.no_quotes }
        }
        None => separator::choose(
            &raw_lines(text.ahead()).filter(is_row).take(ROWS).collect::<Vec<_>>(),
            options.no_quotes,
        ),
    };
    if let Some(rows) = preamble.edges {
        intake.expect(Promise { path: text.path.clone(), rows, is_header: false });
    }
    let survey = Survey { intake, text: &text, options, preamble: &preamble };
    let Some((layout, lines)) = survey.settle(layout)? else {
        return if intake.precedent.layout.is_some() {
            rows::read_on(intake, text)
        } else {
            Ok(())
        };
    };
    text.skip_lines(lines)?;
    rows::read(intake, text, layout)
}

/// Takes the comments at the start, and skips as many as it must to see past them. Also gives the
/// separator that a line such as `sep=;` names for Excel.
fn read_preamble(text: &mut Text, layout: &Layout) -> Result<(Preamble, Option<u8>)> {
    let (mut preamble, mut hinted) = (Preamble::default(), None);
    if let (&[b's', b'e', b'p', b'=', separator], _) = split_line(text.ahead()) {
        hinted = Some(separator);
        text.skip_lines(1)?;
    }
    loop {
        text.check_line()?;
        let leading =
            lines(text.ahead()).take_while(|line| line.is_empty() || layout.is_comment(line));
        let mut count = 0;
        for line in leading {
            if !line.is_empty() {
                preamble.take(line, text.lines_skipped + count);
            }
            count += 1;
        }
        if text.is_whole || lines(text.ahead()).nth(count as usize).is_some() {
            return Ok((preamble, hinted));
        }
        text.skip_lines(count)?;
    }
}

/// Works out the layout of one file from its first rows.
struct Survey<'a, 'i> {
    intake: &'a mut Intake<'i>,
    text: &'a Text,
    options: &'a LoadOptions,
    preamble: &'a Preamble,
}

impl Survey<'_, '_> {
    fn fault(&self, row: Option<&Row<'_>>, cause: String) -> Fault {
        Fault {
            path: self.text.path.clone(),
            line: row.map(|row| self.text.lines_skipped + row.lines.0 + 1),
            cause,
        }
    }

    fn invalid(&self, row: Option<&Row<'_>>, cause: String) -> Error {
        self.fault(row, cause).error()
    }

    /// Completes `layout`, and counts the lines above the rows. Gives nothing for a part that is
    /// empty, or that has no header and so goes on from the one before it.
    fn settle(mut self, mut layout: Layout) -> Result<Option<(Layout, u64)>> {
        let mut rows = sample::rows(self.text.ahead(), layout.syntax, |row| layout.is_comment(row));
        let (titles, has_header) = Sample(&rows)
            .top(self.options)
            .map_err(|(at, cause)| self.invalid(rows.get(at), cause))?;
        let above: Vec<Row<'_>> = rows.drain(..titles + usize::from(has_header)).collect();
        let (body, header_row) = (Sample(&rows), above.last().filter(|_| has_header));
        let (mut header, mut lines) = (
            header_row.map(|row| header_of(&row.fields)),
            above.last().map_or(0, |row| row.lines.1),
        );
        if let Some(named) = self.commented_header(layout.syntax, body).filter(|_| above.is_empty())
        {
            (header, lines) =
                (Some(named), self.preamble.last.1.saturating_sub(self.text.lines_skipped));
        }
        let follows = self.intake.precedent.layout.as_ref();
        let goes_on = follows.is_some_and(|it| !it.header.is_empty() && it.syntax == layout.syntax);
        let is_empty = self.text.is_whole && lines_are_blank(self.text, &layout);
        if header.is_none() && (goes_on || is_empty) {
            return Ok(None);
        }
        if titles > 0 {
            self.intake.note(format!("titles skipped: {titles}"));
        }
        layout.header = header_row.map_or(&self.preamble.last.0[..], |row| row.text).to_vec();
        layout.header.truncate(if header.is_some() { usize::MAX } else { 0 });
        layout.unguards = guarded_header(&layout.header);
        let (header, first) = self.index(header, body, layout.syntax)?;
        self.choose_columns(&mut layout, &header, first, body, header_row)?;
        self.choose_ids(&mut layout, body)?;
        layout.rows_if_counted = body.rows_if_counted().filter(|_| header.names.is_empty());
        let kind = if self.preamble.is_konect { "KONECT" } else { "edge list" };
        let seen = layout
            .weight
            .filter(|&column| column < header.names.len() || body.column(column).next().is_some());
        let format = format!(
            "{kind}, parted by {}, {}",
            layout.syntax.name(),
            header.describe(layout.ends, seen)
        );
        self.intake.describe(&self.text.path, format, layout.undirected)?;
        Ok(Some((layout, lines)))
    }

    /// The names in the last comment, as in SNAP's `# FromNodeId ToNodeId`.
    fn commented_header(&self, syntax: Syntax, body: Sample<'_, '_>) -> Option<Header> {
        let fields = syntax.fields(&self.preamble.last.0);
        let header = header_of(&fields);
        let is_named = header.ends().is_some_and(|ends| ends.1 == Naming::Usual);
        (is_named && filled(&fields) == body.usual_width() && self.options.header.is_none())
            .then_some(header)
    }

    /// The header with a name for any index column, and the first column that is no index.
    fn index(
        &mut self,
        header: Option<Header>,
        body: Sample<'_, '_>,
        syntax: Syntax,
    ) -> Result<(Header, usize)> {
        let (width, counts_from) = (body.usual_width(), body.counts_from());
        // R quotes the names of rows, whatever else it quotes.
        let are_row_names =
            body.0.iter().all(|row| row.fields[0].is_quoted && plain_number(row.get(0)).is_some());
        let stand_out = are_row_names
            && body
                .0
                .iter()
                .any(|row| !row.fields.iter().all(|it| it.is_quoted || number(&it.text).is_none()));
        let is_index = counts_from.is_some_and(|first| first <= 1) || stand_out;
        let (header, has_index) = match header {
            Some(header) if width == header.names.len() + 1 && width >= 3 && is_index => {
                (Header::new([String::new()].into_iter().chain(header.names).collect()), true)
            }
            Some(header) => {
                let is_numbered = is_index
                    && header.is_called(0, &["x", "row", "edge", "no", "1"])
                    && header.weight(&[]) != Some(2);
                let has_index =
                    header.names.len() >= 3 && (header.names[0].is_empty() || is_numbered);
                (header, has_index)
            }
            None if width < 3 || !self.options.columns.is_empty() => (Header::default(), false),
            None => {
                let is_numeric = |column: usize| body.column(column).all(|it| number(it).is_some());
                let has_names =
                    counts_from.is_some() && body.0.len() > 1 && !is_numeric(1) && !is_numeric(2);
                if counts_from == Some(0) && syntax.separator.is_some() && could_be_indexed(body) {
                    let remedy = "use --columns 2,3 if so, and --columns 1,2,3 if they are sources";
                    return Err(self.invalid(
                        body.0.first(),
                        format!("the first column may number the rows; {remedy}"),
                    ));
                }
                (Header::default(), stand_out || has_names)
            }
        };
        Ok((header, usize::from(has_index)))
    }

    fn choose_columns(
        &mut self,
        layout: &mut Layout,
        header: &Header,
        first: usize,
        body: Sample<'_, '_>,
        header_row: Option<&Row<'_>>,
    ) -> Result<()> {
        let dictionaries = (2..4)
            .find(|&column| body.column(column).next().is_some_and(|it| it.starts_with(b"{")));
        let mut options = self.options.clone();
        let key = options
            .weight_column
            .take_if(|name| dictionaries.is_some() && header.find(name).is_none());
        let widths = || body.0.iter().map(|row| row.fields.len());
        let (width, named) = (body.0.first().map_or(0, |row| row.fields.len()), header.names.len());
        let all = if named > 0 && options.columns.is_empty() {
            named
        } else {
            widths().max().unwrap_or(0).max(named)
        };
        let choice =
            header.choose(&options, first, all).map_err(|cause| self.invalid(header_row, cause))?;
        layout.ends = choice.ends;
        layout.widest = match named {
            _ if !options.columns.is_empty() => usize::MAX,
            0 if self.preamble.is_konect => 4,
            0 => width.max(first + 3),
            _ => named.max(first + 3),
        };
        // The last row may be the one that is cut short.
        layout.narrowest = widths().take(body.0.len().saturating_sub(1)).min().unwrap_or(0);
        let is_kind = |column: &usize| {
            header.is_called(*column, &["type"])
                && body.column(*column).next().is_some()
                && body.column(*column).all(|it| says_undirected(it).is_some())
        };
        layout.kind = (0..named)
            .filter(|it| !layout.ends.contains(it) && options.columns.is_empty())
            .find(is_kind);
        layout.undirected = self.preamble.undirected
            || layout.kind.is_some_and(|column| {
                body.column(column).all(|it| says_undirected(it) == Some(true))
            });
        if options.no_weights {
            return Ok(());
        }
        let is_weight = |column: &usize| {
            choice.is_weight_certain || dictionaries == Some(*column) || body.holds_weights(*column)
        };
        layout.weight =
            choice.weight.filter(is_weight).or(dictionaries.filter(|_| options.columns.is_empty()));
        layout.attribute = dictionaries.map(|_| key.unwrap_or_else(|| "weight".to_owned()));
        let is_unused = |column: &usize| {
            !layout.ends.contains(column)
                && !header.is_other(*column)
                && !header.is_called(*column, &[])
                && body.column(*column).next().is_some_and(|it| number(it).is_some())
        };
        match layout.weight {
            Some(column) if self.options.decimal_comma.is_none() => match body
                .decimal_comma(column, layout.syntax)
            {
                Ok(decimal_comma) => layout.decimal_comma = decimal_comma,
                Err(at) => {
                    let cause = format!("weight {} {TWO_READINGS}", shown(body.0[at].get(column)));
                    self.intake.doubt_weights(self.fault(body.0.get(at), cause))?;
                }
            },
            Some(_) => layout.decimal_comma = self.options.decimal_comma,
            None => {
                let unused = (first..named).find(is_unused).map(|column| header.shown(column));
                unused.inspect(|name| {
                    self.intake
                        .note(format!("{name} is not taken for weights without --weight-column"))
                });
            }
        }
        if layout.decimal_comma == Some(true) {
            self.intake.note("decimal commas".to_owned());
        }
        Ok(())
    }

    fn choose_ids(&mut self, layout: &mut Layout, body: Sample<'_, '_>) -> Result<()> {
        layout.ids = match (self.preamble.bipartite, self.options.text_ids) {
            (true, _) => IdRule::Sides,
            (_, true) => IdRule::Text,
            _ => body
                .id_rule(layout.ends)
                .map_err(|(at, cause)| self.invalid(body.0.get(at), cause))?,
        };
        if layout.ids == IdRule::Sides {
            self.intake
                .note("bipartite, with L before each source and R before each target".to_owned());
        }
        layout.doubts_comments = layout.ids == IdRule::Text && self.options.comments.is_none();
        // What starts an id in the middle of a row starts no comment.
        let starts_id = |mark: u8| {
            body.0.iter().any(|row| {
                layout.ends.iter().any(|&end| {
                    row.fields
                        .get(end)
                        .is_some_and(|it| !it.is_quoted && it.text.first() == Some(&mark))
                })
            })
        };
        if layout.doubts_comments && self.preamble.last.1 == 0 {
            layout.comments =
                layout.comments.iter().copied().filter(|&mark| !starts_id(mark)).collect();
        }
        Ok(())
    }
}

/// Whether the rest of `text` has only blank lines and comments.
fn lines_are_blank(text: &Text, layout: &Layout) -> bool {
    lines(text.ahead()).all(|line| line.is_empty() || layout.is_comment(line))
}

/// Whether the second and third columns would do as ends, and the first two are no path or ring.
fn could_be_indexed(body: Sample<'_, '_>) -> bool {
    let mut second: Vec<&[u8]> = body.column(1).collect();
    second.sort_unstable();
    body.0.len() >= INDEX_EVIDENCE
        && second.windows(2).any(|pair| pair[0] == pair[1])
        && body.ids([1, 2]).all(|id| plain_number(id).is_some())
}
