//! Rows of one edge each: the body of an edge list, and of Matrix Market and DIMACS.

use std::mem;
use std::path::Path;

use super::blocks::{self, Parsed, Parser, Stop};
use super::earlier::EarlierParts;
use super::fields::{Field, Malformed, filled};
use super::layout::{IdRule, Layout};
use super::plain::{Plain, Row};
use super::row_stats::RowStats;
use super::stream::{Text, raw_lines, split_line, whole_lines};
use crate::build::{Number, check_vertex_count};
use crate::cause::Cause;
use crate::notation::escape::shown;
use crate::read::declared_rows::Place;
use crate::read::events;
use crate::read::log::EdgeLog;
use crate::read::state::{BadWeights, ReadState};
use crate::{Error, Result};

/// A block has fewer rows than 2 to this power.
const BLOCK_ROW_BITS: u32 = 18;

/// Reads the `rows` that follow a header, which is the next line and declares the `counts` of
/// sources and targets too.
pub(super) fn read_declared(
    state: &mut ReadState<'_>,
    earlier: &mut EarlierParts,
    mut text: Text,
    layout: Layout,
    counts: [u64; 2],
    rows: u64,
) -> Result<()> {
    for count in counts {
        check_vertex_count(count).map_err(|cause| text.invalid(cause))?;
    }
    if state.parts == 1 {
        text.check_declared_size(rows.saturating_mul(4), &format!("{rows} edges"))?;
    }
    text.skip_lines(1)?;
    let path = text.path.clone();
    state.declared_rows.add(&path, rows, Place::Header);
    let narrowest = 2 + usize::from(layout.weight.is_some());
    let weight = layout.weight.filter(|_| !state.options.no_weights);
    read(
        state,
        earlier,
        text,
        Layout { ids: IdRule::Declared(counts), narrowest, weight, ..layout },
    )?;
    state.declare(&path, 1, counts)
}

/// Reads one `row` that was held back from the part at `path`.
pub(super) fn read_one(
    state: &mut ReadState<'_>,
    layout: &Layout,
    path: &Path,
    row: &[u8],
) -> Result<()> {
    let rows = Rows { plain: None, layout, bad_weights: BadWeights::Fail, partial: true };
    state.rows += 1;
    rows.parse(row, 0, &mut state.logs[0], &mut Parsed::default()).map_err(|stop| match stop {
        Stop::Fault(cause) => Error::invalid(path, None, cause),
        Stop::Failed(error) => error,
    })
}

/// Reads `text` as more rows like those of the part before it.
pub(super) fn read_continued(
    state: &mut ReadState<'_>,
    earlier: &mut EarlierParts,
    text: Text,
) -> Result<()> {
    let layout = earlier.layout.take().unwrap_or_default();
    read(state, earlier, text, layout)
}

pub(super) fn read(
    state: &mut ReadState<'_>,
    earlier: &mut EarlierParts,
    text: Text,
    layout: Layout,
) -> Result<()> {
    let (path, options) = (text.path.clone(), state.options);
    let rows = Rows {
        plain: Plain::of(&layout),
        layout: &layout,
        bad_weights: state.bad_weights,
        partial: options.partial,
    };
    let found = blocks::read(state, text, &rows, 0)?;
    earlier.add(state, &path, layout, found)
}

struct Rows<'a> {
    layout: &'a Layout,
    plain: Option<Plain>,
    bad_weights: BadWeights,
    partial: bool,
}

impl Parser for Rows<'_> {
    /// The number of the block.
    type Place = u64;
    type Found = RowStats;

    fn cut(&self, block: &[u8], number: &mut u64) -> Option<usize> {
        *number += 1;
        let lines = &block[..whole_lines(block)?];
        if self.layout.syntax.surely_ends_unquoted(lines) {
            return Some(lines.len());
        }
        // The last line end may be inside a quoted field.
        let (mut rest, mut fields) = (lines, Vec::new());
        while !rest.is_empty() {
            rest = match self.layout.syntax.split(rest, &mut fields) {
                _ if self.layout.is_comment(rest) => split_line(rest).1,
                Ok(after) => after,
                Err(Malformed::Unclosed) if rest.len() < lines.len() => break,
                Err(_) => &[],
            };
        }
        Some(lines.len() - rest.len())
    }

    fn parse(
        &self,
        mut block: &[u8],
        number: u64,
        log: &mut EdgeLog,
        parsed: &mut Parsed<RowStats>,
    ) -> Result<(), Stop> {
        let mut fields = Vec::new();
        while !block.is_empty() {
            block = match (self.plain, self.layout.ids) {
                (None, _) => block,
                (Some(plain), IdRule::Text) => {
                    // A header that comes again would do as a row of names.
                    let header = &self.layout.header[..];
                    let is_header =
                        |text: &[u8]| header.first() == text.first() && text.starts_with(header);
                    let row = |text| plain.names(text).filter(|_| !is_header(text));
                    self.plain_rows(block, parsed, row, |ends, weight| {
                        log.push_named(ends, weight)
                    })?
                }
                (Some(plain), _) => self.plain_rows(
                    block,
                    parsed,
                    |text| plain.numbers(text),
                    |ends, weight| log.push(ends, weight),
                )?,
            };
            if !block.is_empty() {
                block = self.any_row(block, number, &mut fields, log, parsed)?;
            }
        }
        Ok(())
    }

    fn join(total: &mut RowStats, lines: u64, found: RowStats) {
        total.join(lines, found);
    }
}

