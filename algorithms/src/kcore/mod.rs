//! Cores. The k-core is what remains when vertices of degree below k are removed until none is
//! left, and a vertex's core number is the greatest k whose core has it. Direction is ignored.

mod deleting;
mod numbers;
mod peel;
mod program;
mod verify;

use tiergraph_graph::{Graph, VertexId};
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::{Max, Runtime, Sum};

use crate::narrow::{Integers, Unsigned, with_width};
use crate::{Error, Problem, Result, tuned};

crate::variants! {
    /// Asynchronous peeling, for one k.
    Peeling,
    /// All core numbers, by peeling at each k in turn.
    CoreNumbers,
    /// A vertex program, which every engine can run.
    Program,
    /// For one k, a program without a combiner that deletes edges.
    Deleting,
}

/// The options of finding cores.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, kcore::Kcore}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let edges = [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (2, 3, 1.0)];
/// let kite = Graph::from_edges(&rt, 4, false, &edges)?;
/// let cores = Kcore::default().solve(&rt, &kite)?;
/// assert_eq!([0, 1, 2, 3].map(|vertex| cores.get(vertex)), [2, 2, 2, 1]);
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Kcore {
    /// The one core to find. By default, all core numbers are found.
    pub k: Option<u64>,
    /// The algorithm.
    pub variant: Variant,
}

/// The core number of each vertex, or whether it is in one core.
#[derive(Debug)]
pub struct Cores {
    /// The core numbers; for one `k`, numbers that reach `k` just where those do.
    numbers: Integers,
    k: Option<u64>,
    vertices: usize,
}

impl Cores {
    /// The core number of `vertex`. If one k was asked for, 1 if it is in that core, else 0.
    #[inline]
    pub fn get(&self, vertex: VertexId) -> u64 {
        let number = self.numbers.get(vertex).unwrap_or(0);
        self.k.map_or(number, |k| u64::from(number >= k))
    }

    /// The greatest value of [`Cores::get`], and how many vertices have a value above 0.
    pub fn extent(&self, rt: &Runtime) -> Result<(u64, usize)> {
        let (most, members) = rt.reduce("extent", 0..self.vertices, (Max, Sum), |block| {
            let values = block.map(|vertex| self.get(vertex as VertexId));
            (values.clone().max(), values.filter(|&value| value > 0).count())
        })?;
        Ok((most.unwrap_or(0), members))
    }
}

impl Problem for Kcore {
    type Variant = Variant;
    type Answer = Cores;

    fn choose(&self, _: &Graph) -> Variant {
        match self.variant {
            Variant::Auto if self.k.is_some() => Variant::Peeling,
            Variant::Auto => Variant::CoreNumbers,
            chosen => chosen,
        }
    }

    fn load(&self, rt: &Runtime, graph: &Graph) -> Result<()> {
        graph.outgoing(rt)?;
        graph.incoming(rt)?;
        Ok(())
    }

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Cores> {
        if matches!(self.variant, Variant::Program | Variant::Deleting) {
            return tuned::solve_program(self, rt, graph);
        }
        graph.guard(|| {
            let (edges, vertices) = (graph.undirected(rt)?, graph.vertex_count());
            let most = if graph.stats().directed { vertices - 1 } else { graph.stats().max_degree };
            let numbers = with_width!(most, |Degree| match (self.choose(graph), self.k) {
                (Variant::Peeling, Some(k)) =>
                    peel::degrees_left::<Degree>(rt, &edges, k.min(most as u64 + 1))?,
                (Variant::Peeling, None) =>
                    return Err(Error::Option("the peeling variant needs `k`")),
                _ => numbers::core_numbers::<Degree>(rt, &edges)?,
            });
            Ok(Cores { numbers, k: self.k, vertices })
        })
    }

    crate::out_of_core_as!(Program);

    fn demand(&self, graph: &Graph, options: &EngineOptions) -> Result<Demand> {
        match self.choose_on(graph, options) {
            Variant::Program => Ok(program::demand()),
            Variant::Deleting => Ok(deleting::demand()),
            _ => tuned::demand(graph, options, &[Along::Both], 12),
        }
    }

    fn solve_on(&self, engine: &mut Engine<'_>) -> Result<Cores> {
        let numbers = VertexId::erase(match self.choose_on(engine.graph(), engine.options()) {
            Variant::Program => program::numbers(engine, self.k)?.into(),
            Variant::Deleting => deleting::degrees(engine, self.k)?.into(),
            _ => return tuned::solve(self, engine),
        });
        Ok(Cores { numbers, k: self.k, vertices: engine.graph().vertex_count() })
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Cores) -> Result<()> {
        verify::verify(rt, graph, self.k, answer)
    }
}
