//! Temporary storage for one run, for messages and lists that do not fit in memory.

mod pool;
mod queue;
mod storage;

pub(crate) use self::pool::{Block, Pool};
pub(crate) use self::queue::{TempQueue, TempQueues};
pub(crate) use self::storage::{TempFile, TempStorage};
