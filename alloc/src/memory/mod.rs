//! The allocator: it sends each array to the tier that the user chose for its kind.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::anonymous::Anonymous;
use crate::budget::{Charge, charge_all, resident_bytes};
use crate::region::{Backing, Contents, Grant, Region};
use crate::register::{Entry, Kind, Record, Register};
use crate::tier::{Folder, Store};
use crate::{
    Census, Error, HUGE_PAGE, LargeArray, Medium, Pages, Placement, Pod, Result, Tier, Topology,
};

/// DRAM that edges leave free for each vertex: about the state of bc, which has the most.
const STATE_PER_VERTEX: u64 = 32;

/// Where arrays go. `Auto` falls back and says so; an explicit choice is met or is an error.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MemoryOptions {
    /// The size of page, on the tiers that are not files.
    pub pages: Pages,
    /// The spread over NUMA nodes, on those same tiers.
    pub placement: Placement,
    /// A cap on resident bytes, beside the limits of the machine and the cgroup.
    pub limit: Option<u64>,
    /// The tier of the edges, their offsets and their weights.
    pub edges_on: Tier,
    /// The tier of all other arrays, but for worklists, which stay beside their worker.
    pub state_on: Tier,
    /// Confirms that a [`Tier::Device`] may be written, which destroys what it holds.
    pub overwrite_device: bool,
}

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
    register: Arc<Register>,
    /// What the process held before its first array.
    own_bytes: u64,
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
    #[doc(hidden)]
    pub fn new(options: &MemoryOptions) -> Result<Self> {
        let anonymous = Anonymous::new(options)?;
        let open = |tier: &Tier| Store::open(tier, &anonymous.topology, options.overwrite_device);
        let edges = open(&options.edges_on)?;
        let is_same = options.state_on == options.edges_on;
        let state = if is_same { edges.clone() } else { open(&options.state_on)? };
        let (register, own_bytes) = (Arc::default(), resident_bytes());
        let shared = Arc::new(Shared { anonymous, edges, state, register, own_bytes });
        Ok(Self { shared, preferred: Placement::Interleaved, role: Role::State })
    }

    /// The same allocator, using `placement` wherever the user and `numactl` left the choice open.
    #[doc(hidden)]
    pub fn preferring(&self, placement: Placement) -> Self {
        Self { preferred: placement, ..self.clone() }
    }

    /// The same allocator, for the edges of a graph. They leave room in DRAM for the state of
    /// its `vertices`, if there is a slower tier to go to.
    #[doc(hidden)]
    pub fn for_edges(&self, vertices: usize) -> Self {
        Self { role: Role::Edges { vertices }, ..self.clone() }
    }

    /// The same allocator, for one worker's own arrays, which lie on the node that fills them.
    #[doc(hidden)]
    pub fn for_worker(&self) -> Self {
        Self { role: Role::Worker, ..self.clone() }
    }

    /// The same allocator, for state that is too large for the budget. Its arrays lie in files:
    /// in the folder that is the tier for state, or else in `folder`. They are not counted, and
    /// stay resident only until the next [`Memory::shed`], so use them a window at a time.
    #[doc(hidden)]
    pub fn windowed(&self, folder: &Path) -> Result<Self> {
        let folder = match &self.shared.state {
            Store::Folder(named) => named.clone(),
            _ => Folder::open(folder)?,
        };
        Ok(Self { role: Role::Windowed(Arc::new(Store::Folder(folder))), ..self.clone() })
    }

    /// Takes the pages of all [windowed](Memory::windowed) arrays out of resident memory. Their
    /// values stay. The runtime does this after each block of a loop.
    #[doc(hidden)]
    #[inline]
    pub fn shed(&self) {
        self.shared.register.shed();
    }

    /// The size of each [windowed](Memory::windowed) array of this allocator that is alive.
    #[doc(hidden)]
    pub fn windowed_sizes(&self) -> Vec<usize> {
        self.shared.register.lock().windowed(self.family()).map(|array| array.len()).collect()
    }

    /// Says whether those arrays are about to be touched only here and there. If the page cache has
    /// no room for them, a touch then reads a small page back, and not a huge one.
    #[doc(hidden)]
    pub fn expect_sparse_use(&self, is_sparse: bool) {
        let bytes = self.windowed_sizes().iter().sum::<usize>() as u64;
        let is_scarce = self.shared.anonymous.machine.room() < bytes;
        self.shared.register.choose_pages(self.family(), is_sparse && is_scarce);
    }

    /// A number that only the clones of one windowed allocator share.
    fn family(&self) -> usize {
        std::ptr::from_ref(self.store()).addr()
    }

    /// The machine that this allocates on.
    #[doc(hidden)]
    pub fn topology(&self) -> &Topology {
        &self.shared.anonymous.topology
    }

    /// An array of zeros. A large one gets each page when that page is first touched.
    pub fn zeroed<T: Pod>(&self, len: usize) -> Result<LargeArray<T>> {
        LargeArray::new(self, len, Contents::Zeros)
    }

    /// An array of any values, to be overwritten. That saves clearing it on a devdax device.
    #[doc(hidden)]
    pub fn unspecified<T: Pod>(&self, len: usize) -> Result<LargeArray<T>> {
        LargeArray::new(self, len, Contents::Any)
    }

    /// Whether `bytes` more are for DRAM, as no other tier was named, and are too many for it.
    #[doc(hidden)]
    pub fn outgrows_dram(&self, bytes: u64) -> bool {
        let (anonymous, needed) = (&self.shared.anonymous, self.with_state(bytes));
        let is_capped = anonymous.user.as_ref().is_some_and(|user| user.room() < needed);
        matches!(self.store(), Store::Auto) && (is_capped || !anonymous.has_room(needed))
    }

    /// The bytes that the user's cap, the cgroup, the machine and the allowed nodes still have.
    pub fn room(&self) -> u64 {
        self.room_with(0)
    }

    /// As [`Memory::room`], for large arrays, which can have the reserved huge pages too.
    #[doc(hidden)]
    pub fn room_with_reserved_pages(&self) -> u64 {
        let Anonymous { pages, topology, .. } = &self.shared.anonymous;
        let nodes = topology.nodes().iter().filter(|_| pages.contains(&Pages::Huge));
        self.room_with(nodes.map(|node| node.free_reserved_bytes).sum())
    }

    fn room_with(&self, reserved: u64) -> u64 {
        let Anonymous { user, machine, dram, .. } = &self.shared.anonymous;
        // A tier that is named for state overrides the nodes that are allowed.
        let is_confined = matches!(self.shared.state, Store::Auto | Store::Dram);
        let nodes = if is_confined { dram.room() } else { u64::MAX };
        let free = machine.room().min(nodes).saturating_add(reserved);
        user.as_ref().map_or(free, |user| user.room().min(free))
    }

    /// The least cap under which `bytes` more would fit now.
    #[doc(hidden)]
    pub fn cap_for(&self, bytes: u64) -> u64 {
        /// The process's own size differs a little from run to run.
        const STEP: u64 = 1 << 20;
        let Anonymous { user, machine, .. } = &self.shared.anonymous;
        let in_use =
            user.as_ref().map_or(machine.in_use() + self.shared.own_bytes, |it| it.in_use());
        in_use.saturating_add(bytes).saturating_add(2 * STEP) / STEP * STEP
    }

    /// The part of [`Memory::room`] that an array of `bytes` takes at most: none on persistent
    /// memory that is reached directly.
    #[doc(hidden)]
    pub fn cost(&self, bytes: u64) -> u64 {
        match self.store() {
            Store::Device(_) => 0,
            Store::Folder(folder) if folder.medium.is_dax() => 0,
            _ if bytes < HUGE_PAGE as u64 => bytes,
            _ => bytes.next_multiple_of(HUGE_PAGE as u64),
        }
    }

    /// Asks the kernel where the arrays that are alive really lie.
    pub fn census(&self) -> Census {
        let Shared { anonymous, register, .. } = &*self.shared;
        let (pages, placement) = (anonymous.pages[0], anonymous.placement(self.preferred));
        let mut census = Census::take(&register.lock(), self.topology(), pages, placement);
        census.fallbacks.splice(..0, anonymous.fallbacks());
        census
    }

    /// The most memory that the whole process has held.
    pub fn peak_bytes(&self) -> u64 {
        self.shared.register.lock().peak_bytes()
    }

    fn store(&self) -> &Store {
        match &self.role {
            Role::Windowed(store) => store,
            Role::Edges { .. } => &self.shared.edges,
            Role::State => &self.shared.state,
            Role::Worker => &Store::Dram,
        }
    }

    fn with_state(&self, bytes: u64) -> u64 {
        let vertices = if let Role::Edges { vertices } = self.role { vertices as u64 } else { 0 };
        bytes.saturating_add(vertices.saturating_mul(STATE_PER_VERTEX))
    }

    pub(crate) fn region(&self, bytes: usize, contents: Contents) -> Result<Region> {
        let Shared { anonymous, register, .. } = &*self.shared;
        if bytes > isize::MAX as usize / 2 {
            return Err(Error::refused(bytes));
        }
        let least = if matches!(self.store(), Store::Auto | Store::Dram) { HUGE_PAGE } else { 1 };
        if bytes < least {
            let budgets = [anonymous.user.as_ref(), Some(&anonymous.machine)];
            return Region::on_heap(bytes, charge_all(budgets, bytes)?);
        }
        let is_edges = matches!(self.role, Role::Edges { .. });
        Ok(Region::granted(self.grant(bytes, contents)?, register, is_edges))
    }

    fn grant(&self, bytes: usize, contents: Contents) -> Result<Grant> {
        let (anonymous, preferred) = (&self.shared.anonymous, self.preferred);
        let in_file = Pages::Transparent.footprint(bytes);
        match (self.store(), &self.role) {
            (_, Role::Worker) => anonymous.for_worker(bytes),
            (Store::Auto, Role::Edges { .. })
                if !anonymous.has_room(self.with_state(bytes as u64)) =>
            {
                anonymous
                    .far(bytes, preferred)
                    .unwrap_or_else(|| anonymous.in_dram(bytes, preferred))
            }
            (Store::Auto | Store::Dram, _) => anonymous.in_dram(bytes, preferred),
            (Store::Nodes(named), _) => anonymous.on_named(bytes, named, preferred),
            (Store::Folder(folder), role) => {
                let (kind, mut charges) = match role {
                    Role::Windowed(_) if !folder.medium.is_dax() => {
                        (Kind::Windowed(self.family()), Vec::new())
                    }
                    _ => (Kind::File(folder.medium), self.charge_file(in_file, folder.medium)?),
                };
                charges
                    .extend(charge_all([folder.is_in_ram.then_some(&anonymous.machine)], in_file)?);
                let map = folder.allocate(in_file)?;
                // A window that has been shed then comes back by one fault.
                matches!(kind, Kind::Windowed(_)).then(|| map.prefer_huge_pages());
                Ok(Grant { backing: Backing::File(map), bytes: in_file, kind, charges })
            }
            (Store::Device(device), _) => {
                let mut extent = device.allocate(in_file)?;
                if contents == Contents::Zeros {
                    extent.clear();
                }
                let (backing, kind) = (Backing::Device(extent), Kind::File(Medium::DaxDevice));
                Ok(Grant { backing, bytes: in_file, kind, charges: Vec::new() })
            }
        }
    }

    /// Mapped page cache counts as resident, though the kernel can take it back.
    fn charge_file(&self, bytes: usize, medium: Medium) -> Result<Vec<Charge>> {
        charge_all([self.shared.anonymous.user.as_ref().filter(|_| !medium.is_dax())], bytes)
    }

    /// Counts a mapped part of a file as edges, for as long as the result is kept.
    pub(crate) fn adopt(
        &self,
        addresses: Range<usize>,
        medium: Medium,
    ) -> Result<(Option<Entry>, Vec<Charge>)> {
        let record = Record { bytes: addresses.len(), kind: Kind::File(medium), is_edges: true };
        let entry = (record.bytes > 0).then(|| self.shared.register.enter(addresses.start, record));
        Ok((entry, self.charge_file(record.bytes, medium)?))
    }
}
