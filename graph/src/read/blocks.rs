//! Parsing the blocks of a text in parallel.

use std::sync::{Mutex, PoisonError};

use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

use super::log::EdgeLog;
use super::rows::{Layout, Parsed};
use super::text::{Stop, Text};
use crate::{Error, Result};

/// The text, and what has become of each block that was taken from it.
struct Shared {
    text: Text,
    blocks: Vec<Parsed>,
    stopped: bool,
}

/// Reads the rest of `text` into `logs`. Of several bad lines, the first is reported.
pub(super) fn read(
    rt: &Runtime,
    text: Text,
    layout: &Layout,
    logs: &mut PerWorker<EdgeLog>,
) -> Result<()> {
    let (monitor, stage) = (rt.monitor(), rt.monitor().stage("reading", text.length.unwrap_or(0)));
    let shared = Mutex::new(Shared { text, blocks: Vec::new(), stopped: false });
    let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    rt.on_each("parse", logs, |_, log| -> Result<()> {
        let mut block = Vec::new();
        loop {
            let Some(number) = lock().take_block(&mut block)? else { return Ok(()) };
            let parsed =
                monitor.check().map_err(Error::from).and_then(|()| layout.parse(&block, log));
            stage.advance(block.len() as u64);
            let mut shared = lock();
            shared.stopped |= !parsed.as_ref().is_ok_and(|parsed| parsed.fault.is_none());
            shared.blocks[number] = parsed?;
        }
    })?;
    let Shared { text, blocks, .. } = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    let (mut lines, mut rows) = (text.lines_skipped, 0);
    for block in blocks {
        (lines, rows) = (lines + block.lines, rows + block.rows);
        block
            .fault
            .map_or(Ok(()), |cause| Err(Error::invalid(&text.path, Some(lines + 1), cause)))?;
    }
    match layout.declared.map(|declared| declared.rows) {
        Some(declared) if declared != rows => {
            let verdict = if rows < declared { "the file is cut short: " } else { "" };
            let cause = format!("{verdict}the header declares {declared} edges, and {rows} follow");
            Err(Error::invalid(&text.path, None, cause))
        }
        _ => Ok(()),
    }
}

impl Shared {
    /// Fills `block` with the next lines, and returns its number.
    fn take_block(&mut self, block: &mut Vec<u8>) -> Result<Option<usize>> {
        if self.stopped {
            return Ok(None);
        }
        let outcome = self.text.next_block(block);
        self.stopped = outcome.is_err() || block.is_empty();
        let fault = match outcome {
            Ok(()) => None,
            Err(Stop::LineTooLong) => Some(Text::too_long()),
            Err(Stop::Failed(error)) => return Err(error),
        };
        self.blocks.push(Parsed { fault, ..Parsed::default() });
        Ok((!self.stopped).then_some(self.blocks.len() - 1))
    }
}
