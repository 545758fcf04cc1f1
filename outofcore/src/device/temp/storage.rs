//! Many append-only files, stored as segments of a few real files that have no name.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nix::fcntl::{FallocateFlags, fallocate};
use tiergraph_graph::{Result, nameless_file};

use crate::device::page::PAGE;
use crate::device::shared::Device;
use crate::device::volume::{Member, Owner, STRIPE, Volume};

/// Files grow by this many segments each. A direct write past the end of a file waits for all
/// others, and one into reserved space does not.
const GROWTH: usize = 64;

pub(crate) struct TempStorage {
    folders: Vec<PathBuf>,
    pub(super) device: Arc<Device>,
    /// A worker takes this lock once for each segment that it fills.
    space: Mutex<Space>,
}

/// Space is allocated in segments, each of which is one stripe.
#[derive(Default)]
struct Space {
    /// There is none until something must be written.
    volume: Option<Arc<Volume>>,
    free: Vec<u32>,
    segments: usize,
}

/// Pages in the order that they were written.
#[derive(Clone, Debug, Default)]
pub(crate) struct TempFile {
    pub(super) segments: Vec<u32>,
    pub(super) pages: usize,
}

impl TempFile {
    pub(crate) fn pages(&self) -> usize {
        self.pages
    }

    /// Where its page number `index` lies in the temporary storage.
    pub(crate) fn locate(&self, index: usize) -> usize {
        self.segments[index / STRIPE] as usize * STRIPE + index % STRIPE
    }

    /// Where its `pages` lie, in pieces of at most `most`, which is a power of two.
    pub(super) fn extents(
        &self,
        pages: Range<usize>,
        most: usize,
    ) -> impl Iterator<Item = Range<usize>> {
        (pages.start / most..pages.end.div_ceil(most)).map(move |piece| {
            let (start, end) = (pages.start.max(piece * most), pages.end.min(piece * most + most));
            self.locate(start)..self.locate(start) + end - start
        })
    }
}

impl TempStorage {
    /// Storage that is striped over `folders`.
    pub(crate) fn new(folders: Vec<PathBuf>, device: Arc<Device>) -> Self {
        Self { folders, device, space: Mutex::default() }
    }

    /// Frees the space of `file`, all of which must have been written.
    pub(crate) fn delete(&self, file: TempFile) {
        if !file.segments.is_empty() {
            self.space().free.extend(file.segments.into_iter().rev());
        }
    }

    fn space(&self) -> MutexGuard<'_, Space> {
        self.space.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn volume(&self) -> Result<Arc<Volume>> {
        let create = |folder: &PathBuf| {
            Ok(Member::new(nameless_file(folder)?, Owner::Folder(folder.clone())))
        };
        let mut space = self.space();
        let volume = match space.volume.take() {
            Some(volume) => volume,
            None => Arc::new(Volume::new(self.folders.iter().map(create).collect::<Result<_>>()?)),
        };
        Ok(Arc::clone(space.volume.insert(volume)))
    }

    pub(super) fn segment(&self) -> u32 {
        let mut space = self.space();
        loop {
            match space.free.pop() {
                Some(segment) => return segment,
                None => space.grow(),
            }
        }
    }
}

impl Space {
    fn grow(&mut self) {
        let members = self.volume.as_ref().map_or(&[][..], |volume| volume.members());
        let (files, bytes) = (members.len().max(1), STRIPE * PAGE);
        let [start, len] = [self.segments / files, GROWTH].map(|count| (count * bytes) as i64);
        for member in members {
            // If there is no space, the write will say so.
            let _ = fallocate(&member.file, FallocateFlags::empty(), start, len);
        }
        let fresh = self.segments..self.segments + GROWTH * files;
        self.segments = fresh.end;
        self.free.extend(fresh.rev().map(|segment| segment as u32));
    }
}
