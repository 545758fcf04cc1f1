//! Weakly connected components. Each is labelled by its first vertex.

mod components;
mod description;
mod one_pass;
mod options;
mod program;
mod propagation;
mod search;
mod shortcut;
mod union_find;
mod verify;

use tiergraph_graph::shape::has_wide_levels;
use tiergraph_graph::{Graph, GraphExt};
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::Runtime;

pub use self::components::Components;
pub use self::options::{Cc, Variant};
use crate::problem::Sealed;
use crate::shared::{PerVertex, Shared};
use crate::{Problem, Result, tuned};

/// Up to this many parents stay in the cache of a core or two.
const CACHED_VERTICES: usize = 1 << 19;

impl Sealed for Cc {}

impl Cc {
    /// Whether to skip most edges, which takes the incoming ones. Joining all is faster than building those.
    fn samples(&self, graph: &Graph) -> bool {
        union_find::is_worth_sampling(graph)
            && !(self.variant == Variant::Auto && graph.must_build_incoming())
    }
}

impl Problem for Cc {
    type Variant = Variant;
    type Answer = Components;

    fn choose(&self, graph: &Graph) -> Variant {
        // A search of a directed graph of local edges seldom gets to pull, and so reads them all.
        let stats = graph.stats();
        let misses_cache =
            stats.vertices > CACHED_VERTICES && (stats.is_scattered() || !stats.directed);
        match self.variant {
            Variant::Auto
                if has_wide_levels(graph.stats()) && self.samples(graph) && misses_cache =>
            {
                Variant::Search
            }
            Variant::Auto => Variant::UnionFind,
            chosen => chosen,
        }
    }

    fn load(&self, rt: &Runtime, graph: &Graph) -> Result<()> {
        graph.outgoing(rt)?;
        if self.choose(graph) != Variant::UnionFind || self.samples(graph) {
            graph.incoming(rt)?;
        }
        Ok(())
    }

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Components> {
        graph.guard(|| {
            let labels = match self.choose(graph) {
                Variant::LabelPropagation => propagation::labels(rt, &graph.undirected(rt)?),
                Variant::Shortcutting => shortcut::labels(rt, graph),
                Variant::Program | Variant::OnePass => {
                    return tuned::solve_program(self, rt, graph);
                }
                Variant::Search => search::labels(rt, graph),
                Variant::UnionFind | Variant::Auto => {
                    union_find::labels(rt, graph, self.samples(graph))
                }
            };
            Ok(Components { labels: labels?.into(), hub: graph.stats().hub })
        })
    }

    fn choose_on(&self, graph: &Graph, options: &EngineOptions) -> Variant {
        match self.variant {
            Variant::Auto if !one_pass::can_run(options) => Variant::Program,
            Variant::Auto if !tuned::is_in_memory(options) => Variant::OnePass,
            _ => self.choose(graph),
        }
    }

    fn demand(&self, graph: &Graph, options: &EngineOptions) -> Result<Demand> {
        match self.choose_on(graph, options) {
            Variant::Program if !one_pass::can_run(options) => Ok(program::demand()),
            Variant::Program | Variant::OnePass => one_pass::demand(graph, options),
            Variant::LabelPropagation => tuned::demand(graph, options, &[Along::Both], 16),
            Variant::UnionFind if !self.samples(graph) => {
                tuned::demand(graph, options, &[Along::Outgoing], 4)
            }
            _ => tuned::demand(graph, options, &[Along::Outgoing, Along::Incoming], 8),
        }
    }

    fn solve_on(&self, engine: &mut Engine<'_>) -> Result<Components> {
        let labels = match self.choose_on(engine.graph(), engine.options()) {
            Variant::Program if !one_pass::can_run(engine.options()) => program::labels(engine)?,
            Variant::Program | Variant::OnePass => one_pass::labels(engine)?,
            _ => return tuned::solve(self, engine),
        };
        Ok(Components { labels: PerVertex::of(engine, labels), hub: engine.graph().stats().hub })
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Components) -> Result<()> {
        answer.check(rt, |it| verify::verify(rt, graph, it.labels()))
    }
}
