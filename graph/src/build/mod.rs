//! From edges in any order to sorted, simple adjacency.
//!
//! Scattering edges straight to their vertices would miss the cache on each. So they go first to
//! a few hundred bins of consecutive sources, and each bin is then sorted inside the cache.

mod assemble;
mod bins;
mod built;
mod derived;
mod edges;
mod entry;
mod keys;
mod presorted;
mod radix;
mod ranks;
mod sort;
mod sort_key;

pub use self::assemble::{assemble_csr, prefix_sums, split};
pub(crate) use self::built::Built;
pub(crate) use self::derived::{renumber, transpose, union};
pub(crate) use self::edges::{BATCH, Batch, Edge, Edges, Keep, MOST_VERTICES, check_vertex_count};
pub use self::entry::Entry;
pub(crate) use self::keys::{EXACT_INTEGERS, Keys, Number};
pub use self::ranks::ranks_by_class;
