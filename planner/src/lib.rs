//! From a problem, a graph and a budget to a plan, and from a plan to an answer.
//!
//! [`solve`] and [`Plan`] are for programs that use the library. A front, such as the commands,
//! runs an algorithm of the catalog as a [`Job`], and shows its [`Summary`].

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod engine_name;
mod job;
mod keep;
mod layouts;
mod options;
mod plan;
mod planner;
mod program;
mod summary;
mod task;

pub use engine_name::EngineName;
pub use job::{Job, Observer, Phase};
pub use keep::{Keep, Kept};
pub use layouts::prepare_layouts;
pub use options::PlanOptions;
pub use plan::{Plan, solve};
pub use program::Program;
pub use summary::{Parallelism, Storage, Summary, describe_graph};
pub use task::Task;
