//! An edge index as NumPy saves it: a row of sources, a row of targets, and perhaps one of weights.

use super::number_list::{Besides, NumberList, RUN, SEPARATORS};
use super::stream::{Text, lines, too_long};
use crate::build::Number;
use crate::cause::Cause;
use crate::notation::numbers::plain_weight;
use crate::read::state::ReadState;
use crate::{Error, Result};

/// Rows of so many numbers are too long to be edges. Those of fewer than the second are edges.
const WIDE: usize = 16;
const NARROWEST: usize = 4;
/// The numbers of a row that are looked at.
const SAMPLE: usize = 1 << 10;

/// Whether `text` has just two or three rows, which are long or hold only small ids or shared ones.
pub(super) fn is_likely(text: &Text) -> bool {
    let is_row =
        |line: &&[u8]| line.iter().any(u8::is_ascii_alphanumeric) && !line.starts_with(b"#");
    let rows: Vec<&[u8]> = lines(text.unread()).filter(is_row).take(4).collect();
    let numbers = |row: &&[u8]| -> Option<Vec<Number>> {
        let words = row.split(|it| it.is_ascii_whitespace() || SEPARATORS.contains(it));
        words.filter(|word| !word.is_empty()).take(SAMPLE).map(plain_weight).collect()
    };
    let is_id = |number: &Number| matches!(number, Number::Integer(_));
    if !text.is_whole {
        let first = rows.first().and_then(numbers);
        return rows.len() < 4
            && first.is_some_and(|it| it.len() == SAMPLE && it.iter().all(is_id));
    }
    let rows: Vec<Vec<Number>> =
        rows.iter().map(numbers).collect::<Option<_>>().unwrap_or_default();
    let [sources, targets, weights @ ..] = &rows[..] else { return false };
    let (width, mut ids) = (sources.len(), sources.iter().chain(targets));
    let is_table =
        weights.len() < 2 && weights.iter().chain([targets]).all(|row| row.len() == width);
    let is_small = |id: &Number| id.to_f64() <= 2.0 * width as f64;
    // A column of a table may be constant, so the same place does not count.
    let is_shared = || {
        2 * sources
            .iter()
            .zip(targets)
            .filter(|(own, other)| own != other && targets.contains(own))
            .count()
            > width
    };
    let is_narrow_index = width >= NARROWEST
        && (ids.clone().all(is_small) || (width > NARROWEST && is_shared()))
        && weights.iter().all(|row| !row.iter().all(is_id));
    is_table && ids.all(is_id) && (width >= WIDE || is_narrow_index)
}

pub(super) fn read(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    let (path, is_guessed) = (&text.path.clone(), state.options.format.is_none());
    let has_long_line = text.ahead().is_empty();
    let list = NumberList::read(state, text, Besides::Separators)?;
    let (width, rows) = (list.line_ends[0], list.line_ends.len());
    if !(2..=3).contains(&rows)
        || !list.line_ends.iter().copied().eq((1..=rows).map(|row| row * width))
    {
        let expected = "an edge index has two or three rows of one length";
        return Err(match is_guessed && has_long_line {
            true => Error::invalid(path, Some(1), format!("{}, and {expected}", too_long())),
            false => Error::invalid(path, None, expected),
        });
    }
    state.allow_bipartite(false);
    state.describe(path, "edge index: a row of sources, and one of targets".to_owned(), false)?;
    if is_guessed && width < WIDE {
        let remedy = "use `format = edge-index` if so, and `format = txt` if each is an edge";
        state
            .warn(Cause::with_remedy("the rows are taken for the sources and the targets", remedy));
    }
    let is_weighted = rows == 3 && !state.options.no_weights;
    state.rows += width as u64;
    state.workspace.each(
        state.rt,
        "read edges",
        (0..width).step_by(RUN),
        &mut state.logs,
        |log, first| {
            let row =
                |row: usize| list.get(row * width + first..row * width + width.min(first + RUN));
            let (sources, targets, weights) =
                (row(0)?, row(1)?, is_weighted.then(|| row(2)).transpose()?);
            sources.into_iter().zip(targets).enumerate().try_for_each(|(index, ends)| match ends {
                (Number::Integer(source), Number::Integer(target)) => {
                    log.push([source, target], weights.as_ref().map(|it| it[index]))
                }
                _ => Err(Error::invalid(
                    path,
                    None,
                    format!("an end of edge {} is no whole number", first + index + 1),
                )),
            })
        },
    )
}
