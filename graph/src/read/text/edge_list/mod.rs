//! Edge lists: SNAP, KONECT, `.el`, `.wel`, CSV and TSV, as programs and people save them.
//!
//! All guessing is done once, on the first rows, and gives a [`Layout`] for the rest.

mod index;
mod inference;
mod other_tables;
mod preamble;
mod sample;
mod separator;
mod top;
mod values;

use self::inference::Inference;
use self::preamble::Preamble;
use self::sample::ROWS;
use super::earlier::EarlierParts;
use super::fields::Syntax;
use super::layout::Layout;
use super::rows;
use super::stream::{Text, lines, raw_lines, split_line};
use crate::read::state::{DeclaredRows, ReadState};
use crate::{LoadOptions, Result};

pub(in crate::read) fn read(
    state: &mut ReadState<'_>,
    earlier: &mut EarlierParts,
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
        state.declare_rows(DeclaredRows { path: text.path.clone(), rows, is_header: false });
    }
    let inference = Inference { state, text: &text, options, preamble: &preamble, layout };
    let Some((layout, lines)) = inference.run(earlier.layout.as_ref())? else {
        return if earlier.layout.is_some() {
            rows::read_continued(state, earlier, text)
        } else {
            Ok(())
        };
    };
    text.skip_lines(lines)?;
    rows::read(state, earlier, text, layout)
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
