//! PageRank. The ranks sum to 1, and the rank of vertices with no outgoing edge is spread evenly.

mod balance;
mod changes;
mod chebyshev;
mod gather;
mod power;
mod pull;
mod push;
mod share;
mod system;
mod verify;

use tiergraph_alloc::{LargeArray, Placement};
use tiergraph_graph::{Graph, Offsets, VertexId};
use tiergraph_runtime::Runtime;

use crate::bfs::is_shallow;
use crate::{Error, Problem, Result};

/// Up to this many shares in single precision stay in the cache of a core or two.
const CACHED_VERTICES: usize = 1 << 20;
/// With fewer vertices, shares in double precision cost no more than narrow ones.
const FEW_VERTICES: usize = 1 << 16;

crate::variants! {
    /// Each vertex sums its in-neighbours' latest ranks, in place (Gauss-Seidel).
    Pull,
    /// Each vertex passes on the part of its rank that is still unaccounted for.
    ResidualPush,
    /// As `Pull`, but of the changes in rank and in 16 bits, for a graph too large for the cache.
    PullChanges,
    /// Accelerated synchronous rounds in fixed point, for an undirected graph.
    Chebyshev,
}

/// The options of PageRank.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pr {
    /// The chance of following an edge; 0.85 by default.
    pub damping: f64,
    /// Stop once one further round would change the ranks by less than this in L1; 1e-6 by default.
    pub tolerance: f64,
    /// Stop after this many rounds in any case; 100 by default.
    pub max_rounds: u32,
    /// Do exactly this many synchronous rounds from equal ranks instead, by pulling.
    pub rounds: Option<u32>,
    /// The algorithm.
    pub variant: Variant,
}

impl Default for Pr {
    fn default() -> Self {
        Self {
            damping: 0.85,
            tolerance: 1e-6,
            max_rounds: 100,
            rounds: None,
            variant: Variant::Auto,
        }
    }
}

/// The rank of each vertex.
#[derive(Debug)]
pub struct Ranks {
    /// What each vertex gives to each out-neighbour, or all it has if there is none.
    shares: Shares,
    degrees: Offsets,
    /// The sum of the ranks that the shares stand for.
    total: f64,
    rounds: u32,
    /// No less than the change in L1 that one further round would make.
    residual: f64,
    tolerance: f64,
}

#[derive(Debug)]
enum Shares {
    Single(LargeArray<f32>),
    Double(LargeArray<f64>),
    Fixed(LargeArray<u32>),
}

/// What a variant found.
struct Outcome {
    shares: Shares,
    total: f64,
    rounds: u32,
    residual: f64,
}

impl Ranks {
    /// The rank of `vertex`.
    #[inline]
    pub fn get(&self, vertex: VertexId) -> f64 {
        let share = match &self.shares {
            Shares::Single(shares) => shares[vertex as usize].into(),
            Shares::Double(shares) => shares[vertex as usize],
            Shares::Fixed(shares) => shares[vertex as usize].into(),
        };
        share * self.degrees.degree(vertex).max(1) as f64 / self.total
    }

    /// The rounds that were done.
    pub fn rounds(&self) -> u32 {
        self.rounds
    }

    /// Whether one further round is known to change the ranks by less than the tolerance.
    pub fn converged(&self) -> bool {
        self.residual < self.tolerance
    }
}

impl Problem for Pr {
    type Variant = Variant;
    type Answer = Ranks;

    fn choose(&self, graph: &Graph) -> Variant {
        let stats = graph.stats();
        let misses_cache = stats.vertices > CACHED_VERTICES && stats.is_scattered();
        // Where edges are local or the graph is deep, a walk spreads slowly, hubs or not, and
        // plain rounds are no faster than the damping.
        let mixes_slowly =
            stats.vertices > FEW_VERTICES && !(stats.is_scattered() && is_shallow(graph));
        let is_precise = self.rounds.is_some() || self.tolerance < 4.0 * changes::ROUNDING;
        match self.variant {
            Variant::Auto if mixes_slowly && chebyshev::suffices(stats, self) => Variant::Chebyshev,
            Variant::Auto if misses_cache && !is_precise => Variant::PullChanges,
            Variant::Auto => Variant::Pull,
            chosen => chosen,
        }
    }

    fn load(&self, rt: &Runtime, graph: &Graph) -> Result<()> {
        let _blocked = rt.prefer(Placement::Blocked);
        graph.out_offsets(rt)?;
        match self.choose(graph) {
            Variant::ResidualPush => graph.outgoing(rt)?,
            _ => graph.incoming(rt)?,
        };
        Ok(())
    }

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Ranks> {
        graph.guard(|| {
            if !(0.0..1.0).contains(&self.damping) {
                return Err(Error::Option("the damping must be at least 0 and below 1"));
            }
            if self.tolerance.is_nan() || self.tolerance < 0.0 {
                return Err(Error::Option("the tolerance must be at least 0"));
            }
            let _blocked = rt.prefer(Placement::Blocked);
            let Outcome { shares, total, rounds, residual } =
                match (self.choose(graph), self.rounds) {
                    (
                        Variant::ResidualPush | Variant::PullChanges | Variant::Chebyshev,
                        Some(_),
                    ) => {
                        return Err(Error::Option("exact --rounds need the pull variant"));
                    }
                    (Variant::ResidualPush, None) => push::ranks(rt, graph, self)?,
                    (Variant::PullChanges, None) => changes::ranks(rt, graph, self)?,
                    (Variant::Chebyshev, None) => chebyshev::ranks(rt, graph, self)?,
                    (_, Some(rounds)) => power::ranks(rt, graph, self.damping, rounds)?,
                    (_, None) => pull::ranks(rt, graph, self)?,
                };
            let degrees = graph.lasting_offsets(rt)?;
            Ok(Ranks { shares, degrees, total, rounds, residual, tolerance: self.tolerance })
        })
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Ranks) -> Result<()> {
        verify::verify(rt, graph, self, answer)
    }
}
