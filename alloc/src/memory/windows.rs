//! State that lies in files, and is resident a window at a time.

use std::path::Path;
use std::sync::Arc;

use super::{Memory, Role};
use crate::Result;
use crate::tier::{Folder, Store};

/// The arrays of a [`Memory`] that lie in files. It is for the other crates of tiergraph.
pub trait Windowing: Sized {
    /// The same allocator, for state that is too large for the budget. Its arrays lie in files:
    /// in the folder that is the tier for state, or else in `folder`. They are not counted, and
    /// stay resident only until the next [`Windowing::evict_windows`], so use them a window at a time.
    fn windowed(&self, folder: &Path) -> Result<Self>;

    /// Takes the pages of all [windowed](Windowing::windowed) arrays out of resident memory. Their
    /// values stay. The runtime does this after each block of a loop.
    fn evict_windows(&self);

    /// The size of each [windowed](Windowing::windowed) array of this allocator that is alive.
    fn windowed_sizes(&self) -> Vec<usize>;

    /// Says whether those arrays are about to be touched only here and there. If the page cache has
    /// no room for them, a touch then reads a small page back, and not a huge one.
    fn expect_sparse_use(&self, is_sparse: bool);
}

impl Windowing for Memory {
    fn windowed(&self, folder: &Path) -> Result<Self> {
        let folder = match &self.shared.state {
            Store::Folder(named) => named.clone(),
            _ => Folder::open(folder)?,
        };
        Ok(Self { role: Role::Windowed(Arc::new(Store::Folder(folder))), ..self.clone() })
    }

    #[inline]
    fn evict_windows(&self) {
        self.shared.registry.evict_windows();
    }

    fn windowed_sizes(&self) -> Vec<usize> {
        self.shared.registry.lock().windowed(self.owner()).map(|array| array.len()).collect()
    }

    fn expect_sparse_use(&self, is_sparse: bool) {
        let bytes = self.windowed_sizes().iter().sum::<usize>() as u64;
        let is_scarce = self.shared.anonymous.machine.room() < bytes;
        self.shared.registry.choose_pages(self.owner(), is_sparse && is_scarce);
    }
}

impl Memory {
    /// A number that only the clones of one windowed allocator share.
    pub(super) fn owner(&self) -> usize {
        std::ptr::from_ref(self.store()).addr()
    }
}
