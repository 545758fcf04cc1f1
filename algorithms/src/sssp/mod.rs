//! Single-source shortest paths over weights of zero or more.

mod delta_stepping;
mod dense;
mod description;
mod errors;
mod estimates;
mod horizon;
mod length;
mod options;
mod program;
mod search;
mod verify;
mod widths;

use tiergraph_graph::{Graph, Weights};
use tiergraph_outofcore::{Demand, Engine, EngineOptions};
use tiergraph_runtime::Runtime;

pub(crate) use self::errors::{TOO_FAR, negative_weight};
pub(crate) use self::estimates::median;
pub use self::options::{Sssp, Variant};
use self::search::Search;
use crate::problem::Sealed;
use crate::source::source_of;
use crate::{Distances, Problem, Result, tuned};

/// Delta is chosen so that a typical vertex has about this many edges lighter than it: few
/// enough that a bucket seldom improves itself, and enough that there are not too many buckets.
const LIGHT_EDGES: f64 = 2.0;

impl Sealed for Sssp {}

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
