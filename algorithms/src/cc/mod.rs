//! Weakly connected components. Each is labelled by its first vertex.

mod forest;
mod propagation;
mod search;
mod shortcut;
mod union_find;
mod verify;

use tiergraph_alloc::LargeArray;
use tiergraph_graph::{Graph, VertexId};
use tiergraph_runtime::{Max, Runtime, Sum};

use crate::bfs::has_wide_levels;
use crate::{Problem, Result};

crate::variants! {
    /// Rounds in which each vertex passes its label to its neighbours.
    LabelPropagation,
    /// The same, and each vertex also takes its label's label.
    Shortcutting,
    /// Union-find, which samples a few edges of each vertex and then skips the largest component.
    UnionFind,
    /// A search from the hub, and union-find on what that leaves.
    Search,
}

/// The options of connected components.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cc {
    /// The algorithm.
    pub variant: Variant,
}

/// The component of each vertex.
#[derive(Debug)]
pub struct Components(LargeArray<VertexId>);

impl Components {
    /// For each vertex, the first vertex of its component.
    pub fn labels(&self) -> &[VertexId] {
        &self.0
    }

    /// The number of components, and the number of vertices in the largest.
    pub fn census(&self, rt: &Runtime) -> Result<(usize, usize)> {
        let labels = self.labels();
        // Only the pages that hold a root of several vertices are ever touched.
        let others =
            tiergraph_alloc::AtomicArray::<VertexId>::from(rt.memory().zeroed(labels.len())?);
        let (count, most) = rt.reduce("component sizes", 0..labels.len(), (Sum, Max), |block| {
            let (mut roots, mut most, mut run) = (0, 0, (0, 0));
            let mut flush = |(label, length): (VertexId, VertexId)| {
                most = most
                    .max(others[label].update(|size| Some(size + length)).unwrap_or(0) + length);
            };
            for (vertex, &label) in block.clone().zip(&labels[block]) {
                if label as usize == vertex {
                    roots += 1;
                } else if label == run.0 {
                    run.1 += 1;
                } else {
                    flush(std::mem::replace(&mut run, (label, 1)));
                }
            }
            flush(run);
            (roots, Some(most))
        })?;
        Ok((count, 1 + most.unwrap_or(0) as usize))
    }
}

impl Problem for Cc {
    type Variant = Variant;
    type Answer = Components;

    fn choose(&self, graph: &Graph) -> Variant {
        match self.variant {
            Variant::Auto if has_wide_levels(graph) && union_find::samples(graph) => {
                Variant::Search
            }
            Variant::Auto => Variant::UnionFind,
            chosen => chosen,
        }
    }

    fn load(&self, rt: &Runtime, graph: &Graph) -> Result<()> {
        graph.outgoing(rt)?;
        if self.choose(graph) != Variant::UnionFind || union_find::samples(graph) {
            graph.incoming(rt)?;
        }
        Ok(())
    }

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Components> {
        let labels = match self.choose(graph) {
            Variant::LabelPropagation => propagation::labels(rt, &graph.undirected(rt)?),
            Variant::Shortcutting => shortcut::labels(rt, graph),
            Variant::Search => search::labels(rt, graph),
            Variant::UnionFind | Variant::Auto => union_find::labels(rt, graph),
        };
        labels.map(Components)
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Components) -> Result<()> {
        verify::verify(rt, graph, answer.labels())
    }
}
