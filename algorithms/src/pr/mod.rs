//! PageRank. The ranks sum to 1, and the rank of vertices with no outgoing edge is spread evenly.

mod balance;
mod changes;
mod chebyshev;
mod delta;
mod gather;
mod power;
mod program;
mod pull;
mod push;
mod ranks;
mod share;
mod system;
mod verify;

use tiergraph_alloc::Placement;
use tiergraph_graph::{Graph, GraphExt, Offsets};
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::Runtime;

pub use self::ranks::Ranks;
use self::ranks::{Outcome, Shares};
use crate::bfs::is_shallow;
use crate::{Error, Problem, Result, tuned};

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
    /// Synchronous rounds as a vertex program, which every engine can run.
    Program,
    /// A vertex program that sends only the larger changes in rank.
    Delta,
}

/// The options of PageRank.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, pr::Pr}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let path = Graph::from_edges(&rt, 3, true, &[(0, 1, 2.0), (1, 2, 5.0)])?;
/// let ranks = Pr::default().solve(&rt, &path)?;
/// assert!(ranks.converged() && ranks.get(0) < ranks.get(2));
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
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

impl Pr {
    fn check(&self, variant: Variant) -> Result<()> {
        if !(0.0..1.0).contains(&self.damping) {
            return Err(Error::Option("the damping must be at least 0 and below 1"));
        }
        if self.tolerance.is_nan() || self.tolerance < 0.0 {
            return Err(Error::Option("the tolerance must be at least 0"));
        }
        if self.rounds.is_some() && !matches!(variant, Variant::Pull | Variant::Program) {
            return Err(Error::Option("exact `rounds` need the pull or the program variant"));
        }
        Ok(())
    }

    /// Whether there is to be a further round, after `rounds` that have left `residual`.
    fn goes_on(&self, rounds: u32, residual: f64) -> bool {
        self.rounds
            .map_or(rounds < self.max_rounds && residual >= self.tolerance, |all| rounds < all)
    }

    fn ranks(&self, outcome: Outcome, degrees: Option<Offsets>) -> Ranks {
        Ranks { outcome, degrees, tolerance: self.tolerance }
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
            Variant::ResidualPush | Variant::Program | Variant::Delta => graph.outgoing(rt)?,
            _ => graph.incoming(rt)?,
        };
        Ok(())
    }

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Ranks> {
        graph.guard(|| {
            let (variant, _blocked) = (self.choose(graph), rt.prefer(Placement::Blocked));
            self.check(variant)?;
            let outcome = match (variant, self.rounds) {
                (Variant::Program | Variant::Delta, _) => {
                    return tuned::solve_program(self, rt, graph);
                }
                (Variant::ResidualPush, _) => push::ranks(rt, graph, self)?,
                (Variant::PullChanges, _) => changes::ranks(rt, graph, self)?,
                (Variant::Chebyshev, _) => chebyshev::ranks(rt, graph, self)?,
                (_, Some(rounds)) => power::ranks(rt, graph, self.damping, rounds)?,
                (_, None) => pull::ranks(rt, graph, self)?,
            };
            Ok(self.ranks(outcome, Some(graph.lasting_offsets(rt)?)))
        })
    }

    crate::out_of_core_as!(Program);

    fn demand(&self, graph: &Graph, options: &EngineOptions) -> Result<Demand> {
        match self.choose_on(graph, options) {
            Variant::Program => Ok(program::demand()),
            Variant::Delta => Ok(delta::demand()),
            Variant::ResidualPush => tuned::demand(graph, options, &[Along::Outgoing], 24),
            _ => tuned::demand(
                graph,
                options,
                &[Along::Incoming],
                16 + 8 * u64::from(graph.stats().directed),
            ),
        }
    }

    fn solve_on(&self, engine: &mut Engine<'_>) -> Result<Ranks> {
        let variant = self.choose_on(engine.graph(), engine.options());
        self.check(variant)?;
        let outcome = match variant {
            Variant::Program => program::ranks(engine, self)?,
            Variant::Delta => delta::ranks(engine, self)?,
            _ => return tuned::solve(self, engine),
        };
        Ok(self.ranks(outcome, None))
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Ranks) -> Result<()> {
        verify::verify(rt, graph, self, answer)
    }
}
