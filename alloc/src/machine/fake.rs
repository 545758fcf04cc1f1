//! Made-up sysfs trees, for tests.

use std::fmt::Display;
use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::Topology;

pub(crate) const GIB: u64 = 1 << 30;

pub(crate) struct Tree(TempDir);

impl Default for Tree {
    fn default() -> Self {
        Self(tempfile::tempdir().unwrap())
    }
}

impl Tree {
    /// The paper's machine: two sockets of 24 cores with two threads each, and 192 GiB of DRAM
    /// that caches 3 TiB of Optane on each.
    pub(crate) fn memory_mode() -> Self {
        let tree = Self::sockets(3072 * GIB);
        for node in 0..2 {
            tree.write_node(node, "memory_side_cache/index1/size", 192 * GIB);
        }
        tree
    }

    /// The same machine in app-direct mode, with its Optane added as nodes 2 and 3.
    pub(crate) fn app_direct() -> Self {
        let tree = Self::sockets(192 * GIB);
        tree.write("devices/system/node/online", "0-3");
        (2..4).for_each(|node| tree.node(node, "", 3072 * GIB));
        tree
    }

    fn sockets(bytes: u64) -> Self {
        let tree = Self::default();
        tree.write("devices/system/node/online", "0-1");
        tree.node(0, "0-23,48-71", bytes);
        tree.node(1, "24-47,72-95", bytes);
        (0..96).for_each(|cpu| tree.siblings(cpu, format!("{},{}", cpu % 48, cpu % 48 + 48)));
        tree
    }

    /// A node that is all free but for 2 GiB, half of which is page cache.
    pub(crate) fn node(&self, id: usize, cpus: &str, bytes: u64) {
        let fields = [("MemTotal", bytes), ("MemFree", bytes - 2 * GIB), ("Inactive(file)", GIB)];
        let lines = fields.map(|(key, bytes)| format!("Node {id} {key}: {} kB", bytes >> 10));
        self.write_node(id, "meminfo", lines.join("\n"));
        self.write_node(id, "cpulist", cpus);
    }

    pub(crate) fn siblings(&self, cpu: usize, list: String) {
        self.write(&format!("devices/system/cpu/cpu{cpu}/topology/thread_siblings_list"), list);
    }

    pub(crate) fn write_node(&self, id: usize, file: &str, text: impl Display) {
        self.write(&format!("devices/system/node/node{id}/{file}"), text);
    }

    pub(crate) fn write(&self, file: &str, text: impl Display) {
        let path = self.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, format!("{text}\n")).unwrap();
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn topology(&self, allowed: impl IntoIterator<Item = usize>) -> Topology {
        Topology::from_sysfs(self.path(), &Vec::from_iter(allowed))
    }
}
