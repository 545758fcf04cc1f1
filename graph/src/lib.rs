//! The graph: compressed sparse rows, [`EdgeMap`], the stored file, readers and generators.
//!
//! ```
//! use tiergraph_graph::{Direction, EdgeMap, Graph};
//! use tiergraph_runtime::Runtime;
//!
//! let rt = Runtime::with_threads(2)?;
//! let graph = Graph::load(&rt, "road:10")?;
//! let mut search = EdgeMap::new(&rt, &graph, Direction::Auto)?;
//! search.activate(graph.stats().hub)?;
//! let mut reached = 0;
//! while !search.frontier().is_empty() {
//!     reached += search.frontier().len();
//!     search.visit("expand", |_| ())?;
//! }
//! assert!(reached > graph.vertex_count() / 2);
//! # Ok::<(), tiergraph_graph::Error>(())
//! ```

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

#[cfg(not(all(target_endian = "little", target_pointer_width = "64")))]
compile_error!("tiergraph needs a 64-bit little-endian machine");

mod build;
mod compression;
mod csr;
mod draft;
mod edge_map;
mod error;
mod filter;
#[cfg(any(feature = "parquet", feature = "webgraph"))]
mod foreign;
mod format;
mod generate;
mod graph;
mod ids;
mod import;
mod load;
mod lookahead;
mod options;
mod random;
mod read;
mod relax;
mod reorder;
mod scratch;
mod simd;
mod stats;
mod stored;
mod sums;
mod temporary;
mod weights;
mod write;

pub use csr::{Csr, Offsets};
pub use edge_map::{Direction, EdgeMap};
pub use error::{Error, Result};
pub use format::Format;
pub use graph::{Graph, Undirected};
pub use ids::{Id, Ids};
pub use import::Imported;
pub use load::Residence;
pub use options::LoadOptions;
pub use random::Random;
pub use simd::Simd;
pub use stats::{Origin, Stats};
pub use tiergraph_worklists::VertexId;
pub use weights::{Weight, WeightType, Weights};
pub use write::{Column, Output, OutputFormat};
#[doc(hidden)]
pub use {
    csr::sample,
    graph::PartBytes,
    scratch::{LEAST_ROOM, nameless_file, sort_externally},
    stored::{Extent, List, ListReader, RawGraph, Scales, Tilt},
    temporary::{PendingFile, Replacement},
    write::{Cell, printable, refuse_overwriting, write_csv_text},
};
