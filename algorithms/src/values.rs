//! The values of an answer, as a slice of whichever type they have.

use tiergraph_runtime::NarrowArray;

/// One value for each vertex, borrowed from an answer.
///
/// An answer keeps its values in the narrowest type that was enough, which depends on the graph,
/// the variant and the engine. Where a vertex may have no value, as one that a search does not
/// reach has no distance, it has the greatest integer of the type, or infinity.
///
/// ```
/// # use {tiergraph_algorithms::{Problem, Values, bfs::Bfs}, tiergraph_graph::Graph};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let graph = Graph::from_edges(&rt, 3, true, &[(0, 1, 1.0)])?;
/// let hops = Bfs::default().solve(&rt, &graph)?;
/// assert_eq!(hops.values(), Values::U8(&[0, 1, u8::MAX]));
/// # Ok::<(), tiergraph_algorithms::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named after its type")]
pub enum Values<'a> {
    U8(&'a [u8]),
    U16(&'a [u16]),
    U32(&'a [u32]),
    U64(&'a [u64]),
    F32(&'a [f32]),
    F64(&'a [f64]),
}

macro_rules! from_slices {
    ($($type:ty: $name:ident),*) => {$(
        impl<'a> From<&'a [$type]> for Values<'a> {
            fn from(values: &'a [$type]) -> Self {
                Self::$name(values)
            }
        }
    )*};
}

from_slices!(u8: U8, u16: U16, u32: U32, u64: U64, f32: F32, f64: F64);

impl<'a> From<&'a NarrowArray> for Values<'a> {
    fn from(array: &'a NarrowArray) -> Self {
        match array {
            NarrowArray::U8(all) => Self::U8(all),
            NarrowArray::U16(all) => Self::U16(all),
            NarrowArray::U32(all) => Self::U32(all),
            NarrowArray::U64(all) => Self::U64(all),
        }
    }
}
