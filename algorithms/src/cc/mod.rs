//! Weakly connected components. Each is labelled by its first vertex.

mod components;
mod forest;
mod propagation;
mod search;
mod shortcut;
mod union_find;
mod verify;

use tiergraph_graph::Graph;
use tiergraph_runtime::Runtime;

pub use self::components::Components;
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
        graph.guard(|| {
            let labels = match self.choose(graph) {
                Variant::LabelPropagation => propagation::labels(rt, &graph.undirected(rt)?),
                Variant::Shortcutting => shortcut::labels(rt, graph),
                Variant::Search => search::labels(rt, graph),
                Variant::UnionFind | Variant::Auto => union_find::labels(rt, graph),
            };
            Ok(Components { labels: labels?, hub: graph.stats().hub })
        })
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Components) -> Result<()> {
        verify::verify(rt, graph, answer.labels())
    }
}
