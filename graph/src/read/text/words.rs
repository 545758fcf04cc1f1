//! Text that is only words between blanks, on lines of any length.

use super::stream::whole_lines;
use crate::build::Number;
use crate::notation::numbers::{leading_number, plain_number, plain_weight};

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// The words of a line, or of a piece of one.
#[derive(Clone)]
pub(super) struct Words<'a> {
    /// From the next word to the end of the block, which lets a number be read eight bytes at once.
    text: &'a [u8],
}

impl<'a> Words<'a> {
    /// The words of the line that `text` starts with.
    pub(super) fn new(text: &'a [u8]) -> Self {
        Self { text }
    }

    /// What is left, from the end of the line on if all the words have been taken.
    pub(super) fn rest(&self) -> &'a [u8] {
        self.text
    }

    /// The next word as a number, or else the word.
    #[inline(always)]
    pub(super) fn next_number(&mut self) -> Option<Result<Number, &'a [u8]>> {
        while self.text.first().is_some_and(is_blank) {
            self.text = &self.text[1..];
        }
        if let Some((value, rest @ [b' ' | b'\t' | b'\n' | b'\r', ..])) = leading_number(self.text)
        {
            self.text = rest;
            return Some(Ok(Number::Integer(value)));
        }
        self.next().map(|word| plain_weight(word).ok_or(word))
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let text = &self.text[self.text.iter().take_while(|it| is_blank(it)).count()..];
        let length = text.iter().take_while(|it| !is_blank(it) && !b"\n\r".contains(it)).count();
        let (word, rest) = text.split_at(length);
        self.text = rest;
        (length > 0).then_some(word)
    }
}

/// The words of `line` as numbers, if they all are plain ones.
pub(super) fn integers(line: &[u8]) -> Option<Vec<u64>> {
    Words::new(line).map(plain_number).collect()
}

/// Where a block can end: after a line, or else within one.
pub(super) enum Cut {
    Lines(usize),
    Words(usize),
}

pub(super) fn cut(block: &[u8]) -> Option<Cut> {
    let within = || block.iter().rposition(is_blank).map(|blank| Cut::Words(blank + 1));
    whole_lines(block).map(Cut::Lines).or_else(within)
}