impl Rows<'_> {
    /// Logs the plain rows that `block` starts with, and returns what follows them.
    #[inline(never)]
    fn plain_rows<'b, I>(
        &self,
        mut block: &'b [u8],
        parsed: &mut Parsed<RowStats>,
        row: impl Fn(&'b [u8]) -> Option<Row<'b, I>>,
        mut push: impl FnMut([I; 2], Option<Number>) -> Result<()>,
    ) -> Result<&'b [u8]> {
        let needs_weight = self.layout.weight.is_some_and(|column| column < self.layout.narrowest);
        let (mut rows, mut weighted) = (0, 0);
        while let Some((ends, weight, rest)) = row(block)
            && (weight.is_some() || !needs_weight)
        {
            push(ends, weight)?;
            (block, rows, weighted) = (rest, rows + 1, weighted + u64::from(weight.is_some()));
        }
        parsed.lines += rows;
        parsed.found.rows += rows;
        parsed.found.weighted += weighted;
        Ok(block)
    }

    /// Logs any row that `block` starts with, or skips a blank one or a comment.
    fn any_row<'b>(
        &self,
        block: &'b [u8],
        number: u64,
        fields: &mut Vec<Field<'b>>,
        log: &mut EdgeLog,
        parsed: &mut Parsed<RowStats>,
    ) -> Result<&'b [u8], Stop> {
        let (layout, block) =
            (self.layout, block.strip_prefix("\u{feff}".as_bytes()).unwrap_or(block));
        if layout.is_comment(block) {
            let (line, rest) = split_line(block);
            if layout.may_be_row(line) {
                let remedy =
                    r##"use `comments = ""` if it is an edge, and `comments = "#%"` if not"##;
                let problem = format!("{} may be a comment or an edge", shown(line));
                Err(Cause::with_remedy(problem, remedy))?;
            }
            parsed.lines += 1;
            return Ok(rest);
        }
        let rest = layout.syntax.split(block, fields)?;
        let (row, is_multiline) =
            (&block[..block.len() - rest.len()], fields.iter().any(|it| it.is_quoted));
        let line = row.trim_ascii_end();
        // DOS ended a file with Ctrl-Z.
        if filled(fields) > 0 && line != layout.header && line != b"\x1a" {
            let is_ended = row.last().is_some_and(|last| b"\n\r".contains(last));
            self.record(line, is_ended, number, fields, log, parsed)?;
        }
        parsed.lines += if is_multiline { raw_lines(row).count() as u64 } else { 1 };
        Ok(rest)
    }

    #[inline]
    fn record(
        &self,
        line: &[u8],
        is_ended: bool,
        block: u64,
        fields: &mut [Field<'_>],
        log: &mut EdgeLog,
        parsed: &mut Parsed<RowStats>,
    ) -> Result<(), Stop> {
        let (layout, Parsed { lines, found }) = (self.layout, parsed);
        let fields = layout.check_shape(line, fields)?;
        if !is_ended && fields.len() < layout.narrowest && !self.partial {
            let problem = format!("the file is cut short in {}", shown(line));
            Err(Cause::with_remedy(problem, "`partial` reads it as it is"))?;
        }
        found.is_unended = !is_ended;
        let weight = match layout.is_dynamic {
            true => {
                let field = |column: usize| fields.get(column).map_or(&[][..], |it| &it.text);
                Ok(Some(events::key(field(2), field(3), block << BLOCK_ROW_BITS | found.rows)?))
            }
            false => layout.weight_of(fields, line),
        };
        let weight = weight.or_else(|cause| match self.bad_weights {
            BadWeights::Defer if !matches!(layout.ids, IdRule::Declared(_)) => {
                found.bad_weight.get_or_insert((*lines, cause));
                Ok(None)
            }
            _ => Err(cause),
        })?;
        let is_mutual = layout.is_mutual(fields)?;
        let mut id =
            |end: usize| layout.id(mem::take(&mut fields[layout.ends[end]]), end, *lines, found);
        let ends = [id(0)?, id(1)?];
        if (is_mutual || layout.skew) && ends[0] != ends[1] {
            let negated =
                |weight: Number| if layout.skew { Number::new(-weight.to_f64()) } else { weight };
            log.push_ids([ends[1].clone(), ends[0].clone()], weight.map(negated))?;
        }
        (found.rows, found.weighted) =
            (found.rows + 1, found.weighted + u64::from(weight.is_some()));
        match layout.ids {
            IdRule::Text => Ok(log.push_as_text(ends, weight)?),
            _ => Ok(log.push_ids(ends, weight)?),
        }
    }
}
