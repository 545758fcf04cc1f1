//! Adjacency lines, as Graphalytics and networkx write them: a vertex, and then its neighbours.

use super::blocks::{self, Parsed, Parser, Stop};
use super::fields::id;
use super::stream::{Text, lines, past_line_end, split_line};
use super::words::{self, Cut, Words, integers};
use crate::read::log::EdgeLog;
use crate::read::state::ReadState;
use crate::{Format, Result};

/// Lines that are looked at.
const SAMPLE: usize = 1000;

fn is_comment(line: &[u8]) -> bool {
    matches!(Words::new(line).next(), Some([b'#' | b'%', ..]))
}

/// Whether `text` has lines of many lengths, whose first numbers rise. No edge list has both.
pub(super) fn is_likely(text: &Text) -> bool {
    let rows = lines(text.ahead()).filter(|line| !line.is_empty() && !is_comment(line));
    let rows: Vec<Vec<u64>> =
        rows.take(SAMPLE).map(integers).collect::<Option<_>>().unwrap_or_default();
    let mut widths: Vec<usize> = rows.iter().map(Vec::len).collect();
    widths.sort_unstable();
    widths.dedup();
    let rises = rows.is_sorted_by(|a, b| a.first() < b.first());
    Format::of_path(&text.path) == Some(Format::Adjlist)
        || (rises && widths.len() >= 3 && widths.last() > Some(&3))
}

pub(super) fn read(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    state.describe(&text.path, "adjacency lines".to_owned(), false)?;
    state.listed += blocks::read(state, text, &Lines { has_neighbors: true }, None)?;
    Ok(())
}

/// Takes the first word of each line as a vertex.
pub(in crate::read) fn read_heads(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    state.listed += blocks::read(state, text, &Lines { has_neighbors: false }, None)?;
    Ok(())
}

struct Lines {
    has_neighbors: bool,
}

impl Parser for Lines {
    /// The vertex of the line that the block goes on with.
    type Place = Option<Vec<u8>>;
    /// The vertices that were logged as self loops.
    type Found = u64;

    fn cut(&self, block: &[u8], head: &mut Self::Place) -> Option<usize> {
        let (length, next) = match words::cut(block)? {
            Cut::Lines(length) => (length, None),
            Cut::Words(_) if head.is_none() && is_comment(block) => return None,
            Cut::Words(length) => (
                length,
                head.take().or_else(|| Some(Words::new(&block[..length]).next()?.to_vec())),
            ),
        };
        *head = next;
        Some(length)
    }

    fn parse(
        &self,
        mut block: &[u8],
        head: Self::Place,
        log: &mut EdgeLog,
        parsed: &mut Parsed<u64>,
    ) -> Result<(), Stop> {
        let mut head = head.as_deref();
        while !block.is_empty() {
            let (mut words, is_new) = (Words::new(block), head.is_none());
            if let Some(source) =
                head.take().or_else(|| words.next().filter(|_| !is_comment(block)))
            {
                let (source, mut is_alone) = (id(source)?, is_new);
                for target in
                    words.by_ref().take_while(|word| self.has_neighbors && word[0] != b'#')
                {
                    log.push_ids([source.clone(), id(target)?], None)?;
                    is_alone = false;
                }
                if is_alone {
                    log.push_vertex(0, source)?;
                    parsed.found += 1;
                }
            }
            let rest = &words.rest()[split_line(words.rest()).0.len()..];
            (block, parsed.lines) =
                (past_line_end(rest), parsed.lines + u64::from(!rest.is_empty()));
        }
        Ok(())
    }

    fn join(total: &mut u64, _: u64, found: u64) {
        *total += found;
    }
}
