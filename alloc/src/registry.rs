//! The list of the arrays that have mappings of their own.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::eviction::Eviction;
use crate::peak::Peak;
use crate::{HUGE_PAGE, Medium, Pages, Placement};

#[derive(Debug, Default)]
pub(crate) struct Registry {
    /// It is locked to add or remove such an array, and for a census.
    live: Mutex<Live>,
    pub(crate) eviction: Eviction,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Live {
    pub(crate) by_start: BTreeMap<usize, Record>,
    pub(crate) peak: Peak,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub(crate) bytes: usize,
    pub(crate) kind: Kind,
    pub(crate) is_edges: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Anonymous(Pages, Placement),
    File(Medium),
    /// In an ordinary file, and resident only between its use and the next eviction.
    /// The number tells the allocators apart.
    Windowed(usize),
}

impl Kind {
    /// The medium, if this is a file.
    pub(crate) fn file(self) -> Option<Medium> {
        match self {
            Self::Anonymous(..) => None,
            Self::File(medium) => Some(medium),
            Self::Windowed(_) => Some(Medium::OrdinaryFile),
        }
    }
}

impl Record {
    /// An array of one huge page is no larger than a window, and so may stay.
    fn is_evictable(&self) -> bool {
        matches!(self.kind, Kind::Windowed(_)) && self.bytes > HUGE_PAGE
    }

    fn reserved_bytes(&self) -> i64 {
        if matches!(self.kind, Kind::Anonymous(Pages::Huge, _)) { self.bytes as i64 } else { 0 }
    }
}

/// Keeps an array in the registry until it is dropped.
#[derive(Debug)]
pub(crate) struct Entry {
    registry: Arc<Registry>,
    start: usize,
}

impl Registry {
    pub(crate) fn lock(&self) -> MutexGuard<'_, Live> {
        self.live.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn enter(self: &Arc<Self>, start: usize, record: Record) -> Entry {
        if record.is_evictable() {
            // SAFETY: a windowed array is such a mapping, and its entry is dropped before it.
            unsafe { self.eviction.change(|arrays| arrays.push(start..start + record.bytes)) };
        }
        let mut live = self.lock();
        live.by_start.insert(start, record);
        live.peak.add_reserved(record.reserved_bytes());
        Entry { registry: Arc::clone(self), start }
    }

    /// Has the windowed arrays of `owner` read in pages that are small, or else huge.
    pub(crate) fn choose_pages(&self, owner: usize, are_small: bool) {
        let advice = match are_small {
            true => [libc::MADV_NOHUGEPAGE, libc::MADV_RANDOM],
            false => [libc::MADV_HUGEPAGE, libc::MADV_NORMAL],
        };
        for array in self.lock().windowed(owner) {
            for advice in advice {
                // SAFETY: this advice changes no byte, and the array stays mapped while this is locked.
                unsafe { libc::madvise(array.start as *mut _, array.len(), advice) };
            }
        }
    }
}

impl Live {
    /// The size of each windowed array, of any owner.
    pub(crate) fn all_windowed(&self) -> impl Iterator<Item = usize> {
        self.by_start.values().filter(|it| matches!(it.kind, Kind::Windowed(_))).map(|it| it.bytes)
    }

    /// The addresses of the windowed arrays of `owner`.
    pub(crate) fn windowed(&self, owner: usize) -> impl Iterator<Item = Range<usize>> {
        let is_own =
            move |record: &Record| matches!(record.kind, Kind::Windowed(it) if it == owner);
        self.by_start
            .iter()
            .filter(move |it| is_own(it.1))
            .map(|(&start, it)| start..start + it.bytes)
    }

    /// Some array that has bytes at `addresses`.
    pub(crate) fn overlapping(&self, addresses: &Range<usize>) -> Option<Record> {
        let (start, record) = self.by_start.range(..addresses.end).next_back()?;
        (start + record.bytes > addresses.start).then_some(*record)
    }
}

impl Drop for Entry {
    fn drop(&mut self) {
        let mut live = self.registry.lock();
        let Some(record) = live.by_start.remove(&self.start) else { return };
        live.peak.add_reserved(-record.reserved_bytes());
        drop(live);
        if record.is_evictable() {
            // SAFETY: this adds none.
            unsafe { self.registry.eviction.change(|all| all.retain(|it| it.start != self.start)) };
        }
    }
}
