//! Allocators for each kind of array.

use super::{Memory, Role};
use crate::{Placement, Topology};

/// Where the arrays of a [`Memory`] go. It is for the other crates of tiergraph.
pub trait Placing {
    /// The same allocator, using `placement` wherever the user and `numactl` left the choice open.
    fn preferring(&self, placement: Placement) -> Self;

    /// The same allocator, for the edges of a graph. They leave room in DRAM for the state of
    /// its `vertices`, if there is a slower tier to go to.
    fn for_edges(&self, vertices: usize) -> Self;

    /// The machine that this allocates on.
    fn topology(&self) -> &Topology;
}

impl Placing for Memory {
    fn preferring(&self, placement: Placement) -> Self {
        Self { preferred: placement, ..self.clone() }
    }

    fn for_edges(&self, vertices: usize) -> Self {
        Self { role: Role::Edges { vertices }, ..self.clone() }
    }

    fn topology(&self) -> &Topology {
        &self.shared.anonymous.topology
    }
}
