//! One log of updates for each interval of vertices, as in PartitionedVC. `multilog` keeps all its
//! messages in these, and so does every engine that runs a program without a combiner.

mod logs;
mod sizes;
mod sorter;

pub(crate) use self::logs::Logs;
pub(crate) use self::sizes::LogSizes;
pub(crate) use self::sorter::{Grouping, LogSorter, too_many};
