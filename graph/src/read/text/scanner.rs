//! A text that one thread reads from front to back, whatever the length of its lines.

use std::io::{self, BufRead, Read};
use std::path::PathBuf;

use tiergraph_runtime::{Monitor, Stage};

use super::blocks::find_damage;
use super::stream::{BLOCK, Text};
use crate::cause::Cause;
use crate::read::state::ReadState;
use crate::{Error, Result};

/// One token or line may take this part of the memory, and a block in any case.
const TOKEN_DIVISOR: usize = 32;

pub(super) struct Scanner {
    pub(super) path: PathBuf,
    text: Text,
    block: Vec<u8>,
    position: usize,
    /// The lines before the block, and whether the block before it ended in a CR.
    lines: u64,
    follows_return: bool,
    /// The most bytes of a token, and those that have been taken of the current one.
    longest: usize,
    taken: usize,
    monitor: Monitor,
    stage: Stage,
}

impl Scanner {
    pub(super) fn new(state: &mut ReadState<'_>, text: Text) -> Self {
        text.encoding.inspect(|encoding| state.note(encoding.name().to_owned()));
        let monitor = state.rt.monitor().clone();
        Self {
            path: text.path.clone(),
            block: Vec::new(),
            position: 0,
            lines: text.lines_skipped,
            follows_return: false,
            longest: BLOCK.max(state.workspace.room() / TOKEN_DIVISOR),
            taken: 0,
            stage: monitor.stage("reading", text.length.unwrap_or(0)),
            monitor,
            text,
        }
    }

    /// The number of the line that the next byte is in.
    pub(super) fn line_number(&self) -> u64 {
        let passed = &self.block[..self.position];
        let follows_return =
            |at: usize| at.checked_sub(1).map_or(self.follows_return, |it| passed[it] == b'\r');
        let ends = memchr::memchr2_iter(b'\n', b'\r', passed)
            .filter(|&at| passed[at] == b'\r' || !follows_return(at));
        self.lines + 1 + ends.count() as u64
    }

    /// An error about the current line.
    pub(super) fn invalid(&self, cause: impl Into<Cause>) -> Error {
        Error::invalid(&self.path, Some(self.line_number()), cause)
    }

    /// The next bytes. There are none only at the end.
    #[inline]
    fn available(&mut self) -> Result<&[u8]> {
        if self.position == self.block.len() {
            self.next_block()?;
        }
        Ok(&self.block[self.position..])
    }

    #[cold]
    fn next_block(&mut self) -> Result<()> {
        self.monitor.check()?;
        self.stage.advance(self.block.len() as u64);
        (self.lines, self.follows_return) = (self.line_number() - 1, self.block.ends_with(b"\r"));
        self.position = 0;
        self.text.next_block(&mut self.block)?;
        find_damage(&self.block, self.text.encoding.is_some()).map_or(Ok(()), |(start, cause)| {
            self.position = start;
            Err(self.invalid(cause))
        })
    }

    #[inline]
    pub(super) fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.available()?.first().copied())
    }

    /// Takes the next byte if it is `byte`, and says whether it was.
    #[inline]
    pub(super) fn take(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(byte);
        self.position += usize::from(is_next);
        Ok(is_next)
    }

    /// Skips the bytes that pass `test`.
    #[inline]
    pub(super) fn skip_while(&mut self, test: impl Fn(u8) -> bool) -> Result<()> {
        while self.peek()?.is_some_and(&test) {
            self.position += 1;
        }
        Ok(())
    }

    /// Replaces `token` with the bytes before the first that `is_end` accepts.
    #[inline]
    pub(super) fn take_until(
        &mut self,
        token: &mut Vec<u8>,
        mut is_end: impl FnMut(u8) -> bool,
    ) -> Result<()> {
        token.clear();
        loop {
            let bytes = self.available()?;
            let end = bytes.iter().position(|&byte| is_end(byte)).or(bytes.is_empty().then_some(0));
            let length = end.unwrap_or(bytes.len());
            token.extend_from_slice(&bytes[..length]);
            self.position += length;
            match end {
                _ if token.len() > self.longest => return Err(self.too_long()),
                Some(_) => return Ok(()),
                None => {}
            }
        }
    }

    /// Replaces `line` with the next that is not blank, and stays at its end. Says whether there was one.
    pub(super) fn next_line(&mut self, line: &mut Vec<u8>) -> Result<bool> {
        loop {
            self.skip_while(|byte| byte == b'\n' || byte == b'\r')?;
            self.take_until(line, |byte| byte == b'\n' || byte == b'\r')?;
            if line.is_empty() || !line.trim_ascii().is_empty() {
                return Ok(!line.is_empty());
            }
        }
    }

    /// Says that a new token starts, for a parser that reads through [`BufRead`].
    pub(super) fn start_token(&mut self) {
        self.taken = 0;
    }

    fn too_long(&self) -> Error {
        let problem = format!("a line, a tag or a value is longer than {} MiB", self.longest >> 20);
        self.invalid(Cause::with_remedy(problem, "that limit rises with `memory`"))
    }
}

impl Read for Scanner {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(bytes).inspect(|&count| self.consume(count))
    }
}

/// An error is one of ours, inside an `io::Error`.
impl BufRead for Scanner {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.taken > self.longest {
            return Err(io::Error::other(self.too_long()));
        }
        self.available().map_err(io::Error::other)
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.position += count;
        self.taken += count;
    }
}
