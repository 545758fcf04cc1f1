//! Random walks. Each starts at any vertex with equal chance, and takes any outgoing edge with
//! equal chance, whatever its weight. It ends early at a vertex that has none.

mod interleaved;
mod program;
mod verify;

use tiergraph_alloc::LargeArray;
use tiergraph_graph::{Graph, Random};
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::{Runtime, Sum};

use crate::{Error, Problem, Result, tuned};

crate::variants! {
    /// Each worker advances many walks in turn, so that their misses of the cache overlap.
    Interleaved,
    /// A program without a combiner, in which a walk is a message.
    Program,
}

/// The options of random walks.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, walk::Walk}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let edges = [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (2, 3, 1.0)];
/// let kite = Graph::from_edges(&rt, 4, false, &edges)?;
/// let mut walk = Walk::default();
/// (walk.walkers, walk.length) = (Some(100), 5);
/// assert_eq!(walk.solve(&rt, &kite)?.steps(&rt)?, 500);
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Walk {
    /// The number of walks. By default, as many as there are vertices.
    pub walkers: Option<u64>,
    /// The steps of each; 10 by default.
    pub length: u32,
    /// The same seed gives the same walks, on any engine and any number of threads.
    pub seed: u64,
    /// The algorithm.
    pub variant: Variant,
}

impl Default for Walk {
    fn default() -> Self {
        Self { walkers: None, length: 10, seed: 0, variant: Variant::Auto }
    }
}

/// How often the walks have been at each vertex, their starts included.
#[derive(Debug)]
pub struct Visits {
    counts: LargeArray<u64>,
    walkers: u64,
}

impl Visits {
    /// The visits of each vertex.
    pub fn counts(&self) -> &[u64] {
        &self.counts
    }

    /// The steps that all walks have taken.
    pub fn steps(&self, rt: &Runtime) -> Result<u64> {
        let visits = rt.reduce("count steps", 0..self.counts.len(), Sum, |it| {
            self.counts[it].iter().sum::<u64>()
        })?;
        Ok(visits - self.walkers)
    }
}

/// What each walk does. Its stops are numbered, those of the first walk first, and the number of a
/// stop alone decides where it is.
#[derive(Clone, Copy)]
struct Dice {
    seed: u64,
    walkers: u64,
    /// The stops of a whole walk.
    stops: u64,
}

impl Dice {
    fn new(options: &Walk, graph: &Graph) -> Result<Self> {
        let vertices = graph.vertex_count() as u64;
        let walkers = options.walkers.filter(|_| vertices > 0).unwrap_or(vertices);
        let dice = Self { seed: options.seed, walkers, stops: u64::from(options.length) + 1 };
        let refusal = Error::Option("`walkers` times `length` must be below 2^64");
        walkers.checked_mul(dice.stops).map(|_| dice).ok_or(refusal)
    }

    /// Which of `ways` leads to `stop`. For the first of a walk, the ways are the vertices.
    #[inline]
    fn choose(self, stop: u64, ways: usize) -> usize {
        Random::new(self.seed, stop).below(ways as u64) as usize
    }
}

impl Problem for Walk {
    type Answer = Visits;
    crate::tuned_or_program!(Interleaved, Along::Outgoing, 8);

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Visits> {
        if self.variant == Variant::Program {
            return tuned::solve_program(self, rt, graph);
        }
        let dice = Dice::new(self, graph)?;
        let counts = graph.guard(|| interleaved::visits(rt, graph.outgoing(rt)?, dice))?;
        Ok(Visits { counts, walkers: dice.walkers })
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Visits) -> Result<()> {
        verify::verify(rt, graph, self, answer)
    }
}
