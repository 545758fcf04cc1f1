//! Graphs that are larger than memory. An algorithm is written once, as a [`VertexProgram`], and
//! an [`Engine`] runs it from storage or in memory.

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod batch;
mod bulk;
mod demand;
mod device;
mod edges;
mod engine;
mod intervals;
mod layout;
mod mail;
mod marks;
mod messages;
mod options;
mod program;
mod resident;
mod rounds;
mod scan;
mod set;
mod shelves;
mod spool;
mod store;
mod sweep;
mod traversal;
mod turn;

pub use demand::Demand;
pub use device::Traffic;
pub use engine::Engine;
pub use messages::MessageProgram;
pub use options::{Delivery, EngineKind, EngineOptions, Gather, Io};
pub use program::{Along, EdgeWeight, Round, VertexProgram};
pub use store::{Access, Prepared};
pub use turn::Turn;
#[doc(hidden)]
pub use {batch::Batch, device::Gauge, scan::Scan};

/// Quick property tests that are the same on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
