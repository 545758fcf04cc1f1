//! The text format of Ligra and GBBS: a word, two counts, and then offsets, targets and weights.

use std::ops::Range;

use super::blocks::{self, Parsed, Parser, Stop};
use super::stream::{Text, past_line_end};
use super::words::{self, Cut, Words};
use crate::build::Number;
use crate::notation::escape::shown;
use crate::notation::numbers::plain_number;
use crate::read::csr::Rows;
use crate::read::log::EdgeLog;
use crate::read::state::ReadState;
use crate::scratch::{Numbers, Workspace};
use crate::{Error, Result};

const PLAIN: &[u8] = b"AdjacencyGraph";
const WEIGHTED: &[u8] = b"WeightedAdjacencyGraph";
/// The most numbers that go into one array.
const RUN: usize = 1 << 15;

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

    let all = All::new(blocks::read(state, text, &NumberParser(state.workspace), true)?);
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

/// Keeps the numbers of each block, whose meaning depends on how many came before.
struct NumberParser<'a>(&'a Workspace);

impl Parser for NumberParser<'_> {
    /// Whether the word that names the format is still to come.
    type Place = bool;
    type Found = Vec<Numbers>;

    fn cut(&self, block: &[u8], is_first: &mut bool) -> Option<usize> {
        let (Cut::Lines(length) | Cut::Words(length)) = words::cut(block)?;
        *is_first &= block[..length].trim_ascii().is_empty();
        Some(length)
    }

    fn parse(
        &self,
        mut block: &[u8],
        mut is_first: bool,
        _: &mut EdgeLog,
        parsed: &mut Parsed<Vec<Numbers>>,
    ) -> Result<(), Stop> {
        let mut numbers = Vec::new();
        while !block.is_empty() {
            let mut words = Words::new(block);
            while let Some(word) = words.next_number() {
                if !std::mem::take(&mut is_first) {
                    numbers.push(word.map_err(|word| format!("{} is not a number", shown(word)))?);
                }
                if numbers.len() == RUN {
                    parsed.found.push(Numbers::drain(self.0, &mut numbers)?);
                }
            }
            parsed.lines += u64::from(!words.rest().is_empty());
            block = past_line_end(words.rest());
        }
        parsed.found.push(Numbers::drain(self.0, &mut numbers)?);
        Ok(())
    }

    fn join(total: &mut Vec<Numbers>, _: u64, found: Vec<Numbers>) {
        total.extend(found);
    }
}

/// The numbers of the whole file.
struct All {
    runs: Vec<Numbers>,
    /// Where each run starts, and then the number of numbers.
    starts: Vec<usize>,
}

impl All {
    fn new(runs: Vec<Numbers>) -> Self {
        let mut starts = vec![0];
        runs.iter().for_each(|run| starts.push(starts[starts.len() - 1] + run.packed.len()));
        Self { runs, starts }
    }

    fn len(&self) -> usize {
        self.starts[self.runs.len()]
    }

    fn get(&self, mut range: Range<usize>) -> Result<Vec<Number>> {
        let mut numbers = Vec::with_capacity(range.len());
        while !range.is_empty() {
            let run = self.starts.partition_point(|&start| start <= range.start) - 1;
            let (first, end) = (self.starts[run], self.starts[run + 1].min(range.end));
            numbers.extend(
                (0..end - range.start).map(self.runs[run].view(range.start - first..end - first)?),
            );
            range.start = end;
        }
        Ok(numbers)
    }
}
