//! Rounds that go through the vertices in order, an interval at a time, so that the state and the
//! messages may both be on storage.

mod bytes;
mod cursor;
mod message_rounds;
mod message_task;
mod plan;
mod resources;
mod sender;
mod task;
mod vertex_rounds;

pub(crate) use self::bytes::least_sweep_bytes;
pub(crate) use self::message_rounds::sweep_messages;
pub(crate) use self::plan::MemoryPlan;
pub(crate) use self::vertex_rounds::{SweepMethod, sweep_vertices};
