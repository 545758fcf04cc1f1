//! The allocator: it sends each array to the tier that the user chose for its kind.

mod grant;
mod placing;
mod room;
mod windows;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};

pub use self::placing::Placing;
pub use self::room::Accounting;
pub use self::windows::Windowing;
use crate::anonymous::Anonymous;
use crate::budget::resident_bytes;
use crate::region::Contents;
use crate::registry::Registry;
use crate::tier::Store;
use crate::{Census, LargeArray, MemoryOptions, Placement, Pod, Result, Tier};

/// Allocates arrays, which are vertex state unless it is told otherwise. Clones share one budget
/// and one census.
#[derive(Clone, Debug)]
pub struct Memory {
    shared: Arc<Shared>,
    /// What `Placement::Auto` stands for.
    preferred: Placement,
    role: Role,
}

#[derive(Debug)]
struct Shared {
    anonymous: Anonymous,
    edges: Store,
    state: Store,
    registry: Arc<Registry>,
    /// What the process held before its first array.
    own_bytes: u64,
    /// A step has come that may take all the room. See [`Accounting::trim`].
    is_tight: AtomicBool,
    threads: AtomicUsize,
}

#[derive(Clone, Debug)]
enum Role {
    Edges {
        vertices: usize,
    },
    State,
    Worker,
    /// Its store is a folder.
    Windowed(Arc<Store>),
}

impl Memory {
    /// An allocator for this machine. Fails if an explicit choice cannot be had here.
    pub fn new(options: &MemoryOptions) -> Result<Self> {
        let anonymous = Anonymous::new(options)?;
        let open = |tier: &Tier| Store::open(tier, &anonymous.topology, options.overwrite_device);
        let edges = open(&options.edges_on)?;
        let is_same = options.state_on == options.edges_on;
        let state = if is_same { edges.clone() } else { open(&options.state_on)? };
        let own_bytes = resident_bytes(options.sharing.is_hosted);
        let (registry, is_tight) = (Arc::default(), false.into());
        let shared = Arc::new(Shared {
            anonymous,
            edges,
            state,
            registry,
            own_bytes,
            is_tight,
            threads: 1.into(),
        });
        Ok(Self { shared, preferred: Placement::Interleaved, role: Role::State })
    }

    /// The same allocator, for one worker's own arrays, which lie on the node that fills them.
    ///
    /// ```
    /// # use tiergraph_alloc::{LargeVec, Memory};
    /// # let memory = Memory::new(&Default::default())?;
    /// let mut found = LargeVec::new(&memory.for_worker())?;
    /// found.push(7_u32)?;
    /// assert_eq!(*found, [7]);
    /// # Ok::<(), tiergraph_alloc::Error>(())
    /// ```
    pub fn for_worker(&self) -> Self {
        Self { role: Role::Worker, ..self.clone() }
    }

    /// An array of zeros. A large one gets each page when that page is first touched.
    pub fn zeroed<T: Pod>(&self, len: usize) -> Result<LargeArray<T>> {
        LargeArray::new(len, |bytes| self.region(bytes, Contents::Zeros))
    }

    /// An array of any values, to be overwritten. That saves clearing it on a devdax device.
    ///
    /// ```
    /// # let memory = tiergraph_alloc::Memory::new(&Default::default())?;
    /// let mut squares = memory.unspecified::<u32>(4)?;
    /// squares.iter_mut().zip(0..).for_each(|(square, root)| *square = root * root);
    /// assert_eq!(*squares, [0, 1, 4, 9]);
    /// # Ok::<(), tiergraph_alloc::Error>(())
    /// ```
    pub fn unspecified<T: Pod>(&self, len: usize) -> Result<LargeArray<T>> {
        LargeArray::new(len, |bytes| self.region(bytes, Contents::Any))
    }

    /// Asks the kernel where the arrays that are alive really lie.
    pub fn census(&self) -> Census {
        let Shared { anonymous, registry, .. } = &*self.shared;
        let (pages, placement) = (anonymous.pages[0], anonymous.placement(self.preferred));
        // The kernel takes long to answer, and a process that is forked meanwhile would keep the lock.
        let live = registry.lock().clone();
        let mut census = Census::take(&live, &anonymous.topology, pages, placement);
        census.fallbacks.splice(..0, anonymous.fallbacks());
        census
    }

    /// The most memory that the whole process has held.
    pub fn peak_bytes(&self) -> u64 {
        let peak = self.shared.registry.lock().peak;
        peak.bytes()
    }

    fn store(&self) -> &Store {
        match &self.role {
            Role::Windowed(store) => store,
            Role::Edges { .. } => &self.shared.edges,
            Role::State => &self.shared.state,
            Role::Worker => &Store::Dram,
        }
    }
}
