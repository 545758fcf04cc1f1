//! Arrays in the memory of NUMA nodes: which pages they get, on which nodes, and how spread.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use bytesize::ByteSize;

use crate::budget::{Budget, Charge, charge_all};
use crate::machine::{inherited, system};
use crate::mapping::Mapping;
use crate::region::{Backing, Grant};
use crate::registry::Kind;
use crate::tier::{Named, NodeSets};
use crate::{
    Cgroup, Error, HUGE_PAGE, Medium, MemoryOptions, Pages, Placement, Result, Sharing, Topology,
};

#[derive(Debug)]
pub(crate) struct Anonymous {
    pub(crate) topology: Topology,
    pub(crate) machine: Arc<Budget>,
    pub(crate) user: Option<Arc<Budget>>,
    /// The kinds of page to try, best first; never empty.
    pub(crate) pages: Vec<Pages>,
    chosen: Placement,
    /// The user has chosen no pages, placement or limit.
    pub(crate) is_free_to_choose: bool,
    sets: NodeSets,
    /// Counts what is on the nodes with CPUs, and limits it if there is nowhere else to go.
    pub(crate) dram: Arc<Budget>,
    /// The reserved pages of each of several nodes. The kernel promises a mapping only that some
    /// node has them, and would take them from the wrong one.
    pools: BTreeMap<usize, Arc<Budget>>,
    /// The reserved pages that the cgroup allows, if it has a limit.
    pub(crate) reserved: Option<Arc<Budget>>,
    is_refused: AtomicBool,
    fallbacks: Mutex<Vec<String>>,
}

/// Where one array is to go.
struct Target<'a> {
    nodes: &'a [usize],
    placement: Placement,
    budget: Option<&'a Arc<Budget>>,
}

impl Anonymous {
    pub(crate) fn new(options: &MemoryOptions) -> Result<Self> {
        options.pages.probe()?;
        let mut pages = match options.pages {
            Pages::Auto => vec![Pages::Huge, Pages::Transparent, Pages::Small],
            chosen => vec![chosen],
        };
        pages.retain(|&kind| kind == options.pages || kind.probe().is_ok());
        let Sharing { others, others_on_cpus: (on_cpus, place), connection_bytes, is_hosted } =
            options.sharing;
        let (topology, policy, cgroup) =
            (Topology::detect().part(place, on_cpus + 1), inherited::policy(), Cgroup::detect());
        let why = match cgroup.reserved_room {
            Some(room) if room < HUGE_PAGE as u64 => "the cgroup allows no reserved 2 MiB pages",
            _ => "no 2 MiB pages are reserved",
        };
        let fallback = match (options.pages, pages[0], topology.transparent_page) {
            (Pages::Auto, Pages::Transparent, HUGE_PAGE) => Some(why.to_owned()),
            (Pages::Auto, Pages::Transparent, page) => {
                Some(format!("{why}, and transparent ones have {}", ByteSize(page as u64)))
            }
            (Pages::Auto, Pages::Small, _) => Some(format!("{why}, and transparent ones are off")),
            _ => None,
        };
        let named = policy.map(|policy| policy.nodes()).filter(|nodes| !nodes.is_empty());
        let may_overflow = named.is_some() && policy.is_some_and(|policy| !policy.is_binding());
        let sets = NodeSets::new(&topology, &named.unwrap_or_else(inherited::memory_nodes));
        let nodes = || topology.nodes().iter().filter(|node| node.bytes > 0);
        let is_confined = !may_overflow && sets.far.is_empty() && sets.dram.len() < nodes().count();
        let limit = if is_confined { sets.dram_room / (on_cpus as u64 + 1) } else { u64::MAX };
        let pools = nodes().map(|it| (it.id, Budget::new(it.free_reserved_bytes, 0, "the pool")));
        let this = Self {
            machine: Budget::of_machine(&system::read("/proc/meminfo"), &cgroup, others),
            user: options.limit.map(|cap| Budget::of_user(cap, is_hosted)),
            pages,
            chosen: options.placement,
            is_free_to_choose: (options.pages, options.placement, options.limit)
                == (Pages::Auto, Placement::Auto, None),
            dram: Budget::new(limit, 0, "the free memory of the allowed nodes"),
            pools: pools.filter(|_| nodes().count() > 1).collect(),
            reserved: cgroup.reserved_room.map(|room| Budget::new(room, 0, "the cgroup's limit")),
            is_refused: AtomicBool::new(false),
            fallbacks: Mutex::new(Vec::from_iter(fallback)),
            sets,
            topology,
        };
        this.user.iter().chain([&this.machine]).for_each(|it| it.set_aside(connection_bytes));
        let trial = Mapping::new(HUGE_PAGE, Pages::Small, HUGE_PAGE)?;
        this.place(&trial, this.placement(Placement::Interleaved), &this.sets.near)?;
        Ok(this)
    }

    /// The placement of an array for which the algorithm would like `preferred`.
    pub(crate) fn placement(&self, preferred: Placement) -> Placement {
        match self.chosen {
            Placement::Auto if self.is_refused.load(Relaxed) => Placement::Inherit,
            Placement::Auto if inherited::policy().is_some() => Placement::Inherit,
            Placement::Auto => preferred,
            chosen => chosen,
        }
    }

    /// Whether the nodes with CPUs have room for `bytes` more.
    pub(crate) fn has_room(&self, bytes: u64) -> bool {
        self.dram.in_use().saturating_add(bytes) <= self.sets.dram_room
    }

