//! Writers: graphs for other systems, and results for people.

mod binary;
mod cell;
mod export;
mod footprint;
mod graphalytics;
mod graphml;
mod lists;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "parquet")]
mod parquet_column;
mod results;
mod row_ids;
mod sink;
mod table;
mod tables;
#[cfg(feature = "webgraph")]
mod webgraph;

pub use self::cell::{Cell, CellBits};
pub use self::results::{Column, ColumnExt, Holds, Output, OutputExt, OutputFormat};
