//! Appending the pages of a layout, with their index.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use tiergraph_graph::Result;

use super::index::{self, Identity, SECTION};
use super::page::{Seed, Span};
use crate::device::{Device, PAGE, Page, Queue, STRIPE, Volume};

const BUFFER: usize = 1 << 20;

pub(crate) struct Writer {
    queue: Queue,
    seed: Seed,
    /// The pages that have been given to the queue, and those that wait to fill a stripe.
    written: usize,
    stripe: Vec<Page>,
    /// Of the pages since the last page of the index.
    spans: Vec<Span>,
}

impl Writer {
    /// The memory of one.
    pub(super) const BYTES: usize = BUFFER + STRIPE * PAGE;

    pub(super) fn new(device: &Device, volume: &Arc<Volume>) -> Result<Self> {
        Ok(Self {
            queue: device.queue(volume, BUFFER)?,
            seed: Seed(RandomState::new().hash_one(()) as u32),
            written: 0,
            stripe: Vec::with_capacity(STRIPE),
            spans: Vec::new(),
        })
    }

    pub(crate) fn append(&mut self, page: &Page, span: Span) -> Result<()> {
        self.put(page, self.seed)?;
        self.spans.push(span);
        if self.spans.len() + 1 == SECTION { self.end_section() } else { Ok(()) }
    }

    /// Writes the rest, and waits until all has been written.
    pub(super) fn finish(mut self, identity: Identity) -> Result<()> {
        if !self.spans.is_empty() {
            self.end_section()?;
        }
        self.put(&identity.last_page(self.seed), Identity::SEED)?;
        self.queue.write(self.written, &self.stripe)?;
        while self.queue.next()?.is_some() {}
        Ok(())
    }

    fn end_section(&mut self) -> Result<()> {
        let page = index::page_of(&self.spans);
        self.spans.clear();
        self.put(&page, self.seed)
    }

    fn put(&mut self, page: &Page, seed: Seed) -> Result<()> {
        let place = self.stripe.len();
        self.stripe.push(*page);
        seed.apply(self.written + place, &mut self.stripe[place]);
        if self.stripe.len() == STRIPE {
            self.queue.write(self.written, &self.stripe)?;
            self.written += STRIPE;
            self.stripe.clear();
        }
        Ok(())
    }
}
