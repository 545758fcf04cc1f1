//! Graphs from edges that the caller has in memory.

mod columns;
mod input;
mod slice;
mod triples;

use tiergraph_runtime::Runtime;

use self::columns::{Columns, Sources};
use self::slice::Indices;
pub use self::slice::{ArrayIndex, ArrayWeight, WeightSlice};
use self::triples::Triples;
use crate::{Graph, Result, VertexId};

/// What [`Graph::from_arrays`] and [`Graph::from_csr`] take besides the ends of the edges. By
/// default the graph is directed, and has no weights.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ArrayOptions<'a> {
    /// Each edge goes both ways. One that is given both ways counts as repeated.
    pub undirected: bool,
    /// The number of vertices, whose ids count from 0. By default the last is the greatest that an
    /// edge has, or the last that the offsets have.
    pub vertices: Option<usize>,
    /// The weight of each edge, which must be finite or +inf. They are kept in the narrowest type that
    /// holds them all, which is a float if one is negative. If all are 1, the graph has none.
    pub weights: Option<WeightSlice<'a>>,
}

impl Graph {
    /// A graph of `vertices` vertices, with ids from 0, from `(source, target, weight)`. It is
    /// built as [`Graph::from_arrays`] builds one.
    pub fn from_edges(
        rt: &Runtime,
        vertices: usize,
        directed: bool,
        edges: &[(VertexId, VertexId, f64)],
    ) -> Result<Self> {
        input::build(rt, &Triples(edges), Some(vertices), !directed)
    }

    /// The graph whose edge `i` leads from `sources[i]` to `targets[i]`, in any order.
    ///
    /// As in every input, self loops are dropped, and of repeated edges the lightest stays. The
    /// arrays are checked and read in parallel where they are, and the graph is built in memory,
    /// within the runtime's budget. An error names the first position that is wrong.
    ///
    /// ```
    /// # use tiergraph_graph::{ArrayOptions, Graph, WeightSlice};
    /// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
    /// let mut options = ArrayOptions::default();
    /// options.weights = Some(WeightSlice::new(&[2.5, 1.0, 4.0]));
    /// let graph = Graph::from_arrays(&rt, &[0, 2, 0], &[2, 1, 1], &options)?;
    /// assert_eq!(graph.vertex_count(), 3);
    /// assert_eq!(graph.outgoing(&rt)?.neighbors(0), [1, 2]);
    /// assert_eq!(graph.weights(&rt)?.map(|all| all.get(0)), Some(4.0));
    /// # Ok::<(), tiergraph_graph::Error>(())
    /// ```
    pub fn from_arrays<S: ArrayIndex, T: ArrayIndex>(
        rt: &Runtime,
        sources: &[S],
        targets: &[T],
        options: &ArrayOptions<'_>,
    ) -> Result<Self> {
        from_columns(rt, Sources::Listed(S::erase(sources)), T::erase(targets), options)
    }

    /// The graph in which vertex `v` has edges to `targets[offsets[v]..offsets[v + 1]]`: the
    /// `indptr` and `indices` of a matrix in compressed sparse rows.
    ///
    /// The offsets rise from 0 to the number of targets, and a row need not be sorted. All else is
    /// as in [`Graph::from_arrays`].
    ///
    /// ```
    /// # use tiergraph_graph::{ArrayOptions, Graph};
    /// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
    /// let mut options = ArrayOptions::default();
    /// options.undirected = true;
    /// let path = Graph::from_csr(&rt, &[0_i64, 1, 2, 2], &[1_i32, 2], &options)?;
    /// assert_eq!(path.outgoing(&rt)?.neighbors(1), [0, 2]);
    /// # Ok::<(), tiergraph_graph::Error>(())
    /// ```
    pub fn from_csr<O: ArrayIndex, T: ArrayIndex>(
        rt: &Runtime,
        offsets: &[O],
        targets: &[T],
        options: &ArrayOptions<'_>,
    ) -> Result<Self> {
        from_columns(rt, Sources::Offsets(O::erase(offsets)), T::erase(targets), options)
    }
}

fn from_columns(
    rt: &Runtime,
    sources: Sources<'_>,
    targets: Indices<'_>,
    options: &ArrayOptions<'_>,
) -> Result<Graph> {
    let columns = Columns { sources, targets, weights: options.weights.map(|it| it.0) };
    columns.check_shape(rt)?;
    let rows = match sources {
        Sources::Listed(_) => None,
        Sources::Offsets(offsets) => Some(offsets.len() - 1),
    };
    if let Some((rows, vertices)) = rows.zip(options.vertices).filter(|it| it.0 > it.1) {
        let cause = format!("the offsets are for {rows} vertices, and there are only {vertices}");
        return Err(input::invalid(&columns, cause));
    }
    input::build(rt, &columns, options.vertices.or(rows), options.undirected)
}
