//! Graph analytics on one machine, whatever its memory.
//!
//! Run one of the tuned algorithms:
//!
//! ```
//! use tiergraph::{Graph, Problem, Runtime, tc::Tc};
//!
//! let rt = Runtime::new(&Default::default())?;
//! let graph = Graph::load(&rt, "kron:10")?;
//! println!("{} triangles", Tc::default().solve(&rt, &graph)?.total());
//! # Ok::<(), tiergraph::Error>(())
//! ```
//!
//! Or write your own on the same parts: the loops of [`Runtime`], an [`EdgeMap`], a [`Schedule`]
//! for asynchronous work, and an [`AtomicArray`] for state. A [`VertexProgram`] runs on graphs
//! that are larger than memory too.

#[doc(hidden)]
pub mod cli;

pub use tiergraph_algorithms::*;
pub use tiergraph_alloc::{self as alloc, AtomicArray, LargeArray};
pub use tiergraph_graph::{self as graph, Csr, Direction, EdgeMap, Graph, LoadOptions, VertexId};
pub use tiergraph_outofcore::{
    self as outofcore, Engine, EngineKind, EngineOptions, MessageProgram, VertexProgram,
};
pub use tiergraph_runtime::{self as runtime, Max, Min, Runtime, RuntimeOptions, Sum};
pub use tiergraph_worklists::{self as worklists, Schedule};
