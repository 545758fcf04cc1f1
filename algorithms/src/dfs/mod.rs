//! A parallel pseudo-depth-first search (Papon and others, "CAVE: Concurrency-Aware Graph Processing
//! on SSDs"). It takes the top of a stack and pushes the neighbours that are new. A stack that has
//! grown gives a part away, so the tree is deep, and differs from run to run.

mod program;
mod verify;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use tiergraph_alloc::{AtomicArray, LargeArray};
use tiergraph_graph::{Graph, VertexId};
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::{Runtime, Sum};
use tiergraph_worklists::Schedule;

use crate::bfs::source_of;
use crate::distances::NO_PARENT;
use crate::{Problem, Result, tuned};

crate::variants! {
    /// A stack for each worker, from which idle ones steal.
    Stacks,
    /// Many stacks that each take a step in a round, so that their reads overlap.
    Program,
}

/// The options of a pseudo-depth-first search.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, dfs::Dfs}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let path = Graph::from_edges(&rt, 3, true, &[(0, 1, 2.0), (1, 2, 5.0)])?;
/// assert_eq!(Dfs::default().solve(&rt, &path)?.parent(2), Some(1));
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Dfs {
    /// Where to start. By default, the first vertex of greatest out-degree.
    pub source: Option<VertexId>,
    /// The search stops soon after it has reached this vertex.
    pub target: Option<VertexId>,
    /// The algorithm.
    pub variant: Variant,
}

/// A tree of paths from the source.
#[derive(Debug)]
pub struct Tree(LargeArray<VertexId>);

impl Tree {
    /// The vertex from which `vertex` was reached, if it was. The source is its own parent.
    #[inline]
    pub fn parent(&self, vertex: VertexId) -> Option<VertexId> {
        Some(self.0[vertex as usize]).filter(|&parent| parent != NO_PARENT)
    }

    /// How many vertices are reached, the source among them.
    pub fn reached(&self, rt: &Runtime) -> Result<usize> {
        let count = |block: std::ops::Range<usize>| {
            self.0[block].iter().filter(|&&it| it != NO_PARENT).count()
        };
        Ok(rt.reduce("count reached", 0..self.0.len(), Sum, count)?)
    }
}

/// What all stacks share.
struct Search {
    source: VertexId,
    target: Option<VertexId>,
    parents: AtomicArray<VertexId>,
    is_over: AtomicBool,
}

impl Search {
    fn new(rt: &Runtime, graph: &Graph, options: &Dfs) -> Result<Self> {
        let (source, target) = (source_of(graph, options.source)?, options.target);
        target.map(|target| graph.check_vertex(target)).transpose()?;
        let parents = rt.atomic_array(graph.vertex_count(), NO_PARENT)?;
        parents[source].store(source);
        Ok(Self { source, target, parents, is_over: (target == Some(source)).into() })
    }

    /// Whether `vertex` is new, and so now a child of `parent`.
    #[inline]
    fn claim(&self, vertex: VertexId, parent: VertexId) -> bool {
        let own = &self.parents[vertex];
        let is_new = own.load() == NO_PARENT && own.replace(NO_PARENT, parent);
        (is_new && self.target == Some(vertex)).then(|| self.is_over.store(true, Relaxed));
        is_new
    }

    fn goes_on(&self) -> bool {
        !self.is_over.load(Relaxed)
    }
}

impl Problem for Dfs {
    type Answer = Tree;
    crate::tuned_or_program!(Stacks, Along::Outgoing, 8);

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Tree> {
        if self.variant == Variant::Program {
            return tuned::solve_program(self, rt, graph);
        }
        graph.guard(|| {
            let (search, edges) = (Search::new(rt, graph, self)?, graph.outgoing(rt)?);
            rt.for_each("search", [search.source], Schedule::lifo(), |vertex, stack| {
                for &next in if search.goes_on() { edges.neighbors(vertex) } else { &[] } {
                    if search.claim(next, vertex) {
                        tiergraph_alloc::prefetch(edges.offsets().as_slice(), next as usize);
                        stack.push(next);
                    }
                }
            })?;
            Ok(Tree(search.parents.into()))
        })
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Tree) -> Result<()> {
        verify::verify(rt, graph, source_of(graph, self.source)?, self.target, answer)
    }
}
