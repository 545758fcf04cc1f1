//! How one worker writes and reads temporary files.

use std::ops::Range;

use tiergraph_graph::{Error, ErrorExt, Result};

use super::storage::{TempFile, TempStorage};
use crate::device::buffer::Buffer;
use crate::device::page::{PAGE, Page};
use crate::device::queue::Queue;
use crate::device::volume::STRIPE;

/// Two queues, so that a worker can write what it is reading.
pub(crate) struct TempQueues<'a> {
    pub(crate) reading: TempQueue<'a>,
    pub(crate) writing: TempQueue<'a>,
}

/// A queue that is made when it is first used, which in a run that fits in memory is never.
pub(crate) struct TempQueue<'a> {
    pub(crate) temp: &'a TempStorage,
    buffer: Option<Buffer>,
    queue: Option<Queue>,
}

impl<'a> TempQueues<'a> {
    pub(crate) fn new(temp: &'a TempStorage, buffer: Buffer) -> Self {
        let [reading, writing] = buffer.halves().map(|half| TempQueue::new(temp, half));
        Self { reading, writing }
    }
}

impl<'a> TempQueue<'a> {
    pub(crate) fn new(temp: &'a TempStorage, buffer: Buffer) -> Self {
        Self { temp, buffer: Some(buffer), queue: None }
    }

    pub(crate) fn open(&mut self) -> Result<&mut Queue> {
        if let Some(buffer) = self.buffer.take() {
            self.queue = Some(self.temp.device.queue_with(&self.temp.volume()?, buffer)?);
        }
        self.queue.as_mut().ok_or(Error::unsuitable("the run went on after storage had failed"))
    }

    /// Starts to write `bytes`, which are whole pages, at the end of `file`.
    pub(crate) fn append(&mut self, file: &mut TempFile, bytes: &[u8]) -> Result<()> {
        let (temp, queue, mut pages) = (self.temp, self.open()?, bytes.as_chunks().0);
        while !pages.is_empty() {
            if file.pages.is_multiple_of(STRIPE) {
                file.segments.push(temp.segment());
            }
            let (part, rest) = pages.split_at(pages.len().min(STRIPE - file.pages % STRIPE));
            queue.write(file.locate(file.pages), part)?;
            (file.pages, pages) = (file.pages + part.len(), rest);
        }
        Ok(())
    }

    /// Waits until all that was appended can be read.
    pub(crate) fn flush(&mut self) -> Result<()> {
        let Some(queue) = &mut self.queue else { return Ok(()) };
        while queue.next()?.is_some() {}
        Ok(())
    }

    /// Gives `take` these `spans` of pages of files, in order, while later ones are on their way.
    /// A span is cut only at multiples of a [`Block`](super::pool::Block).
    pub(crate) fn read<'t>(
        &mut self,
        spans: impl Iterator<Item = (&'t TempFile, Range<usize>)>,
        mut take: impl FnMut(&[Page]) -> Result<()>,
    ) -> Result<()> {
        let mut spans = spans.filter(|span| !span.1.is_empty()).peekable();
        if spans.peek().is_none() {
            return Ok(());
        }
        let queue = self.open()?;
        let most = 1 << queue.reach(0).ilog2();
        let mut extents = spans.flat_map(|(file, pages)| file.extents(pages, most)).peekable();
        loop {
            while extents.next_if(|it| queue.read(it.start, it.len() * PAGE)).is_some() {}
            let Some((_, pages)) = queue.next()? else { return Ok(()) };
            take(pages)?;
        }
    }
}
