//! How one worker writes and reads tapes.

use std::ops::Range;

use tiergraph_graph::{Error, ErrorExt, Result};

use super::{Spool, Tape};
use crate::device::{Buffer, PAGE, Page, Queue, STRIPE};

/// Two queues, so that a worker can write what it is reading.
pub(crate) struct Drive<'a> {
    pub(crate) reading: Head<'a>,
    pub(crate) writing: Head<'a>,
}

/// A queue that is made when it is first used, which in a run that fits in memory is never.
pub(crate) struct Head<'a> {
    pub(crate) spool: &'a Spool,
    buffer: Option<Buffer>,
    queue: Option<Queue>,
}

impl<'a> Drive<'a> {
    pub(crate) fn new(spool: &'a Spool, buffer: Buffer) -> Self {
        let [reading, writing] = buffer.halves().map(|half| Head::new(spool, half));
        Self { reading, writing }
    }
}

impl<'a> Head<'a> {
    pub(crate) fn new(spool: &'a Spool, buffer: Buffer) -> Self {
        Self { spool, buffer: Some(buffer), queue: None }
    }

    pub(crate) fn queue(&mut self) -> Result<&mut Queue> {
        if let Some(buffer) = self.buffer.take() {
            self.queue = Some(self.spool.device.queue_with(&self.spool.volume()?, buffer)?);
        }
        self.queue.as_mut().ok_or(Error::unsuitable("the run went on after storage had failed"))
    }

    /// Starts to write `bytes`, which are whole pages, at the end of `tape`.
    pub(crate) fn append(&mut self, tape: &mut Tape, bytes: &[u8]) -> Result<()> {
        let (spool, queue, mut pages) = (self.spool, self.queue()?, bytes.as_chunks().0);
        while !pages.is_empty() {
            if tape.pages.is_multiple_of(STRIPE) {
                tape.segments.push(spool.segment());
            }
            let (part, rest) = pages.split_at(pages.len().min(STRIPE - tape.pages % STRIPE));
            queue.write(tape.locate(tape.pages), part)?;
            (tape.pages, pages) = (tape.pages + part.len(), rest);
        }
        Ok(())
    }

    /// Waits until all that was appended can be read.
    pub(crate) fn settle(&mut self) -> Result<()> {
        let Some(queue) = &mut self.queue else { return Ok(()) };
        while queue.next()?.is_some() {}
        Ok(())
    }

    /// Gives `take` these `spans` of pages of tapes, in order, while later ones are on their way.
    /// A span is cut only at multiples of a [`Block`](super::Block).
    pub(crate) fn read<'t>(
        &mut self,
        spans: impl Iterator<Item = (&'t Tape, Range<usize>)>,
        mut take: impl FnMut(&[Page]) -> Result<()>,
    ) -> Result<()> {
        let mut spans = spans.filter(|span| !span.1.is_empty()).peekable();
        if spans.peek().is_none() {
            return Ok(());
        }
        let queue = self.queue()?;
        let most = 1 << queue.reach(0).ilog2();
        let mut extents = spans.flat_map(|(tape, pages)| tape.extents(pages, most)).peekable();
        loop {
            while extents.next_if(|it| queue.read(it.start, it.len() * PAGE)).is_some() {}
            let Some((_, pages)) = queue.next()? else { return Ok(()) };
            take(pages)?;
        }
    }
}
