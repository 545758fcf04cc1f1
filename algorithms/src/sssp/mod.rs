//! Single-source shortest paths over weights of zero or more.

mod delta_stepping;
mod dense;
mod horizon;
mod length;
mod program;
mod search;
mod verify;

use tiergraph_graph::{Graph, VertexId, Weights};
use tiergraph_outofcore::{Demand, Engine, EngineOptions};
use tiergraph_runtime::Runtime;

use self::search::Search;
use crate::bfs::{Bfs, source_of};
use crate::{Distances, Error, Problem, Result, tuned};

/// Delta is chosen so that a typical vertex has about this many edges lighter than it: few
/// enough that a bucket seldom improves itself, and enough that there are not too many buckets.
const LIGHT_EDGES: f64 = 2.0;

const TOO_FAR: Error = Error::Overflow("a distance is too large for 64 bits");

crate::variants! {
    /// Asynchronous delta-stepping, on a worklist ordered by distance.
    DeltaStepping,
    /// Bulk-synchronous rounds over a dense frontier, in no order of distance.
    Dense,
    /// Breadth-first search, for a graph without weights.
    Bfs,
    /// A vertex program, which every engine can run.
    Program,
}

/// The options of a search for shortest paths.
///
/// ```
/// # use {tiergraph_algorithms::{Distance, Problem, sssp::Sssp}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let path = Graph::from_edges(&rt, 3, true, &[(0, 1, 2.0), (1, 2, 5.0)])?;
/// let mut sssp = Sssp::default();
/// sssp.source = Some(1);
/// let distances = sssp.solve(&rt, &path)?;
/// assert_eq!((distances.get(0), distances.get(2)), (None, Some(Distance::Integer(5))));
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sssp {
    /// Where to start. By default, the first vertex of greatest out-degree.
    pub source: Option<VertexId>,
    /// Whether to find a parent for each vertex too.
    pub parents: bool,
    /// The range of distances that count as equally near. By default it is chosen from a sample
    /// of the weights and degrees. For integer weights it is rounded down to a power of two.
    pub delta: Option<f64>,
    /// The algorithm.
    pub variant: Variant,
}

impl Sssp {
    fn check(&self, graph: &Graph) -> Result<()> {
        graph.check_weights()?;
        if self.delta.is_some_and(|delta| !(delta > 0.0 && delta.is_finite())) {
            return Err(Error::Option("delta must be above 0"));
        }
        if self.variant == Variant::Bfs && graph.stats().weights.is_some() {
            return Err(Error::Option(
                "the bfs variant needs a graph without weights; use `no_weights`",
            ));
        }
        Ok(())
    }

    fn as_bfs(&self) -> Bfs {
        Bfs { source: self.source, parents: self.parents, ..Bfs::default() }
    }
}

impl Problem for Sssp {
    type Variant = Variant;
    type Answer = Distances;

    fn choose(&self, graph: &Graph) -> Variant {
        match self.variant {
            Variant::Auto if graph.stats().weights.is_none() => Variant::Bfs,
            Variant::Auto => Variant::DeltaStepping,
            chosen => chosen,
        }
    }

    fn load(&self, rt: &Runtime, graph: &Graph) -> Result<()> {
        if self.choose(graph) == Variant::Bfs {
            return self.as_bfs().load(rt, graph);
        }
        graph.outgoing(rt)?;
        graph.weights(rt)?;
        Ok(())
    }

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Distances> {
        graph.guard(|| {
            self.check(graph)?;
            let (variant, weights) = (self.choose(graph), graph.weights(rt)?);
            match variant {
                Variant::Bfs => return self.as_bfs().solve(rt, graph),
                Variant::Program => return tuned::solve_program(self, rt, graph),
                _ => {}
            }
            let (edges, source) = (graph.outgoing(rt)?, source_of(graph, self.source)?);
            let sampled = edges.sample().map(|at| weights.map_or(1.0, |all| all.get(at)));
            let weight = median(sampled.filter(|&weight| weight > 0.0)).unwrap_or(1.0);
            // On a skewed graph, the degree at the end of a typical edge is far above the mean.
            let degree = median(edges.sample().map(|at| edges.degree(edges.targets()[at]) as f64))
                .unwrap_or(1.0);
            let delta = self.delta.unwrap_or(2.0 * weight * LIGHT_EDGES / degree.max(1.0));
            let search =
                Search { rt, graph, edges, source, variant, delta, typical_weight: weight };
            // The paths that are shortest by weight are seldom longer than those of fewest hops.
            let reach = weight * (graph.stats().diameter + 4) as f64;
            let lengths = match weights {
                None => search.narrowest(&rt.array(edges.targets().len(), 1_u8)?, reach),
                Some(Weights::U8(weights)) => search.narrowest(weights, reach),
                Some(Weights::U16(weights)) => search.narrowest(weights, reach),
                Some(Weights::U32(weights)) => search.narrowest(weights, reach),
                Some(Weights::U64(weights)) => search.widest::<_, u64>(weights),
                Some(Weights::F32(weights)) => search.widest::<_, f64>(weights),
                Some(Weights::F64(weights)) => search.widest::<_, f64>(weights),
            };
            let mut distances = Distances::new(graph, lengths?);
            if self.parents {
                distances.add_parents(rt, graph, source, weights)?;
            }
            Ok(distances)
        })
    }

    fn choose_on(&self, graph: &Graph, options: &EngineOptions) -> Variant {
        match self.variant {
            Variant::Auto if !tuned::is_in_memory(options) && graph.stats().weights.is_some() => {
                Variant::Program
            }
            _ => self.choose(graph),
        }
    }

    fn demand(&self, graph: &Graph, options: &EngineOptions) -> Result<Demand> {
        match self.choose_on(graph, options) {
            Variant::Program => Ok(program::demand(self, graph)),
            Variant::Bfs => self.as_bfs().demand(graph, options),
            _ => {
                let bytes = (12 + 4 * u64::from(self.parents)) * graph.vertex_count() as u64;
                Ok(tuned::demand(graph, options, &[], 0)?.then_weights().with_bytes(bytes))
            }
        }
    }

    fn solve_on(&self, engine: &mut Engine<'_>) -> Result<Distances> {
        let graph = engine.graph();
        self.check(graph)?;
        match self.choose_on(graph, engine.options()) {
            Variant::Program => program::distances(engine, self, source_of(graph, self.source)?),
            Variant::Bfs => self.as_bfs().solve_on(engine),
            _ => tuned::solve(self, engine),
        }
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Distances) -> Result<()> {
        verify::verify(rt, graph, source_of(graph, self.source)?, answer)
    }
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// The error for the edge between `ends`, whose `weight` is negative.
fn negative_weight(rt: &Runtime, graph: &Graph, ends: [VertexId; 2], weight: f64) -> Error {
    graph.ids(rt).map_or_else(Error::from, |ids| {
        let [from, to] = ends.map(|vertex| ids.get(vertex).to_string());
        Error::NegativeWeight { from, to, weight }
    })
}
