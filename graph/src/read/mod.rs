//! Readers. Each puts edges, in the user's ids, into the logs of a `ReadState`.
//!
//! The format is told from the content. A name only finds the other files of a set, or settles
//! what the content leaves open.

mod attributes;
mod binary;
mod columns;
mod csr;
mod declared_rows;
mod edge_data;
mod events;
mod files;
mod frame;
mod graphalytics;
mod input;
mod labels;
mod log;
mod names;
mod numbering;
mod open;
mod pairs;
#[cfg(feature = "parquet")]
mod parquet;
mod partitions;
mod raw_id;
mod remarks;
mod state;
mod stored_part;
mod symmetry;
mod text;
mod vector;
#[cfg(feature = "webgraph")]
mod webgraph;

pub(crate) use self::files::with_suffix;
pub use self::frame::{EdgeFrame, Shape};
pub(crate) use self::open::{Opened, open, open_frame};
#[cfg(feature = "parquet")]
pub(crate) use self::parquet::DIRECTED_KEY;
pub(crate) use self::state::BadWeights;
pub use self::vector::Listing;
pub(crate) use self::vector::{Lines, read_vector};
