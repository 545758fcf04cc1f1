//! One worker's requests: many in flight, and taken back in the order that they were made.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::mem::{self, ManuallyDrop};
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::sync::{Arc, Mutex, PoisonError};

use tiergraph_graph::Result;

use super::buffer::Buffer;
use super::page::{PAGE, Page};
use super::transport::{Transfer, Transport};
use super::volume::{STRIPE, Volume};
use crate::Traffic;

/// Requests wait until they add up to this many pages, so that small ones share a system call.
const SENT_TOGETHER: usize = 8;
/// A request that is interrupted this often will never end.
const MOST_RETRIES: u32 = 1000;

pub(crate) struct Queue {
    transport: Box<dyn Transport>,
    /// Used as a ring: each request has the pages after those of the one before.
    buffer: ManuallyDrop<Buffer>,
    volume: Arc<Volume>,
    /// The oldest first. The tags count up from `first_tag`.
    requests: VecDeque<Request>,
    first_tag: u64,
    unsent_pages: usize,
    /// The most requests at a time.
    pub(crate) depth: usize,
    pub(crate) traffic: Traffic,
    /// Its traffic is added to this when it is dropped.
    total: Arc<Mutex<Traffic>>,
}

struct Request {
    is_write: bool,
    page: usize,
    buffer_pages: Range<usize>,
    /// The bytes that must be moved. A read of a file's last page asks for more.
    needed: usize,
    moved: usize,
    retries: u32,
    /// There is none while the transport has the request.
    result: Option<io::Result<()>>,
}

impl Queue {
    pub(super) fn new(
        transport: Box<dyn Transport>,
        buffer: Buffer,
        volume: &Arc<Volume>,
        depth: usize,
        total: Arc<Mutex<Traffic>>,
    ) -> Self {
        Self {
            transport,
            buffer: ManuallyDrop::new(buffer),
            volume: Arc::clone(volume),
            requests: VecDeque::new(),
            first_tag: 0,
            unsent_pages: 0,
            depth,
            traffic: Traffic::default(),
            total,
        }
    }

    /// Forgets all requests, and makes the next ones of `volume`.
    pub(crate) fn move_to(&mut self, volume: &Arc<Volume>) -> Result<()> {
        self.drain().map_err(|cause| self.volume.member(0).error(cause))?;
        if !Arc::ptr_eq(&self.volume, volume) {
            self.volume = Arc::clone(volume);
        }
        Ok(())
    }

    /// The most pages that one request from `page` on may have. Several such fit in the buffer.
    pub(crate) fn reach(&self, page: usize) -> usize {
        (STRIPE - page % STRIPE).min((self.buffer.pages() + 1) / 4)
    }

    /// Asks for `bytes` from the start of `page` on, unless there is no room for that now.
    pub(crate) fn read(&mut self, page: usize, bytes: usize) -> bool {
        self.free_pages(bytes.div_ceil(PAGE))
            .map(|buffer_pages| self.add(false, page, buffer_pages, bytes))
            .is_some()
    }

    /// Writes `pages` from number `first` on. [`Queue::next`] or a later write reports a failure.
    pub(crate) fn write(&mut self, mut first: usize, mut pages: &[Page]) -> Result<()> {
        while !pages.is_empty() {
            let (part, rest) = pages.split_at(self.reach(first).min(pages.len()));
            let Some(buffer_pages) = self.free_pages(part.len()) else {
                self.next()?;
                continue;
            };
            // SAFETY: no request has these pages.
            unsafe { self.buffer.get(&buffer_pages) }.copy_from_slice(part);
            self.add(true, first, buffer_pages, part.len() * PAGE);
            (first, pages) = (first + part.len(), rest);
        }
        self.send()
    }

    /// Starts the requests that have been made.
    pub(crate) fn send(&mut self) -> Result<()> {
        if mem::take(&mut self.unsent_pages) == 0 {
            return Ok(());
        }
        self.transport.send(false).map_err(|cause| self.volume.member(0).error(cause))
    }

    /// Waits for the oldest request, if there is one. Gives the number of its first page, and all.
    pub(crate) fn next(&mut self) -> Result<Option<(usize, &[Page])>> {
        if self.unsent_pages >= SENT_TOGETHER {
            self.send()?;
        }
        self.wait_for(0).map_err(|cause| self.volume.member(0).error(cause))?;
        let Some(Request { page, buffer_pages, result, .. }) = self.requests.pop_front() else {
            return Ok(None);
        };
        self.first_tag += 1;
        result.transpose().map_err(|cause| self.volume.member(page).error(cause))?;
        // SAFETY: the request has ended, and no other can take its pages while `self` is borrowed.
        Ok(Some((page, unsafe { self.buffer.get(&buffer_pages) })))
    }

