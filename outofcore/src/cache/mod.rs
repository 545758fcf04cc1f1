//! Reading the pages of a layout that have active vertices, through a cache.

mod clock;
mod pages;
mod quota;
mod request;
mod shard;

pub(crate) use self::clock::Cache;
pub(crate) use self::quota::{new_caches, rebalance};
pub(crate) use self::request::ReadRequest;
pub(crate) use self::shard::{Reader, Shard};
