//! Edge lists: SNAP, KONECT, `.el`, `.wel`, CSV and TSV, as programs and people save them.
//!
//! All guessing is done once, on the first rows, and gives a [`Layout`] for the rest. Those rows may
//! also show that the table is an adjacency matrix.

mod counts;
mod index;
mod inference;
mod matrix;
mod preamble;
mod roles;
mod sample;
mod separator;
mod top;
mod values;

use self::inference::{Inference, Shape};
use self::preamble::Preamble;
use self::sample::ROWS;
use super::earlier::EarlierParts;
use super::fields::Syntax;
use super::layout::Layout;
use super::rows;
use super::stream::{Text, lines, raw_lines, split_line};
use crate::read::declared_rows::Place;
use crate::read::state::ReadState;
use crate::{LoadOptions, Result};

pub(super) fn read(
    state: &mut ReadState<'_>,
    earlier: &mut EarlierParts,
    text: Text,
) -> Result<()> {
    read_table(state, earlier, text, state.options, false)
}

/// Reads rows whose first two columns are known to be the ends.
pub(in crate::read) fn read_fixed(
    state: &mut ReadState<'_>,
    text: Text,
    options: &LoadOptions,
) -> Result<()> {
    read_table(state, &mut EarlierParts::default(), text, options, true)
}

fn read_table(
    state: &mut ReadState<'_>,
    earlier: &mut EarlierParts,
    mut text: Text,
    options: &LoadOptions,
    is_fixed: bool,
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
        state.declared_rows.add(&text.path, rows, Place::Comment);
    }
    let is_fixed = is_fixed || preamble.is_konect;
    let inference =
        Inference { state, text: &text, options, preamble: &preamble, is_fixed, layout };
    match inference.run(earlier.layout.as_ref())? {
        (Shape::Continued, _) if earlier.layout.is_none() => Ok(()),
        (Shape::Continued, _) => rows::read_continued(state, earlier, text),
        (Shape::Matrix(matrix), layout) => matrix.read(state, text, &layout),
        (Shape::Edges { lines, counts }, layout) => {
            let (path, before) = (text.path.clone(), state.rows);
            text.skip_lines(lines)?;
            rows::read(state, earlier, text, layout.clone())?;
            counts
                .map_or(Ok(()), |counts| counts.settle(state, &layout, &path, state.rows - before))
        }
    }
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