    fn free_pages(&self, pages: usize) -> Option<Range<usize>> {
        let (Some(oldest), Some(newest)) = (self.requests.front(), self.requests.back()) else {
            return Some(0..pages);
        };
        let (taken, end) = (oldest.buffer_pages.start, newest.buffer_pages.end);
        let (start, limit) = match end > taken {
            true if end + pages <= self.buffer.pages() => (end, self.buffer.pages()),
            true => (0, taken),
            false => (end, taken),
        };
        (self.requests.len() < self.depth && start + pages <= limit).then(|| start..start + pages)
    }

    fn add(&mut self, is_write: bool, page: usize, buffer_pages: Range<usize>, needed: usize) {
        self.unsent_pages += buffer_pages.len();
        self.requests.push_back(Request {
            is_write,
            page,
            buffer_pages,
            needed,
            moved: 0,
            retries: 0,
            result: None,
        });
        self.begin(self.requests.len() - 1);
    }

    /// Hands what is left of the request at `index` to the transport.
    fn begin(&mut self, index: usize) {
        let request = &mut self.requests[index];
        let (file, place) = self.volume.locate(request.page);
        let transfer = Transfer {
            tag: self.first_tag + index as u64,
            is_write: request.is_write,
            file: self.volume.members()[file].file.as_raw_fd(),
            offset: (place * PAGE + request.moved) as u64,
            buffer: self
                .buffer
                .address(&request.buffer_pages)
                .cast::<u8>()
                .wrapping_add(request.moved),
            bytes: request.buffer_pages.len() * PAGE - request.moved,
        };
        self.traffic.requests += 1;
        // SAFETY: the pages are this request's own. The queue keeps it, the buffer and the volume
        // until the request has a result.
        request.result = unsafe { self.transport.begin(transfer) }.err().map(Err);
    }

    /// Waits until the request at `index`, if there is one, has a result.
    fn wait_for(&mut self, index: usize) -> io::Result<()> {
        while self.requests.get(index).is_some_and(|request| request.result.is_none()) {
            match self.transport.outcome() {
                Some((tag, outcome)) => self.complete((tag - self.first_tag) as usize, outcome),
                None => {
                    self.unsent_pages = 0;
                    self.transport.send(true)?;
                }
            }
        }
        Ok(())
    }

    /// Gives the request at `index` its result, or has it go on.
    fn complete(&mut self, index: usize, outcome: io::Result<usize>) {
        let request = &mut self.requests[index];
        request.moved += outcome.as_ref().unwrap_or(&0);
        request.retries += u32::from(outcome.is_err());
        self.traffic.count(request.is_write, *outcome.as_ref().unwrap_or(&0));
        request.result = match outcome {
            Ok(_) if request.moved >= request.needed => Some(Ok(())),
            Ok(0) if request.is_write => Some(Err(ErrorKind::WriteZero.into())),
            Ok(0) => Some(Err(io::Error::new(ErrorKind::UnexpectedEof, "the file is cut short"))),
            Ok(_) => None,
            Err(error) if request.retries > MOST_RETRIES => Some(Err(error)),
            Err(error) => match error.kind() {
                ErrorKind::Interrupted | ErrorKind::WouldBlock => None,
                ErrorKind::InvalidInput => {
                    self.volume.member(request.page).disable_direct();
                    None
                }
                _ => Some(Err(error)),
            },
        };
        if request.result.is_none() {
            self.begin(index);
        }
    }

    fn drain(&mut self) -> io::Result<()> {
        (0..self.requests.len()).try_for_each(|index| self.wait_for(index))?;
        self.requests.clear();
        Ok(())
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        match self.drain() {
            // SAFETY: the buffer is not used again, and no transfer is left that could use it.
            Ok(()) => unsafe { ManuallyDrop::drop(&mut self.buffer) },
            // The kernel may yet use the buffer and the files, so both are leaked.
            Err(_) => mem::forget(Arc::clone(&self.volume)),
        }
        let mut total = self.total.lock().unwrap_or_else(PoisonError::into_inner);
        *total = *total + self.traffic;
    }
}
