//! What the commands print.

mod about;
pub mod memory;
mod print;
mod storage;
pub mod summary;
mod units;

pub use self::about::{About, to_json};
pub use self::print::{print, print_beside};
pub use self::units::{duration, extent, grouped, line, three_digits};
