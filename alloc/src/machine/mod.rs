//! What the machine has, and how much of it this process may use.

mod affinity;
mod cgroup;
#[cfg(test)]
pub(crate) mod fake;
#[cfg(feature = "hwloc")]
mod hwloc;
pub(crate) mod inherited;
pub mod system;
mod topology;

pub use self::affinity::Affinity;
pub use self::cgroup::Cgroup;
pub use self::topology::{Node, Topology};
