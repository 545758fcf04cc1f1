//! Graphs that are larger than memory. An algorithm is written once, as a [`VertexProgram`], and
//! an [`Engine`] runs it from storage or in memory.
//!
//! ```
//! use tiergraph_graph::{Graph, VertexId};
//! use tiergraph_outofcore::{Engine, EngineKind, EngineOptions, Round, VertexProgram};
//! use tiergraph_runtime::Runtime;
//!
//! /// Each vertex finds the first vertex that has a path to it.
//! struct FirstAncestor;
//!
//! impl VertexProgram for FirstAncestor {
//!     type State = VertexId;
//!     type Message = VertexId;
//!     type Weight = ();
//!     const NO_MESSAGE: VertexId = VertexId::MAX;
//!
//!     fn send(&self, _: VertexId, &first: &VertexId, (): ()) -> VertexId {
//!         first
//!     }
//!
//!     fn combine(a: VertexId, b: VertexId) -> VertexId {
//!         a.min(b)
//!     }
//!
//!     fn receive(&self, _: &mut Round, _: VertexId, first: &mut VertexId, other: VertexId) -> bool {
//!         other < std::mem::replace(first, other.min(*first))
//!     }
//! }
//!
//! let rt = Runtime::with_threads(2)?;
//! let graph = Graph::from_edges(&rt, 4, true, &[(1, 3, 1.0), (3, 2, 1.0), (2, 0, 1.0)])?;
//! let mut engine = Engine::new(&rt, &graph, &EngineOptions::of(EngineKind::Paged))?;
//! let mut firsts = engine.array(|vertex| vertex)?;
//! engine.run(&mut FirstAncestor, &mut firsts, |_, _| true)?;
//! assert_eq!(*firsts, [0, 1, 1, 1]);
//! # Ok::<(), tiergraph_graph::Error>(())
//! ```

mod batch;
mod bulk;
mod demand;
mod device;
mod edges;
mod engine;
mod intervals;
mod layout;
mod mail;
mod messages;
mod options;
mod program;
mod resident;
mod rounds;
mod scan;
mod set;
mod shelves;
mod spool;
mod store;
mod sweep;
mod traversal;
mod turn;

pub use demand::Demand;
pub use device::Traffic;
pub use engine::Engine;
pub use messages::MessageProgram;
pub use options::{Delivery, EngineKind, EngineOptions, Gather, Io};
pub use program::{Along, EdgeWeight, Round, VertexProgram};
pub use store::{Access, Prepared};
pub use turn::Turn;
#[doc(hidden)]
pub use {batch::Batch, device::Gauge, scan::Scan};

/// Quick property tests that are the same on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
