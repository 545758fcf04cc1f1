//! The machine's NUMA nodes and cores, from sysfs.

use std::path::Path;

use crate::{inherited, system};

/// One NUMA node.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// The kernel's number for the node.
    pub id: usize,
    /// Its CPUs: one from each physical core first, then their hardware siblings.
    pub cpus: Vec<usize>,
    /// Its memory.
    pub bytes: u64,
}

/// The nodes of a machine, in order of id.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Topology {
    nodes: Vec<Node>,
}

impl Topology {
    /// This machine, with only the CPUs that the process was started on.
    pub fn detect() -> Self {
        Self::from_sysfs(Path::new("/sys"), &inherited::cpus())
    }

    /// The machine that the sysfs tree at `root` describes, with only the CPUs in `allowed`.
    /// Without NUMA support in the kernel, that is one node.
    pub fn from_sysfs(root: &Path, allowed: &[usize]) -> Self {
        let devices = root.join("devices/system");
        let cores_first = |mut cpus: Vec<usize>| {
            cpus.retain(|cpu| allowed.contains(cpu));
            cpus.sort_by_cached_key(|cpu| {
                let file = devices.join(format!("cpu/cpu{cpu}/topology/thread_siblings_list"));
                let siblings = system::id_list(&system::read(file));
                siblings.iter().filter(|&other| other < cpu && allowed.contains(other)).count()
            });
            cpus
        };
        let node = |id: usize| {
            let read = |name: &str| system::read(devices.join(format!("node/node{id}/{name}")));
            let bytes = system::field(&read("meminfo"), "MemTotal:").unwrap_or(0);
            Node { id, cpus: cores_first(system::id_list(&read("cpulist"))), bytes }
        };
        let online = system::id_list(&system::read(devices.join("node/online")));
        let mut nodes: Vec<Node> = online.into_iter().map(node).collect();
        if nodes.iter().all(|node| node.cpus.is_empty()) {
            let bytes = system::field(&system::read("/proc/meminfo"), "MemTotal:").unwrap_or(0);
            nodes = vec![Node { id: 0, cpus: cores_first(allowed.to_vec()), bytes }];
        }
        Self { nodes }
    }

    /// Every node, with or without CPUs.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The CPUs that may be used, over all nodes.
    pub fn cpu_count(&self) -> usize {
        self.nodes.iter().map(|node| node.cpus.len()).sum()
    }
}
