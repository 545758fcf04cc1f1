//! The options, and the variants to choose among.

use tiergraph_alloc::FrozenArray;
use tiergraph_graph::Graph;

use crate::macros::variants;
use crate::{Error, Result};

variants! {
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

impl Spmv {
    pub(super) fn vector(&self, graph: &Graph) -> Result<Option<&[f64]>> {
        match self.vector.as_deref() {
            Some(it) if it.len() != graph.vertex_count() => {
                Err(Error::Option("the vector must have one value for each vertex"))
            }
            vector => Ok(vector),
        }
    }
}
