//! Writers: graphs for other systems, and results for people.

mod binary;
mod escape;
mod excerpt;
mod export;
mod lists;
#[cfg(feature = "parquet")]
mod parquet;
mod results;
mod sink;
mod table;
mod tables;
#[cfg(feature = "webgraph")]
mod webgraph;

pub(crate) use self::escape::{guarded_header, unescaped, unguarded};
pub use self::escape::{printable, write_csv_text};
pub use self::results::{Column, Output, OutputFormat};
pub use self::sink::refuse_overwriting;
pub use self::table::Cell;
