//! Breadth-first search: the hops from a source to each vertex.

mod asynchronous;
mod levels;
mod program;
mod verify;

use tiergraph_graph::{Direction, Graph, VertexId};
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::Runtime;

use crate::distances::Lengths;
use crate::{Distances, Error, Problem, Result, parents, tuned};

crate::variants! {
    /// Level by level, pushing from a list of the frontier.
    SparsePush,
    /// Level by level, pulling whenever the frontier is large.
    DirectionOptimizing,
    /// With no levels, from a worklist in rough order of depth.
    Asynchronous,
    /// A vertex program, which every engine can run.
    Program,
}

/// The options of a breadth-first search.
///
/// ```
/// # use {tiergraph_algorithms::{Distance, Problem, bfs::Bfs}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let path = Graph::from_edges(&rt, 3, true, &[(0, 1, 2.0), (1, 2, 5.0)])?;
/// let mut bfs = Bfs::default();
/// (bfs.source, bfs.parents) = (Some(0), true);
/// let hops = bfs.solve(&rt, &path)?;
/// assert_eq!((hops.get(2), hops.parent(2)), (Some(Distance::Integer(2)), Some(1)));
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Bfs {
    /// Where to start. By default, the first vertex of greatest out-degree.
    pub source: Option<VertexId>,
    /// The search ends with the level that has this vertex, and deeper ones count as unreached.
    pub target: Option<VertexId>,
    /// Whether to find a parent for each vertex too.
    pub parents: bool,
    /// The algorithm.
    pub variant: Variant,
}

/// `source` or its default, if the graph has it.
pub(crate) fn source_of(graph: &Graph, source: Option<VertexId>) -> Result<VertexId> {
    let source = source.unwrap_or(graph.stats().hub);
    Ok(graph.check_vertex(source).map(|()| source)?)
}

/// Whether a search may spread so fast that some level holds much of the graph. In a planar graph
/// the diameter is about the root of the size, and no level does.
fn may_have_wide_levels(graph: &Graph) -> bool {
    graph.stats().diameter.saturating_pow(2) < graph.vertex_count()
}

/// Whether the diameter is below the cube root of the size, which that of a mesh is not.
pub(crate) fn is_shallow(graph: &Graph) -> bool {
    graph.stats().diameter.saturating_pow(3) < graph.vertex_count()
}

/// Whether some level is also likely to hold much of the graph.
pub(crate) fn has_wide_levels(graph: &Graph) -> bool {
    may_have_wide_levels(graph) && (graph.stats().is_skewed() || is_shallow(graph))
}

impl Bfs {
    /// The source and the target, if the graph has them.
    fn ends(&self, graph: &Graph) -> Result<(VertexId, Option<VertexId>)> {
        self.target.map(|target| graph.check_vertex(target)).transpose()?;
        Ok((source_of(graph, self.source)?, self.target))
    }
}

impl Problem for Bfs {
    type Variant = Variant;
    type Answer = Distances;

    fn choose(&self, graph: &Graph) -> Variant {
        let stats = graph.stats();
        // A hub can make one level wide, and an undirected graph needs no more edges to pull along.
        let may_pull =
            may_have_wide_levels(graph) || (!stats.directed && stats.max_degree > stats.diameter);
        match self.variant {
            Variant::Auto if may_pull => Variant::DirectionOptimizing,
            Variant::Auto => Variant::SparsePush,
            chosen => chosen,
        }
    }

    fn load(&self, rt: &Runtime, graph: &Graph) -> Result<()> {
        graph.outgoing(rt)?;
        if self.choose(graph) == Variant::DirectionOptimizing {
            graph.incoming(rt)?;
        }
        Ok(())
    }

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Distances> {
        graph.guard(|| {
            let (source, target) = self.ends(graph)?;
            let depths = match self.choose(graph) {
                Variant::Program => return tuned::solve_program(self, rt, graph),
                Variant::SparsePush => levels::depths(rt, graph, source, target, Direction::Push)?,
                Variant::Asynchronous if target.is_some() => {
                    return Err(Error::Option(
                        "the asynchronous variant has no levels, so it takes no `target`",
                    ));
                }
                Variant::Asynchronous => asynchronous::depths(rt, graph.outgoing(rt)?, source)?,
                Variant::DirectionOptimizing | Variant::Auto => {
                    levels::depths(rt, graph, source, target, Direction::Auto)?
                }
            };
            let mut distances = Distances::new(graph, Lengths::Integer(depths));
            if self.parents {
                distances.add_parents(rt, graph, source, None)?;
            }
            Ok(distances)
        })
    }

    crate::out_of_core_as!(Program);

    fn demand(&self, graph: &Graph, options: &EngineOptions) -> Result<Demand> {
        match self.choose_on(graph, options) {
            Variant::Program if self.parents => {
                Ok(program::with_parents(program::demand(graph), graph))
            }
            Variant::Program => Ok(program::demand(graph)),
            Variant::DirectionOptimizing => tuned::demand(
                graph,
                options,
                &[Along::Outgoing, Along::Incoming],
                8 + 4 * u64::from(self.parents),
            ),
            _ => tuned::demand(graph, options, &[Along::Outgoing], 8 + 4 * u64::from(self.parents)),
        }
    }

    fn solve_on(&self, engine: &mut Engine<'_>) -> Result<Distances> {
        let graph = engine.graph();
        if self.choose_on(graph, engine.options()) != Variant::Program {
            return tuned::solve(self, engine);
        }
        let (source, target) = self.ends(graph)?;
        let mut distances =
            Distances::new(graph, Lengths::Integer(program::depths(engine, source, target)?));
        if self.parents {
            parents::add::<()>(engine, source, &mut distances)?;
        }
        Ok(distances)
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Distances) -> Result<()> {
        verify::verify(rt, graph, source_of(graph, self.source)?, self.target, answer)
    }
}
