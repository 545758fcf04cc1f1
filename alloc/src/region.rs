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
    Heap(NonNull<u8>, Layout),
    /// The entry leaves the registry before the addresses can be used again.
    Tier {
        _entry: Entry,
        _backing: Backing,
    },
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
    pub(crate) fn on_heap(bytes: usize, charges: Vec<Charge>) -> Result<Self> {
        let refused = || crate::refused(bytes);
        // Aligned here, since glibc cannot use a freed block again for an aligned one of its size.
        let layout = Layout::array::<u8>(bytes.saturating_add(ALIGNMENT)).map_err(|_| refused())?;
        // SAFETY: the layout's size is not zero.
        let block = NonNull::new(unsafe { alloc::alloc_zeroed(layout) }).ok_or_else(refused)?;
        // SAFETY: the offset is at most `ALIGNMENT`, which leaves `bytes` of the block after it.
        let start = unsafe { block.add(ALIGNMENT - block.addr().get() % ALIGNMENT) };
        Ok(Self { start, holder: Holder::Heap(block, layout), _charges: charges })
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
        if let Holder::Heap(block, layout) = self.holder {
            // SAFETY: `on_heap` allocated `block` with this layout.
            unsafe { alloc::dealloc(block.as_ptr(), layout) }
        }
    }
}
