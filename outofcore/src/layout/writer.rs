//! Appending the pages of a layout, with their index.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use tiergraph_graph::Result;

use super::index::{self, Identity, SECTION};
use super::page::{Seal, Span};
use crate::device::{Device, PAGE, Page, Queue, STRIPE, Volume};

const BUFFER: usize = 1 << 20;

pub(super) struct Writer {
    queue: Queue,
    seal: Seal,
    /// The pages that have been given to the queue, and those that wait to fill a stripe.
    written: usize,
    stripe: Vec<Page>,
    /// Of the pages since the last page of the index.
    spans: Vec<Span>,
}

impl Writer {
    /// The memory of one.
    pub(super) const BYTES: usize = BUFFER + STRIPE * PAGE;

    pub(super) fn new(device: &Arc<Device>, volume: &Arc<Volume>) -> Result<Self> {
        Ok(Self {
            queue: device.queue(volume, BUFFER)?,
            seal: Seal(RandomState::new().hash_one(()) as u32),
            written: 0,
            stripe: Vec::with_capacity(STRIPE),
            spans: Vec::new(),
        })
    }

    pub(super) fn append(&mut self, page: &Page, span: Span) -> Result<()> {
        self.put(page, self.seal)?;
        self.spans.push(span);
        if self.spans.len() + 1 == SECTION { self.end_section() } else { Ok(()) }
    }

    /// Writes the rest, and waits until all has been written.
    pub(super) fn finish(mut self, identity: Identity) -> Result<()> {
        if !self.spans.is_empty() {
            self.end_section()?;
        }
        self.put(&identity.last_page(self.seal), Identity::SEAL)?;
        self.queue.write(self.written, &self.stripe)?;
        while self.queue.next()?.is_some() {}
        Ok(())
    }

    fn end_section(&mut self) -> Result<()> {
        let page = index::page_of(&self.spans);
        self.spans.clear();
        self.put(&page, self.seal)
    }

    fn put(&mut self, page: &Page, seal: Seal) -> Result<()> {
        let place = self.stripe.len();
        self.stripe.push(*page);
        seal.apply(self.written + place, &mut self.stripe[place]);
        if self.stripe.len() == STRIPE {
            self.queue.write(self.written, &self.stripe)?;
            self.written += STRIPE;
            self.stripe.clear();
        }
        Ok(())
    }
}
