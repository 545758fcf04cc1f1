//! A text that is only numbers, whose meaning depends on how many came before. They are kept, and
//! then read in any order.

use std::ops::Range;

use super::blocks::{self, Parsed, Parser, Stop};
use super::stream::{Text, past_line_end, split_line};
use super::words::{self, Cut, Words};
use crate::Result;
use crate::build::Number;
use crate::notation::escape::shown;
use crate::read::log::EdgeLog;
use crate::read::state::ReadState;
use crate::scratch::{Numbers, Workspace};

/// The most numbers that go into one array.
pub(super) const RUN: usize = 1 << 15;
/// The lines whose ends are noted.
const MOST_LINES: usize = 4;
/// These separate numbers as blanks do, in a list that has separators.
pub(super) const SEPARATORS: &[u8] = b",;|";

#[derive(Default)]
pub(super) struct NumberList {
    runs: Vec<Numbers>,
    /// The numbers up to the end of each run.
    ends: Vec<usize>,
    /// The numbers up to the end of each of the first lines that have any.
    pub(super) line_ends: Vec<usize>,
}

/// What a list has besides numbers, blanks and comments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Besides {
    Nothing,
    FirstWord,
    Separators,
}

impl NumberList {
    pub(super) fn read(state: &mut ReadState<'_>, text: Text, besides: Besides) -> Result<Self> {
        let parser = NumberParser { workspace: state.workspace, besides };
        let mut list = blocks::read(state, text, &parser, besides == Besides::FirstWord)?;
        list.end_line(list.len());
        Ok(list)
    }

    pub(super) fn len(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    fn add(&mut self, run: Numbers) {
        self.ends.push(self.len() + run.packed.len());
        self.runs.push(run);
    }

    fn end_line(&mut self, end: usize) {
        if self.line_ends.len() < MOST_LINES && self.line_ends.last() != Some(&end) {
            self.line_ends.push(end);
        }
    }

    pub(super) fn get(&self, mut range: Range<usize>) -> Result<Vec<Number>> {
        let mut numbers = Vec::with_capacity(range.len());
        while !range.is_empty() {
            let run = self.ends.partition_point(|&end| end <= range.start);
            let (first, end) =
                (self.ends[run] - self.runs[run].packed.len(), self.ends[run].min(range.end));
            numbers.extend(
                (0..end - range.start).map(self.runs[run].view(range.start - first..end - first)?),
            );
            range.start = end;
        }
        Ok(numbers)
    }
}

struct NumberParser<'a> {
    workspace: &'a Workspace,
    besides: Besides,
}

impl NumberParser<'_> {
    fn is_separator(&self, byte: &u8) -> bool {
        self.besides == Besides::Separators && SEPARATORS.contains(byte)
    }
}

impl Parser for NumberParser<'_> {
    /// Whether the first word is still to be skipped.
    type Place = bool;
    type Found = NumberList;

    fn cut(&self, block: &[u8], is_first: &mut bool) -> Option<usize> {
        let length = match words::cut(block) {
            Some(Cut::Lines(length) | Cut::Words(length)) => length,
            None => block.iter().rposition(|it| self.is_separator(it))? + 1,
        };
        *is_first &= block[..length].trim_ascii().is_empty();
        Some(length)
    }

    fn parse(
        &self,
        block: &[u8],
        mut is_first: bool,
        _: &mut EdgeLog,
        parsed: &mut Parsed<NumberList>,
    ) -> Result<(), Stop> {
        let blanked = |it: &u8| if self.is_separator(it) { b' ' } else { *it };
        let copy: Option<Vec<u8>> =
            (self.besides == Besides::Separators).then(|| block.iter().map(blanked).collect());
        let (mut block, list, mut numbers) =
            (copy.as_deref().unwrap_or(block), &mut parsed.found, Vec::new());
        while !block.is_empty() {
            let mut words = Words::new(block);
            while let Some(word) = words.next_number() {
                match word {
                    Err([b'%' | b'#', ..]) => break,
                    _ if std::mem::take(&mut is_first) => {}
                    Ok(number) => numbers.push(number),
                    Err(word) => Err(format!("{} is not a number", shown(word)))?,
                }
                if numbers.len() == RUN {
                    list.add(Numbers::drain(self.workspace, &mut numbers)?);
                }
            }
            block = match words.rest() {
                rest @ [b'\n' | b'\r', ..] => past_line_end(rest),
                rest => split_line(rest).1,
            };
            if !words.rest().is_empty() {
                list.end_line(list.len() + numbers.len());
                parsed.lines += 1;
            }
        }
        list.add(Numbers::drain(self.workspace, &mut numbers)?);
        Ok(())
    }

    fn join(total: &mut NumberList, _: u64, found: NumberList) {
        let before = total.len();
        found
            .line_ends
            .iter()
            .filter(|&&end| before + end > 0)
            .for_each(|end| total.end_line(before + end));
        found.runs.into_iter().for_each(|run| total.add(run));
    }
}
