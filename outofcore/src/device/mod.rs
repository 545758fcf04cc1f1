//! The device layer, which all engines share: pages are read and written past the page cache,
//! with many requests in flight.

mod buffer;
mod gauge;
mod page;
mod probe;
mod queue;
mod ring;
mod shared;
mod temp;
#[cfg(test)]
mod tests;
mod threads;
mod traffic;
mod transport;
mod volume;

pub(crate) use self::buffer::Buffer;
pub use self::gauge::Gauge;
pub(crate) use self::page::{PAGE, Page};
pub(crate) use self::queue::Queue;
pub(crate) use self::shared::Device;
pub(crate) use self::temp::{Block, Pool, TempFile, TempQueue, TempQueues, TempStorage};
pub use self::traffic::Traffic;
pub(crate) use self::volume::{Member, Owner, STRIPE, Volume};
