//! The text format of Ligra and GBBS: a word, two counts, and then offsets, targets and weights.

use std::ops::Range;

use super::number_list::{Besides, NumberList};
use super::stream::Text;
use super::words::Words;
use crate::build::Number;
use crate::notation::numbers::plain_number;
use crate::read::csr::Rows;
use crate::read::state::ReadState;
use crate::{Error, Result};

const PLAIN: &[u8] = b"AdjacencyGraph";
const WEIGHTED: &[u8] = b"WeightedAdjacencyGraph";

pub(super) fn opens(text: &[u8]) -> bool {
    Words::new(text.trim_ascii_start()).next().is_some_and(|word| word == PLAIN || word == WEIGHTED)
}

pub(super) fn read(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    let path = &text.path.clone();
    let invalid = |cause: String| Error::invalid(path, None, cause);
    let mut start = text.unread().split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let (kind, mut count) =
        (start.next(), || plain_number(start.next()?).filter(|&it| it < 1 << 48));
    let (Some(kind @ (PLAIN | WEIGHTED)), Some(vertices), Some(arcs)) = (kind, count(), count())
    else {
        return Err(
            text.invalid("expected `AdjacencyGraph`, and the numbers of vertices and edges")
        );
    };
    let (is_weighted, [count, arcs]) = (kind == WEIGHTED, [vertices as usize, arcs as usize]);
    let expected = 2 + count + arcs * (1 + usize::from(is_weighted));
    text.check_declared_size(2 * expected as u64, &format!("{count} vertices and {arcs} edges"))?;

    let all = NumberList::read(state, text, Besides::FirstWord)?;
    if all.len() != expected {
        let problem = if all.len() < expected { "the file is cut short: " } else { "" };
        return Err(invalid(format!(
            "{problem}the header calls for {expected} numbers, and there are {}",
            all.len()
        )));
    }
    let integers = |first: usize, range: Range<usize>| -> Result<Vec<u64>> {
        let whole = |number: Number| match number {
            Number::Integer(value) => Ok(value),
            Number::Real(value) => Err(invalid(format!("{value} is no offset or vertex"))),
        };
        all.get(first + range.start..first + range.end)?.into_iter().map(whole).collect()
    };
    if count > 0 && integers(2, 0..1)? != [0] {
        return Err(invalid("the first offset is not 0".to_owned()));
    }
    // The file has where each list starts, which is where the one before it ends.
    let ends = |range: Range<usize>| {
        let mut ends = integers(3, range.start..range.end.min(count - 1))?;
        ends.resize(range.len(), arcs as u64);
        Ok(ends)
    };
    let weights =
        |range: Range<usize>| all.get(2 + count + arcs + range.start..2 + count + arcs + range.end);
    let rows = Rows {
        vertices,
        arcs,
        ends: Box::new(ends),
        targets: Box::new(|range| integers(2 + count, range)),
        weights: is_weighted.then(|| Box::new(weights) as _),
        undirected: false,
    };
    rows.read(state, path, "Ligra")
}
