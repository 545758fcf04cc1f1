//! A maximal independent set: no two members are neighbours, and every other vertex has one as a
//! neighbour. Direction is ignored.
//!
//! It is the greedy one, with the least degrees first and a seeded order among similar ones.

mod program;
mod verify;

use tiergraph_alloc::LargeArray;
use tiergraph_graph::{Graph, VertexId};
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::{Runtime, Sum};

use crate::greedy::{self, Order};
use crate::{Problem, Result, tuned};

/// What a member has in the answer. It is the first colour.
const MEMBER: u8 = 0;

crate::variants! {
    /// Sweeps in which a vertex first decides the neighbours that it depends on.
    Greedy,
    /// A vertex program, which every engine can run.
    Program,
}

/// The options of finding an independent set.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, mis::Mis}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let edges = [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (2, 3, 1.0)];
/// let kite = Graph::from_edges(&rt, 4, false, &edges)?;
/// let set = Mis::default().solve(&rt, &kite)?;
/// assert_ne!(set.contains(2), set.contains(3));
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mis {
    /// The same seed gives the same set, on any engine and any number of threads.
    pub seed: u64,
    /// The algorithm.
    pub variant: Variant,
}

/// A set of vertices.
#[derive(Debug)]
pub struct IndependentSet(LargeArray<u8>);

impl IndependentSet {
    /// Whether `vertex` is a member.
    #[inline]
    pub fn contains(&self, vertex: VertexId) -> bool {
        self.0[vertex as usize] == MEMBER
    }

    /// How many are.
    pub fn size(&self, rt: &Runtime) -> Result<usize> {
        let count = |block: std::ops::Range<usize>| {
            self.0[block].iter().filter(|&&it| it == MEMBER).count()
        };
        Ok(rt.reduce("count members", 0..self.0.len(), Sum, count)?)
    }
}

impl Mis {
    fn order(&self) -> Order {
        Order::new(self.seed, false)
    }
}

impl Problem for Mis {
    type Answer = IndependentSet;
    crate::tuned_or_program!(Greedy, Along::Each, 1);

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<IndependentSet> {
        if self.variant == Variant::Program {
            return tuned::solve_program(self, rt, graph);
        }
        graph.guard(|| {
            Ok(IndependentSet(greedy::colors::<u8, true>(rt, graph, self.order())?.into()))
        })
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &IndependentSet) -> Result<()> {
        verify::verify(rt, graph, answer)
    }
}
