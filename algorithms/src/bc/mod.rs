//! Betweenness centrality: Brandes's dependencies on unweighted shortest paths, summed over some
//! sources. They are not normalised, and the ends of a path are not counted.

mod brandes;
mod levels;
mod pass;
mod path_count;
mod program;
mod successors;
mod trail;
mod verify;

use std::collections::BTreeSet;

use tiergraph_alloc::{LargeArray, Placement};
use tiergraph_graph::{Graph, Random, VertexId};
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::Runtime;

use crate::bfs::{has_wide_levels, source_of};
use crate::{Error, Problem, Result, tuned};

crate::variants! {
    /// A direction-optimizing search, and then a sweep down its levels and one back.
    Levels,
    /// A search that counts paths and notes their edges, for a graph of high diameter.
    Successors,
    /// A vertex program, which every engine can run.
    Program,
}

/// The sources whose dependencies are summed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sources {
    /// The first vertex of greatest out-degree.
    #[default]
    Hub,
    /// One vertex.
    One(VertexId),
    /// This many distinct vertices, drawn with [`Bc::seed`]; all, if there are no more.
    Sample(usize),
    /// Every vertex.
    All,
}

/// The options of betweenness centrality.
///
/// ```
/// # use {tiergraph_algorithms::{bc::Sources, Problem, bc::Bc}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let path = Graph::from_edges(&rt, 3, true, &[(0, 1, 2.0), (1, 2, 5.0)])?;
/// let mut bc = Bc::default();
/// bc.sources = Sources::All;
/// assert_eq!(bc.solve(&rt, &path)?.scores(), [0.0, 1.0, 0.0]);
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Bc {
    /// The sources.
    pub sources: Sources,
    /// The seed of a sample.
    pub seed: u64,
    /// The algorithm.
    pub variant: Variant,
}

/// The centrality of each vertex.
#[derive(Debug)]
pub struct Centrality(LargeArray<f64>);

impl Centrality {
    /// The score of each vertex.
    pub fn scores(&self) -> &[f64] {
        &self.0
    }
}

impl Bc {
    /// The sources, in order.
    fn list_sources(&self, graph: &Graph) -> Result<Vec<VertexId>> {
        let vertices = graph.vertex_count() as VertexId;
        Ok(match self.sources {
            Sources::Hub => vec![graph.stats().hub],
            Sources::One(source) => vec![source_of(graph, Some(source))?],
            Sources::Sample(0) => return Err(Error::Option("a sample needs at least one source")),
            Sources::Sample(count) if count < vertices as usize => {
                // Floyd's way to draw distinct numbers.
                let (mut random, mut drawn) = (Random::new(self.seed, 0), BTreeSet::new());
                for limit in vertices - count as VertexId..vertices {
                    if !drawn.insert(random.below(u64::from(limit) + 1) as VertexId) {
                        drawn.insert(limit);
                    }
                }
                drawn.into_iter().collect()
            }
            Sources::Sample(_) | Sources::All => (0..vertices).collect(),
        })
    }
}

impl Problem for Bc {
    type Variant = Variant;
    type Answer = Centrality;

    fn choose(&self, graph: &Graph) -> Variant {
        match self.variant {
            Variant::Auto if has_wide_levels(graph) || graph.stats().is_skewed() => Variant::Levels,
            Variant::Auto => Variant::Successors,
            chosen => chosen,
        }
    }

    fn load(&self, rt: &Runtime, graph: &Graph) -> Result<()> {
        let _blocked = rt.prefer(Placement::Blocked);
        graph.outgoing(rt)?;
        if self.choose(graph) == Variant::Levels {
            graph.incoming(rt)?;
        }
        Ok(())
    }

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Centrality> {
        if self.variant == Variant::Program {
            return tuned::solve_program(self, rt, graph);
        }
        graph.guard(|| {
            let _blocked = rt.prefer(Placement::Blocked);
            let (mut sources, outgoing) = (self.list_sources(graph)?, graph.outgoing(rt)?);
            sources.retain(|&source| outgoing.degree(source) > 0);
            let stage =
                (sources.len() > 1).then(|| rt.monitor().stage("sources", sources.len() as u64));
            let mut total: Option<LargeArray<f64>> = None;
            for source in sources {
                let scores = match self.choose(graph) {
                    Variant::Successors => successors::dependencies(rt, graph, source)?,
                    _ => brandes::dependencies(rt, graph, source)?,
                };
                match &mut total {
                    Some(total) => {
                        rt.update("add scores", total, |vertex, sum| *sum += scores[vertex])?
                    }
                    None => total = Some(scores),
                }
                stage.iter().for_each(|stage| stage.advance(1));
            }
            Ok(Centrality(total.map_or_else(|| rt.array(graph.vertex_count(), 0.0), Ok)?))
        })
    }

    crate::out_of_core_as!(Program);

    fn demand(&self, graph: &Graph, options: &EngineOptions) -> Result<Demand> {
        match self.choose_on(graph, options) {
            Variant::Program => Ok(program::demand()),
            Variant::Levels => {
                tuned::demand(graph, options, &[Along::Outgoing, Along::Incoming], 32)
            }
            _ => tuned::demand(graph, options, &[Along::Outgoing], 32),
        }
    }

    fn solve_on(&self, engine: &mut Engine<'_>) -> Result<Centrality> {
        if self.choose_on(engine.graph(), engine.options()) != Variant::Program {
            return tuned::solve(self, engine);
        }
        program::scores(engine, &self.list_sources(engine.graph())?).map(Centrality)
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Centrality) -> Result<()> {
        verify::verify(rt, graph, &self.list_sources(graph)?, answer.scores())
    }
}
