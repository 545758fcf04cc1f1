//! A run of zeroed bytes, whatever backs it.

use std::alloc::{self, Layout};
use std::ptr::NonNull;

use crate::budget::Charge;
use crate::census::Entry;
use crate::pages::Mapping;
use crate::{Error, Result};

/// Every region starts on a cache line.
pub(crate) const ALIGNMENT: usize = 64;

/// Owned bytes that are zero at first and stay where they are.
#[derive(Debug)]
pub(crate) struct Region {
    start: NonNull<u8>,
    backing: Backing,
    _charges: [Option<Charge>; 2],
}

/// What holds the bytes. A further tier, such as a file on DAX, is a further case.
#[derive(Debug)]
enum Backing {
    Heap(Layout),
    Anonymous { _entry: Entry, _mapping: Mapping },
}

// SAFETY: a region owns its bytes as a `Box<[u8]>` does, and itself never reads or writes them.
unsafe impl Send for Region {}
// SAFETY: as for `Send`.
unsafe impl Sync for Region {}

impl Region {
    pub(crate) fn on_heap(bytes: usize, charges: [Option<Charge>; 2]) -> Result<Self> {
        let refused = || Error::refused(bytes);
        let layout = Layout::from_size_align(bytes.max(1), ALIGNMENT).map_err(|_| refused())?;
        // SAFETY: the layout's size is not zero.
        let start = NonNull::new(unsafe { alloc::alloc_zeroed(layout) }).ok_or_else(refused)?;
        Ok(Self { start, backing: Backing::Heap(layout), _charges: charges })
    }

    pub(crate) fn mapped(mut mapping: Mapping, entry: Entry, charges: [Option<Charge>; 2]) -> Self {
        let start = mapping.start();
        let backing = Backing::Anonymous { _entry: entry, _mapping: mapping };
        Self { start, backing, _charges: charges }
    }

    #[inline]
    pub(crate) fn start(&self) -> NonNull<u8> {
        self.start
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        if let Backing::Heap(layout) = self.backing {
            // SAFETY: `on_heap` allocated `start` with this layout.
            unsafe { alloc::dealloc(self.start.as_ptr(), layout) }
        }
    }
}
