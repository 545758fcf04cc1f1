//! One module for each problem: its options, its variants, and a serial verifier that shares no
//! code with them.
//!
//! ```
//! use tiergraph_algorithms::{Problem, cc::Cc};
//! use tiergraph_graph::Graph;
//! use tiergraph_runtime::Runtime;
//!
//! let rt = Runtime::with_threads(2)?;
//! let graph = Graph::from_edges(&rt, 4, true, &[(0, 1, 1.0), (2, 1, 1.0)])?;
//! let components = Cc::default().solve(&rt, &graph)?;
//! Cc::default().verify(&rt, &graph, &components)?;
//! assert_eq!(components.labels(), [0, 0, 0, 3]);
//! # Ok::<(), tiergraph_algorithms::Error>(())
//! ```

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

pub mod bc;
pub mod bfs;
pub mod cc;
pub mod cdlp;
pub mod color;
pub mod dfs;
mod distances;
mod ends;
mod error;
mod greedy;
pub mod kcore;
pub mod lcc;
pub mod mis;
mod narrow;
mod neighbors;
mod parents;
pub mod pr;
mod queue;
pub mod spmv;
pub mod sssp;
pub mod tc;
#[cfg(test)]
mod test_graph;
mod tuned;
pub mod walk;

use tiergraph_graph::Graph;
use tiergraph_outofcore::{Demand, Engine, EngineOptions};
use tiergraph_runtime::Runtime;

pub use crate::distances::{Distance, Distances};
pub use crate::error::{Error, Result};

/// A question about a graph, with its options. Only this library implements it.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, cc::Cc}, tiergraph_graph::Graph};
/// # use tiergraph_outofcore::{Engine, EngineKind, EngineOptions};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let (graph, cc) = (Graph::load(&rt, "road:10")?, Cc::default());
/// let mut engine = Engine::new(&rt, &graph, &EngineOptions::of(EngineKind::Paged))?;
/// let from_storage = cc.solve_on(&mut engine)?;
/// cc.verify(&rt, &graph, &from_storage)?;
/// assert_eq!(from_storage.labels(), cc.solve(&rt, &graph)?.labels());
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
pub trait Problem: sealed::Sealed {
    /// The algorithms that answer it.
    type Variant;
    /// What solving it gives.
    type Answer;

    /// The variant that [`Problem::solve`] will run: the one asked for, or else the one that
    /// suits the graph's statistics.
    fn choose(&self, graph: &Graph) -> Self::Variant;

    /// Loads the parts of the graph that solving needs, so that a timing can leave that out.
    fn load(&self, rt: &Runtime, graph: &Graph) -> Result<()>;

    /// Computes the answer, in parallel.
    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Self::Answer>;

    /// As [`Problem::choose`], for [`Problem::solve_on`] an engine of `options`.
    fn choose_on(&self, graph: &Graph, options: &EngineOptions) -> Self::Variant;

    /// What solving asks of an engine of `options`. It fails if the variant cannot run there. For
    /// a variant that runs only in memory, it is an estimate.
    #[doc(hidden)]
    fn demand(&self, graph: &Graph, options: &EngineOptions) -> Result<Demand>;

    /// Computes the answer with `engine`.
    fn solve_on(&self, engine: &mut Engine<'_>) -> Result<Self::Answer>;

    /// Checks an answer on one thread, by a method of its own. A wrong one is [`Error::Wrong`].
    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Self::Answer) -> Result<()>;
}

mod sealed {
    use super::{bc, bfs, cc, cdlp, color, dfs, kcore, lcc, mis, pr, spmv, sssp, tc, walk};

    pub trait Sealed {}

    macro_rules! seal {
        ($($problem:ty),*) => { $(impl Sealed for $problem {})* };
    }
    seal!(bc::Bc, bfs::Bfs, cc::Cc, cdlp::Cdlp, color::Color, dfs::Dfs, kcore::Kcore, lcc::Lcc);
    seal!(mis::Mis, pr::Pr, spmv::Spmv, sssp::Sssp, tc::Tc, walk::Walk);
}

/// Declares the variants of a problem, with `Auto` as the default and names for a command line.
macro_rules! variants {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// The algorithms for this problem. All give the same answer.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[derive(strum::Display, strum::EnumString, strum::VariantNames)]
        #[strum(serialize_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Variant {
            /// Whichever suits the graph.
            #[default]
            Auto,
            $($(#[$doc])* $name,)*
        }
    };
}
use variants;

/// The `choose_on` of a problem that has one best variant for all out-of-core engines.
macro_rules! out_of_core_as {
    ($variant:ident) => {
        fn choose_on(&self, graph: &Graph, options: &EngineOptions) -> Variant {
            let is_open = self.variant == Variant::Auto && !$crate::tuned::is_in_memory(options);
            if is_open { Variant::$variant } else { self.choose(graph) }
        }
    };
}
use out_of_core_as;

/// The methods that a problem has whose variants are `$tuned` for memory and `Program` for the
/// engines. The first reads the edges `$along` and keeps `$bytes` for each vertex, and
/// `program::demand` and `program::solve` are the second.
macro_rules! tuned_or_program {
    ($tuned:ident, $along:expr, $bytes:expr $(, with $weights:ident)?) => {
        type Variant = Variant;

        fn choose(&self, _: &Graph) -> Variant {
            if self.variant == Variant::Auto { Variant::$tuned } else { self.variant }
        }

        fn load(&self, rt: &Runtime, graph: &Graph) -> Result<()> {
            $(graph.$weights(rt)?;)?
            $crate::tuned::load(rt, graph, $along)
        }

        $crate::out_of_core_as!(Program);

        fn demand(&self, graph: &Graph, options: &EngineOptions) -> Result<Demand> {
            let demand = match self.choose_on(graph, options) {
                Variant::Program => program::demand(graph, options)?,
                _ => $crate::tuned::demand(graph, options, &[$along], $bytes)?,
            };
            $(let demand = $crate::tuned::$weights(demand, options);)?
            Ok(demand.check(options).map(|()| demand)?)
        }

        fn solve_on(&self, engine: &mut Engine<'_>) -> Result<Self::Answer> {
            self.demand(engine.graph(), engine.options())?;
            match self.choose_on(engine.graph(), engine.options()) {
                Variant::Program => program::solve(engine, self),
                _ => self.solve(engine.runtime(), engine.graph()),
            }
        }
    };
}
use tuned_or_program;
