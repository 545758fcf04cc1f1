//! LGL: a line `# vertex`, and then a line for each of its neighbours, perhaps with a weight. The
//! graph is undirected.

use super::blocks::{self, Parsed, Parser, Stop};
use super::fields::id;
use super::stream::{Text, lines, whole_lines};
use super::words::Words;
use crate::notation::escape::shown;
use crate::notation::numbers::{self, plain_weight};
use crate::read::log::EdgeLog;
use crate::read::state::ReadState;
use crate::{Format, Result};

/// Lines that are looked at.
const SAMPLE: usize = 1000;

/// The vertex that `line` starts the list of.
fn head(line: &[u8]) -> Option<&[u8]> {
    let mut words = Words::new(line.strip_prefix(b"#")?);
    words.next().filter(|_| words.next().is_none())
}

/// Whether `text` is LGL, and no edge list with comments: a row has one word, or a vertex that
/// heads a list is in another.
pub(super) fn is_likely(text: &Text) -> bool {
    let rows: Vec<&[u8]> =
        lines(text.ahead()).filter(|line| !line.is_empty()).take(SAMPLE).collect();
    if rows.first().is_none_or(|line| head(line).is_none()) {
        return false;
    }
    let heads: Vec<&[u8]> = rows.iter().filter_map(|line| head(line)).collect();
    let mut is_evident = Format::of_path(&text.path) == Some(Format::Lgl);
    for line in rows.iter().filter(|line| head(line).is_none()) {
        match Words::new(line).take(3).collect::<Vec<_>>()[..] {
            // Under one comment, a lone number is more likely a count or a row that is cut short.
            [name] if !name.iter().any(|it| b",;|#".contains(it)) => {
                is_evident |= heads.len() > 1 || plain_weight(name).is_none();
            }
            [name, weight] if plain_weight(weight).is_some() => {
                is_evident |= heads.len() > 1 && heads.contains(&name)
            }
            _ => return false,
        }
    }
    is_evident
}

pub(super) fn read(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    state.describe(&text.path, "LGL".to_owned(), true)?;
    let lists = Lists { keeps_weights: !state.options.no_weights };
    state.listed += blocks::read(state, text, &lists, None)?;
    Ok(())
}

struct Lists {
    keeps_weights: bool,
}

impl Parser for Lists {
    /// The vertex whose list the block goes on with.
    type Place = Option<Vec<u8>>;
    /// The vertices that were logged as self loops.
    type Found = u64;

    fn cut(&self, block: &[u8], source: &mut Self::Place) -> Option<usize> {
        let length = whole_lines(block)?;
        let last = block[..length]
            .rsplit(|byte| b"\n\r".contains(byte))
            .find_map(|line| head(line.trim_ascii()));
        *source = last.map(<[u8]>::to_vec).or(source.take());
        Some(length)
    }

    fn parse(
        &self,
        block: &[u8],
        source: Self::Place,
        log: &mut EdgeLog,
        parsed: &mut Parsed<u64>,
    ) -> Result<(), Stop> {
        let mut source = source.as_deref().map(id).transpose()?;
        for line in lines(block) {
            let mut words = Words::new(line);
            match (head(line), &source, [words.next(), words.next(), words.next()]) {
                (Some(name), ..) => {
                    log.push_vertex(0, source.insert(id(name)?).clone())?;
                    parsed.found += 1;
                }
                (_, _, [None, ..]) => {}
                (_, Some(source), [Some(target), weight, None]) if target != b"#" => {
                    let parse = |it: &[u8]| {
                        numbers::weight(it, None).map_err(|fault| fault.cause(shown(it)))
                    };
                    let weight = weight.filter(|_| self.keeps_weights).map(parse).transpose()?;
                    log.push_ids([source.clone(), id(target)?], weight)?;
                }
                _ => Err(format!(
                    "expected `# VERTEX`, or a neighbour and perhaps a weight, found {}",
                    shown(line)
                ))?,
            }
            parsed.lines += 1;
        }
        Ok(())
    }

    fn join(total: &mut u64, _: u64, found: u64) {
        *total += found;
    }
}
