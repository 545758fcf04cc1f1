//! Text as blocks of whole lines, which end in LF, CRLF or CR.

use std::io::Read;
use std::mem;
use std::path::PathBuf;

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::input::Input;
use crate::{Error, Result};

/// Bytes read at a time, and so the limit on the length of a line.
const BLOCK: usize = 1 << 20;

/// The first line of `text` without its ending, and the rest.
#[inline]
pub(super) fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    let (line, rest) = text.split_at(memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len()));
    (line, rest.strip_prefix(b"\r\n").unwrap_or(rest.get(1..).unwrap_or_default()))
}

/// The lines of `text`, trimmed.
pub(super) fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    std::iter::from_fn(move || {
        let (line, rest) = (!text.is_empty()).then(|| split_line(text))?;
        text = rest;
        Some(line.trim_ascii())
    })
}

/// A text whose first lines are read one by one, and the rest in blocks.
pub(super) struct Text {
    pub(super) path: PathBuf,
    pub(super) length: Option<u64>,
    /// The lines that [`Self::skip_line`] has passed.
    pub(super) lines_skipped: u64,
    reader: Box<dyn Read + Send>,
    /// Whole lines, of which those from `position` on are still to be given out.
    block: Vec<u8>,
    position: usize,
    /// The start of the line that follows `block`.
    partial: Vec<u8>,
}

/// Why there is no next block.
pub(super) enum Stop {
    LineTooLong,
    Failed(Error),
}

impl Text {
    /// UTF-16 that has a byte order mark becomes UTF-8, and any mark is dropped.
    pub(super) fn new(input: Input) -> Result<Self> {
        let (path, length) = (input.path.clone(), input.length);
        let mut decoder = DecodeReaderBytesBuilder::new();
        let reader =
            Box::new(decoder.utf8_passthru(true).strip_bom(true).build(input.into_reader()));
        let (block, partial) = (Vec::new(), Vec::new());
        let mut text = Self { path, length, lines_skipped: 0, reader, block, position: 0, partial };
        text.refill()?;
        Ok(text)
    }

    /// Some of the lines to come; none only at the end.
    pub(super) fn ahead(&self) -> &[u8] {
        &self.block[self.position..]
    }

    /// The next line, trimmed.
    pub(super) fn line(&self) -> Option<&[u8]> {
        lines(self.ahead()).next()
    }

    pub(super) fn skip_line(&mut self) -> Result<()> {
        self.position = self.block.len() - split_line(self.ahead()).1.len();
        self.lines_skipped += 1;
        if self.ahead().is_empty() { self.refill() } else { Ok(()) }
    }

    /// Skips blank lines, and those that `is_comment` accepts.
    pub(super) fn skip_comments(
        &mut self,
        mut is_comment: impl FnMut(&[u8]) -> bool,
    ) -> Result<()> {
        while self.line().is_some_and(|line| line.is_empty() || is_comment(line)) {
            self.skip_line()?;
        }
        Ok(())
    }

    /// An error about the next line.
    pub(super) fn invalid(&self, cause: impl Into<String>) -> Error {
        Error::invalid(&self.path, Some(self.lines_skipped + 1), cause)
    }

    pub(super) fn too_long() -> String {
        format!("the line is longer than the limit of {} MiB", BLOCK >> 20)
    }

    fn refill(&mut self) -> Result<()> {
        let mut block = Vec::new();
        self.next_block(&mut block).map_err(|stop| match stop {
            Stop::LineTooLong => self.invalid(Self::too_long()),
            Stop::Failed(error) => error,
        })?;
        (self.block, self.position) = (block, 0);
        Ok(())
    }

    /// Replaces `block` with the next lines; with none at the end.
    pub(super) fn next_block(&mut self, block: &mut Vec<u8>) -> Result<(), Stop> {
        if !self.ahead().is_empty() {
            *block = self.block.split_off(self.position);
            return Ok(());
        }
        // Only what the last block gave up is cleared: zeroing it all costs as much as reading.
        block.resize(BLOCK, 0);
        let mut filled = self.partial.len();
        block[..filled].copy_from_slice(&mem::take(&mut self.partial));
        while filled < BLOCK {
            match self.reader.read(&mut block[filled..]) {
                Ok(0) => {
                    block.truncate(filled);
                    return Ok(());
                }
                Ok(count) => filled += count,
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Stop::Failed(Error::io(&self.path)(error))),
            }
        }
        // A CR at the very end may be the first half of a CRLF.
        let decided = block.strip_suffix(b"\r").unwrap_or(block);
        let end = memchr::memrchr2(b'\n', b'\r', decided).ok_or(Stop::LineTooLong)?;
        self.partial = block.split_off(end + 1);
        Ok(())
    }
}
