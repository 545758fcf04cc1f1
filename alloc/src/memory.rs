//! The allocator: it turns the user's choices into pages, placement and a budget.

use std::sync::{Arc, OnceLock};

use crate::budget::{Budget, Charge};
use crate::census::Register;
use crate::pages::Mapping;
use crate::region::Region;
use crate::{
    Census, Error, HUGE_PAGE, LargeArray, Pages, Placement, Pod, Result, Topology, inherited,
    system,
};

/// Where arrays go. `Auto` falls back and says so; an explicit choice is met or is an error.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MemoryOptions {
    /// The size of page.
    pub pages: Pages,
    /// The spread over NUMA nodes.
    pub placement: Placement,
    /// A cap on resident bytes, beside the limits of the machine and the cgroup.
    pub limit: Option<u64>,
}

/// Allocates arrays. Clones share one budget and one census.
#[derive(Clone, Debug)]
pub struct Memory {
    shared: Arc<Shared>,
    /// What `Placement::Auto` stands for.
    preferred: Placement,
}

#[derive(Debug)]
struct Shared {
    options: MemoryOptions,
    topology: Topology,
    /// The nodes that arrays are spread over.
    nodes: Vec<usize>,
    /// The kinds of page to try, best first; never empty.
    pages: Vec<Pages>,
    machine: Arc<Budget>,
    user: Option<Arc<Budget>>,
    register: Arc<Register>,
    page_fallback: OnceLock<String>,
    placement_fallback: OnceLock<String>,
}

impl Memory {
    /// An allocator for this machine. Fails if an explicit choice cannot be had here.
    pub fn new(options: &MemoryOptions) -> Result<Self> {
        options.pages.probe()?;
        let mut pages = match options.pages {
            Pages::Auto => vec![Pages::Huge, Pages::Transparent, Pages::Small],
            chosen => vec![chosen],
        };
        pages.retain(|&kind| kind == options.pages || kind.probe().is_ok());
        let page_fallback = match (options.pages, pages[0]) {
            (Pages::Auto, Pages::Transparent) => {
                "no 2 MiB pages are reserved (vm.nr_hugepages)".to_owned().into()
            }
            (Pages::Auto, Pages::Small) => {
                "no 2 MiB pages are reserved, and transparent ones are off".to_owned().into()
            }
            _ => OnceLock::new(),
        };
        let topology = Topology::detect();
        let shared = Shared {
            options: options.clone(),
            nodes: usable_nodes(&topology),
            topology,
            pages,
            machine: Budget::of_machine(),
            user: options.limit.map(Budget::of_user),
            register: Arc::default(),
            page_fallback,
            placement_fallback: OnceLock::new(),
        };
        let memory = Self { shared: Arc::new(shared), preferred: Placement::Interleaved };
        memory.place(&Mapping::new(HUGE_PAGE, Pages::Small)?)?;
        Ok(memory)
    }

    /// The same allocator, using `placement` wherever the user and `numactl` left the choice open.
    pub fn preferring(&self, placement: Placement) -> Self {
        Self { shared: Arc::clone(&self.shared), preferred: placement }
    }

    /// The machine that this allocates on.
    pub fn topology(&self) -> &Topology {
        &self.shared.topology
    }

    /// An array of zeros. A large one gets each page when that page is first touched.
    pub fn zeroed<T: Pod>(&self, len: usize) -> Result<LargeArray<T>> {
        LargeArray::zeroed(self, len)
    }

    /// Asks the kernel where the large arrays that are alive really lie.
    pub fn census(&self) -> Census {
        let shared = &self.shared;
        let mut census = shared.register.census(shared.pages[0], self.placement());
        let fallbacks = [&shared.page_fallback, &shared.placement_fallback];
        census.fallbacks.extend(fallbacks.into_iter().filter_map(OnceLock::get).cloned());
        let wanted_huge = shared.pages[0] != Pages::Small;
        if wanted_huge && census.resident_bytes > 0 && census.huge_share() < 0.5 {
            census.fallbacks.push("the kernel had few free 2 MiB pages to give".to_owned());
        }
        census
    }

    pub(crate) fn region(&self, bytes: usize) -> Result<Region> {
        if bytes < HUGE_PAGE {
            return Region::on_heap(bytes, self.charge(bytes, Pages::Small)?);
        }
        if bytes > isize::MAX as usize / 2 {
            return Err(Error::refused(bytes));
        }
        match (self.map(bytes, self.shared.pages[0]), self.shared.pages.get(1)) {
            (Err(Error::NoReservedPages { .. }), Some(&next)) => {
                let _ =
                    self.shared.page_fallback.set("the reserved 2 MiB pages ran out".to_owned());
                self.map(bytes, next)
            }
            (region, _) => region,
        }
    }

    fn map(&self, bytes: usize, pages: Pages) -> Result<Region> {
        let charges = self.charge(pages.footprint(bytes), pages)?;
        let mapping = Mapping::new(bytes, pages)?;
        let placement = self.place(&mapping)?;
        let entry = self.shared.register.enter(mapping.addresses(), pages, placement);
        Ok(Region::mapped(mapping, entry, charges))
    }

    fn charge(&self, bytes: usize, pages: Pages) -> Result<[Option<Charge>; 2]> {
        // The reserved pool is no part of the machine's free memory.
        let machine = (pages != Pages::Huge).then_some(&self.shared.machine);
        let charge = |budget: Option<&Arc<Budget>>| budget.map(|it| it.charge(bytes)).transpose();
        Ok([charge(self.shared.user.as_ref())?, charge(machine)?])
    }

    fn placement(&self) -> Placement {
        let refused = self.shared.placement_fallback.get().is_some();
        match self.shared.options.placement {
            Placement::Auto if refused || inherited::policy().is_some() => Placement::Inherit,
            Placement::Auto => self.preferred,
            chosen => chosen,
        }
    }

    /// Places `mapping`, and returns the placement that took effect.
    fn place(&self, mapping: &Mapping) -> Result<Placement> {
        let placement = self.placement();
        match placement.apply(mapping.addresses(), &self.shared.nodes) {
            Ok(()) => Ok(placement),
            Err(cause) if self.shared.options.placement == Placement::Auto => {
                let _ = self.shared.placement_fallback.set(format!("mbind was refused: {cause}"));
                Ok(Placement::Inherit)
            }
            Err(cause) => Err(Error::PlacementRefused { placement, cause }),
        }
    }
}

/// The nodes whose memory the cpuset allows and whose CPUs the process runs on; failing that,
/// any that the cpuset allows. There is always one.
fn usable_nodes(topology: &Topology) -> Vec<usize> {
    let status = system::read("/proc/self/status");
    let list = status.lines().find_map(|line| line.strip_prefix("Mems_allowed_list:"));
    let allowed = list.map(system::id_list).unwrap_or_default();
    let ours = topology.nodes().iter().filter(|node| node.bytes > 0 && !node.cpus.is_empty());
    let near = ours.map(|node| node.id).filter(|id| list.is_none() || allowed.contains(id));
    [near.collect(), allowed].into_iter().find(|nodes| !nodes.is_empty()).unwrap_or(vec![0])
}
