//! The flags that several commands share.

mod common;
mod engine;
mod output;
mod parsers;
mod reading;
mod run;

pub use self::common::{GraphArgs, MachineArgs, TrialArgs};
pub use self::engine::{EngineArgs, engine_parser};
pub use self::output::OutputArgs;
pub use self::parsers::{one_of, size, time};
pub use self::reading::{ReadArgs, format};
pub use self::run::RunArgs;
