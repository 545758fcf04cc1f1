//! A run of bytes, whatever backs it.

use std::alloc::{self, Layout};
use std::ptr::NonNull;
use std::sync::Arc;

use crate::Result;
use crate::budget::Charge;
use crate::file::FileMap;
use crate::mapping::Mapping;
use crate::registry::{Entry, Kind, Record, Registry};
use crate::tier::Extent;

/// Every region starts on a cache line.
pub(crate) const ALIGNMENT: usize = 64;

/// What a new region must hold. Only a device has anything else than zeros to give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Contents {
    Zeros,
    Any,
}

/// Owned bytes that stay where they are.
#[derive(Debug)]
pub(crate) struct Region {
    start: NonNull<u8>,
    holder: Holder,
    _charges: Vec<Charge>,
}

#[derive(Debug)]
enum Holder {
    /// Its pages go back to the system with it if it `is_released`, and else stay in the heap.
    Heap { block: NonNull<u8>, layout: Layout, is_released: bool },
    /// The entry leaves the registry before the addresses can be used again.
    Tier { _entry: Entry, _backing: Backing },
}

#[derive(Debug)]
pub(crate) enum Backing {
    Anonymous(Mapping),
    File(FileMap),
    Device(Extent),
}

/// Memory that a tier has given, and that is not yet in the registry.
pub(crate) struct Grant {
    pub(crate) backing: Backing,
    pub(crate) bytes: usize,
    pub(crate) kind: Kind,
    pub(crate) charges: Vec<Charge>,
}

// SAFETY: a region owns its bytes as a `Box<[u8]>` does, and itself never reads or writes them.
unsafe impl Send for Region {}
// SAFETY: as for `Send`.
unsafe impl Sync for Region {}

impl Region {
    pub(crate) fn on_heap(bytes: usize, is_released: bool, charges: Vec<Charge>) -> Result<Self> {
        let refused = || crate::refused(bytes);
        // Aligned here, since glibc cannot use a freed block again for an aligned one of its size.
        let layout = Layout::array::<u8>(bytes.saturating_add(ALIGNMENT)).map_err(|_| refused())?;
        // SAFETY: the layout's size is not zero.
        let block = NonNull::new(unsafe { alloc::alloc_zeroed(layout) }).ok_or_else(refused)?;
        // SAFETY: the offset is at most `ALIGNMENT`, which leaves `bytes` of the block after it.
        let start = unsafe { block.add(ALIGNMENT - block.addr().get() % ALIGNMENT) };
        Ok(Self { start, holder: Holder::Heap { block, layout, is_released }, _charges: charges })
    }

    pub(crate) fn granted(grant: Grant, registry: &Arc<Registry>, is_edges: bool) -> Self {
        let Grant { mut backing, bytes, kind, charges } = grant;
        let start = match &mut backing {
            Backing::Anonymous(mapping) => mapping.start(),
            Backing::File(map) => map.start(),
            Backing::Device(extent) => extent.start(),
        };
        let entry = registry.enter(start.addr().get(), Record { bytes, kind, is_edges });
        Self { start, holder: Holder::Tier { _entry: entry, _backing: backing }, _charges: charges }
    }

    #[inline]
    pub(crate) fn start(&self) -> NonNull<u8> {
        self.start
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        if let Holder::Heap { block, layout, is_released } = self.holder {
            if is_released {
                // SAFETY: these bytes are the region's own until the next line, and never read.
                unsafe { release(block, layout.size()) };
            }
            // SAFETY: `on_heap` allocated `block` with this layout.
            unsafe { alloc::dealloc(block.as_ptr(), layout) }
        }
    }
}

/// Takes the whole pages among `bytes` from `start` on out of resident memory. A heap would keep
/// them for later blocks, beside the arrays that the budget then allows.
///
/// # Safety
///
/// The bytes must be the caller's own, and may hold anything afterwards.
unsafe fn release(start: NonNull<u8>, bytes: usize) {
    // SAFETY: it only reads a constant.
    let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
    let skipped = start.align_offset(page);
    let whole = bytes.saturating_sub(skipped) / page * page;
    if whole > 0 {
        // SAFETY: the range lies within the caller's bytes.
        unsafe { libc::madvise(start.add(skipped).as_ptr().cast(), whole, libc::MADV_DONTNEED) };
    }
}
