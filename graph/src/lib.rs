//! The graph: compressed sparse rows, [`EdgeMap`], the stored file, readers and generators.
//!
//! Its modules are in layers, and each uses only those before it:
//!
//! | Layer | Modules |
//! |---|---|
//! | Values | `error`, `format`, `options`, `stats`, `shape`, `warning`, `defaults`, `origin`, `ids`, `csr`, `weights`, `simd`, `frame` |
//! | Building | `build` in memory, `scratch` within a budget, `unsorted` as their input, which `reshape` changes |
//! | Files | `temporary`, `stored`, `external`, `notation` |
//! | Inputs | `generate`, `read` |
//! | The graph | `graph`, `edge_map`, `arrays`, `load`, `import`, `source`, `reorder`, `subgraph`, `write` |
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

mod arrays;
mod build;
mod cause;
mod compression;
mod csr;
mod defaults;
mod edge_map;
mod error;
mod external;
mod filter;
mod format;
mod frame;
mod generate;
mod graph;
mod ids;
mod import;
mod load;
mod lookahead;
mod notation;
mod options;
mod origin;
mod panics;
mod random;
mod read;
mod relax;
mod reorder;
mod reshape;
mod scratch;
pub mod shape;
mod simd;
mod source;
mod stats;
mod stored;
mod subgraph;
mod sums;
mod temporary;
mod tiles;
mod unsorted;
mod warning;
mod weights;
mod write;

pub use arrays::{ArrayIndex, ArrayOptions, ArrayWeight, WeightSlice};
pub use csr::{Csr, Offsets};
pub use edge_map::{Direction, EdgeMap};
pub use error::{Error, Result};
pub use format::Format;
pub use graph::{Graph, Undirected};
pub use ids::{Id, Ids};
pub use options::{LoadOptions, NumberType, Repeats, Residence};
pub use origin::{Imported, Origin};
pub use panics::is_panic_caught;
pub use random::Random;
pub use simd::{Simd, bits_where};
pub use stats::Stats;
pub use tiergraph_worklists::VertexId;
pub use warning::Warning;
pub use weights::{Weight, WeightType, Weights};
pub use write::{Column, Output, OutputFormat};
// For the workspace's other crates. The package `tiergraph` does not offer these to users.
pub use {
    build::{Entry, assemble_csr, prefix_sums, ranks_by_class, split},
    csr::{csr_of, sample},
    error::ErrorExt,
    frame::{Field, Fields, Frame},
    generate::is_generator,
    graph::{Entries, GraphExt, PartBytes, from_stored_bytes, stored_copy},
    ids::{IdTable, IdsExt},
    notation::escape::{printable, write_csv_text},
    read::{EdgeFrame, Listing, Shape},
    scratch::{LEAST_ROOM, nameless_file, sort_externally},
    source::{Source, paths},
    stored::{EdgeHash, EdgeHasher, Extent, List, ListReader, RawGraph},
    subgraph::Subgraph,
    temporary::{PendingFile, Replacement, is_standard_output, refuse_overwriting},
    tiles::Tiles,
    warning::WarningExt,
    write::{Cell, CellBits, ColumnExt, Holds, OutputExt},
};
