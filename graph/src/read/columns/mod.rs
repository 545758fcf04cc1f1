//! Which columns of a table are the source, the target and the weight.
//!
//! One step decides that for text, Parquet and frames. It weighs every pair of columns by the header
//! and the first rows. A clear winner is taken, a narrow one is taken with a warning, and a tie is
//! refused.

mod choice;
mod header;
mod profile;
mod readings;
mod table;
mod vocabulary;
mod weight;

pub(super) use self::choice::Choice;
pub(super) use self::header::{Header, Naming};
pub(super) use self::profile::{Kind, Profile, is_number, is_truth, starts_as_number};
pub(super) use self::table::Table;
