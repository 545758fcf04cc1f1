//! Reading a `.tg` from start to end, in little memory and with every check that loading makes.

mod degrees;
mod edges;
mod lists;
mod merge;
mod section;
mod stored;
mod transpose;

pub use self::edges::Scan;
pub(crate) use self::stored::StoredGraph;
