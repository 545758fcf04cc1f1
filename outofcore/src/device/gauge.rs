//! A file for measuring the device, through the queues that the engines use.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use tiergraph_alloc::Memory;
use tiergraph_graph::{Random, Result, nameless_file};

use super::page::PAGE;
use super::probe;
use super::queue::Queue;
use super::shared::Device;
use super::volume::{Member, Owner, STRIPE, Volume};
use crate::EngineOptions;

/// Temporary files of random bytes, and one queue for them.
pub struct Gauge {
    volume: Arc<Volume>,
    queue: Queue,
    pages: usize,
}

impl Gauge {
    /// The most requests that it can have in flight.
    pub const MOST_DEPTH: usize = 128;
    /// The bytes of the largest request.
    pub const MOST_BYTES: usize = STRIPE * PAGE;

    /// Writes about `bytes`, striped over `folders`.
    pub fn new(memory: Memory, folders: &[PathBuf], bytes: usize) -> Result<Self> {
        let member = |folder: &PathBuf| {
            nameless_file(folder).map(|file| Member::new(file, Owner::Folder(folder.clone())))
        };
        let volume = Arc::new(Volume::new(folders.iter().map(member).collect::<Result<_>>()?));
        let device = Device::new(memory, 1, &EngineOptions::default());
        let mut queue = device.queue(&volume, (Self::MOST_DEPTH + 1) * Self::MOST_BYTES)?;
        let pages = bytes.div_ceil(Self::MOST_BYTES).max(1) * STRIPE;
        // A device may keep zeros, or bytes that repeat, in less space.
        let (mut stripe, mut random) = (vec![[0; PAGE]; STRIPE], Random::new(0, 0));
        for first in (0..pages).step_by(STRIPE) {
            let (words, _) = stripe.as_flattened_mut().as_chunks_mut();
            words.fill_with(|| random.bits().to_le_bytes());
            queue.write(first, &stripe)?;
        }
        while queue.next()?.is_some() {}
        for member in volume.members() {
            member.file.sync_data().map_err(|cause| member.error(cause))?;
        }
        Ok(Self { volume, queue, pages })
    }

    /// Whether its reads pass the page cache.
    pub fn is_direct(&self) -> bool {
        self.volume.is_direct()
    }

    /// The bytes a second of random reads with `depth` in flight, for about `time`. Each has
    /// `bytes`, rounded up to a power of two of pages.
    pub fn rate(&mut self, depth: usize, bytes: usize, time: Duration) -> Result<f64> {
        let each = bytes.div_ceil(PAGE).next_power_of_two().min(STRIPE);
        self.queue.depth = depth.clamp(1, Self::MOST_DEPTH);
        let mut random = Random::new(depth as u64, self.queue.traffic.requests);
        probe::rate(&mut self.queue, &mut random, self.pages, each, time)
    }
}
