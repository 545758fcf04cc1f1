//! A proper colouring: no two neighbours have the same colour. Direction is ignored.
//!
//! It is the greedy one, with the greatest degrees first and a seeded order among similar ones.

mod program;
mod verify;

use tiergraph_graph::{Graph, VertexId};
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::{Max, Runtime};

use crate::greedy::{self, CLASSES, Order};
use crate::narrow::{Integers, Unsigned, with_width};
use crate::{Problem, Result, tuned};

crate::variants! {
    /// Sweeps in which a vertex first colours the neighbours that it depends on.
    Greedy,
    /// A program without a combiner, in which a vertex waits to hear from those neighbours.
    Program,
}

/// The options of colouring.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, color::Color}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let edges = [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (2, 3, 1.0)];
/// let kite = Graph::from_edges(&rt, 4, false, &edges)?;
/// assert_eq!(Color::default().solve(&rt, &kite)?.count(&rt)?, 3);
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Color {
    /// The same seed gives the same colours, on any engine and any number of threads.
    pub seed: u64,
    /// The algorithm.
    pub variant: Variant,
}

/// The colour of each vertex.
#[derive(Debug)]
pub struct Colors {
    colors: Integers,
    vertices: usize,
}

impl Colors {
    /// The colour of `vertex`. They count from 0.
    #[inline]
    pub fn get(&self, vertex: VertexId) -> u64 {
        self.colors.get(vertex).unwrap_or(u64::MAX)
    }

    /// How many colours there are.
    pub fn count(&self, rt: &Runtime) -> Result<u64> {
        let last =
            rt.reduce("count colors", 0..self.vertices, Max, |it| Some(self.colors.extent(it).1))?;
        Ok(last.map_or(0, |last| last + 1))
    }
}

impl Color {
    fn order(&self) -> Order {
        Order::new(self.seed, true)
    }
}

impl Problem for Color {
    type Answer = Colors;
    crate::tuned_or_program!(Greedy, Along::Each, 2);

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Colors> {
        if self.variant == Variant::Program {
            return tuned::solve_program(self, rt, graph);
        }
        // Any two colours of a greedy colouring have an edge between them.
        let stats = graph.stats();
        let by_degree = if stats.directed { usize::MAX } else { stats.max_degree };
        let bound = by_degree.min((2 * stats.edges()).isqrt() + 1) as u64 + CLASSES + 1;
        let colors = graph.guard(|| {
            with_width!(bound, |C| greedy::colors::<C, false>(rt, graph, self.order())
                .map(C::erase))
        })?;
        Ok(Colors { colors, vertices: stats.vertices })
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Colors) -> Result<()> {
        verify::verify(rt, graph, answer)
    }
}
