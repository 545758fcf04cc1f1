//! The papers whose findings stand beside ours, and the machines that those come from.

use crate::page::Citation;

pub(crate) struct Paper {
    title: &'static str,
    hardware: &'static str,
}

pub(crate) const GALOIS: Paper = Paper {
    title: "Single Machine Graph Analytics on Massive Datasets Using Intel Optane DC Persistent \
        Memory",
    hardware: "2 sockets, 48 cores, 384 GB of DRAM and 6 TB of Optane",
};
pub(super) const BLAZE: Paper = Paper {
    title: "Blaze: Fast Graph Processing on Fast SSDs",
    hardware: "20 cores, and an Optane SSD that reads 2.5 GB/s",
};
pub(super) const CAVE: Paper = Paper {
    title: "CAVE: Concurrency-Aware Graph Processing on SSDs",
    hardware: "40 cores, and an Optane, a PCIe and a SATA SSD",
};
pub(super) const GRAFBOOST: Paper = Paper {
    title: "GraFBoost: Using accelerated flash storage for external graph analytics",
    hardware: "32 cores, up to 128 GB of DRAM, and five SSDs that read 6 GB/s",
};
pub(super) const PARTITIONED_VC: Paper = Paper {
    title: "PartitionedVC: Partitioned External Memory Graph Analytics Framework for SSDs",
    hardware: "an Intel i7-4790, 16 GB of DRAM and a SATA SSD",
};

/// Of [`GALOIS`].
pub(crate) const MODES: &str = "On web crawls, GridGraph in app-direct mode took 268 to 890 times \
    as long in bfs and cc as Galois did in memory mode.";

impl Paper {
    pub(crate) const fn at(self, place: &'static str, found: &'static str) -> Citation {
        Citation { found, title: self.title, place, hardware: self.hardware }
    }
}