    /// An array on the nodes with CPUs.
    pub(crate) fn in_dram(&self, bytes: usize, preferred: Placement) -> Result<Grant> {
        let (held, mut placement) = (self.dram.in_use() + bytes as u64, self.placement(preferred));
        let nodes = self.sets.holding(held);
        let used = match placement {
            Placement::Local => &self.sets.near[..1],
            Placement::Inherit if inherited::policy().is_some() => &self.sets.dram[..],
            _ => nodes,
        };
        if let Some(cache) = self.cache_of_some(used).filter(|&cache| held > cache) {
            if self.chosen == Placement::Auto && placement == Placement::Local {
                placement = Placement::Interleaved;
            } else {
                self.note(format!(
                    "the arrays outgrow the {} cache of node {}; spread over all nodes, they \
                     would miss it less",
                    ByteSize(cache),
                    system::listed(used)
                ));
            }
        }
        let nodes = if placement == Placement::Local { used } else { nodes };
        self.grant(bytes, &Target { nodes, placement, budget: Some(&self.dram) })
    }

    /// The memory-side cache of `ids`, if they all have one and there are other nodes with CPUs.
    fn cache_of_some(&self, ids: &[usize]) -> Option<u64> {
        let mut others = self.topology.nodes().iter().filter(|node| !ids.contains(&node.id));
        let cache = |&id: &usize| Some(self.topology.node(id)?.cache_bytes).filter(|&it| it > 0);
        others.find(|node| node.medium != Medium::Far).and_then(|_| ids.iter().map(cache).sum())
    }

    /// An array whose pages go to the node of the thread that touches them.
    pub(crate) fn for_worker(&self, bytes: usize) -> Result<Grant> {
        let (nodes, budget) = (&self.sets.near, Some(&self.dram));
        self.grant(bytes, &Target { nodes, placement: Placement::Inherit, budget })
    }

    /// An array on the nodes without CPUs, if there are any that may be used.
    pub(crate) fn far(&self, bytes: usize, preferred: Placement) -> Option<Result<Grant>> {
        let (nodes, placement) = (&self.sets.far, self.placement(preferred));
        (!nodes.is_empty() && placement != Placement::Inherit).then(|| {
            self.note(format!(
                "DRAM is too small, so edges went to node {}",
                system::listed(nodes)
            ));
            self.grant(bytes, &Target { nodes, placement, budget: None })
        })
    }

    /// An array on nodes that the user named, which holds against an inherited policy too.
    pub(crate) fn on_named(
        &self,
        bytes: usize,
        named: &Named,
        preferred: Placement,
    ) -> Result<Grant> {
        let placement = [self.chosen, preferred, Placement::Interleaved]
            .into_iter()
            .find(|it| !matches!(it, Placement::Auto | Placement::Inherit));
        let placement = placement.unwrap_or_default();
        self.grant(bytes, &Target { nodes: &named.ids, placement, budget: Some(&named.budget) })
    }

    fn grant(&self, bytes: usize, target: &Target<'_>) -> Result<Grant> {
        let kinds = if bytes < HUGE_PAGE { &[Pages::Small] } else { &self.pages[..] };
        match (self.map(bytes, kinds[0], target), kinds.get(1)) {
            (Err(Error::NoReservedPages { .. }), Some(&next)) => {
                self.note("the reserved 2 MiB pages ran out".to_owned());
                self.map(bytes, next, target)
            }
            (grant, _) => grant,
        }
    }

    fn map(&self, bytes: usize, pages: Pages, target: &Target<'_>) -> Result<Grant> {
        let bytes = pages.footprint(bytes);
        // The reserved pool is no part of the machine's free memory.
        let machine = (pages != Pages::Huge).then_some(&self.machine);
        let mut charges = charge_all([self.user.as_ref(), target.budget, machine], bytes)?;
        if pages == Pages::Huge {
            charges.extend(self.reserve(bytes, target.nodes)?);
        }
        let mapping = Mapping::new(bytes, pages, self.topology.alignment(bytes))?;
        let kind = Kind::Anonymous(pages, self.place(&mapping, target.placement, target.nodes)?);
        Ok(Grant { backing: Backing::Anonymous(mapping), bytes, kind, charges })
    }

    /// Takes `bytes` from the cgroup's reserved pages, and an equal part from those of each of `nodes`.
    fn reserve(&self, bytes: usize, nodes: &[usize]) -> Result<Vec<Charge>> {
        let refusal = |_| Error::NoReservedPages { pages: bytes / HUGE_PAGE };
        let pools = nodes.iter().map(|node| self.pools.get(node));
        let mut charges = charge_all(pools, bytes / nodes.len()).map_err(refusal)?;
        charges.extend(charge_all([self.reserved.as_ref()], bytes).map_err(refusal)?);
        Ok(charges)
    }

    /// Places `mapping`, and returns the placement that took effect.
    fn place(&self, mapping: &Mapping, placement: Placement, nodes: &[usize]) -> Result<Placement> {
        match placement.apply(mapping.addresses(), nodes) {
            Ok(()) => Ok(placement),
            Err(cause) if matches!(self.chosen, Placement::Auto | Placement::Inherit) => {
                self.is_refused.store(true, Relaxed);
                self.note(format!("mbind was refused: {cause}"));
                Ok(Placement::Inherit)
            }
            Err(cause) => Err(Error::PlacementRefused { placement, cause }),
        }
    }

    fn note(&self, fallback: String) {
        let mut fallbacks = self.fallbacks.lock().unwrap_or_else(PoisonError::into_inner);
        if !fallbacks.contains(&fallback) {
            fallbacks.push(fallback);
        }
    }

    pub(crate) fn fallbacks(&self) -> Vec<String> {
        self.fallbacks.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
