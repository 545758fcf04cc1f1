//! The weighted adjacency matrix times a vector: each vertex gets the sum, over its outgoing edges,
//! of the weight times the value at the other end.

mod program;
mod verify;

use tiergraph_alloc::{Atomic, FrozenArray, LargeArray, prefetch};
use tiergraph_graph::{Csr, Graph, VertexId, Weight, with_weights};
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};
use tiergraph_runtime::{Runtime, Sum};

use crate::{Error, Problem, Result, tuned};

/// A value is fetched this many edges ahead.
const AHEAD: usize = 48;

crate::variants! {
    /// Each vertex sums its own row.
    Rows,
    /// A vertex program, which every engine can run.
    Program,
}

/// The options of a product.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, spmv::Spmv}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let path = Graph::from_edges(&rt, 3, true, &[(0, 1, 2.0), (1, 2, 5.0)])?;
/// let mut spmv = Spmv::default();
/// spmv.vector = Some(rt.array(3, 10.0)?.into());
/// assert_eq!(spmv.solve(&rt, &path)?.values(), [20.0, 50.0, 0.0]);
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Spmv {
    /// A value for each vertex. By default, all are 1.
    pub vector: Option<FrozenArray<f64>>,
    /// The algorithm.
    pub variant: Variant,
}

/// The value of each vertex.
#[derive(Debug)]
pub struct Product {
    values: LargeArray<f64>,
    sum: f64,
}

impl Product {
    fn new(rt: &Runtime, values: LargeArray<f64>) -> Result<Self> {
        let sum = rt.reduce("sum", 0..values.len(), Sum, |it| values[it].iter().sum::<f64>())?;
        let refusal = Error::Overflow("the product is not finite; scale the vector down");
        sum.is_finite().then_some(Self { values, sum }).ok_or(refusal)
    }

    /// The value of each vertex.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The sum of those.
    pub fn sum(&self) -> f64 {
        self.sum
    }
}

impl Spmv {
    fn vector(&self, graph: &Graph) -> Result<Option<&[f64]>> {
        match self.vector.as_deref() {
            Some(it) if it.len() != graph.vertex_count() => {
                Err(Error::Option("the vector must have one value for each vertex"))
            }
            vector => Ok(vector),
        }
    }
}

/// The product, where the edge at a position has `weight(position)`.
fn rows(
    rt: &Runtime,
    edges: &Csr,
    vector: Option<&[f64]>,
    weight: impl Fn(usize) -> f64 + Sync,
) -> Result<LargeArray<f64>> {
    let (mut values, targets) = (rt.memory().unspecified(edges.vertex_count())?, edges.targets());
    let cells = Atomic::<u64>::from_mut_slice(bytemuck::cast_slice_mut(&mut values));
    rt.do_all("multiply", edges.blocks(), |vertex| {
        let row = edges.offsets().edges(vertex as VertexId);
        let sum = match vector {
            None => row.fold(0.0, |sum, position| sum + weight(position)),
            Some(vector) => row.fold(0.0, |sum, position| {
                targets.get(position + AHEAD).inspect(|&&later| prefetch(vector, later as usize));
                sum + weight(position) * vector[targets[position] as usize]
            }),
        };
        cells[vertex].store(sum.to_bits());
    })?;
    Ok(values)
}

impl Problem for Spmv {
    type Answer = Product;
    crate::tuned_or_program!(Rows, Along::Outgoing, 8, with weights);

    fn solve(&self, rt: &Runtime, graph: &Graph) -> Result<Product> {
        if self.variant == Variant::Program {
            return tuned::solve_program(self, rt, graph);
        }
        let (vector, edges) = (self.vector(graph)?, graph.outgoing(rt)?);
        let values = graph.guard(|| match graph.weights(rt)? {
            None => rows(rt, edges, vector, |_| 1.0),
            Some(weights) => {
                with_weights!(weights, |all| rows(rt, edges, vector, |it| all[it].to_f64()))
            }
        })?;
        Product::new(rt, values)
    }

    fn verify(&self, rt: &Runtime, graph: &Graph, answer: &Product) -> Result<()> {
        verify::verify(rt, graph, self.vector(graph)?, answer)
    }
}
