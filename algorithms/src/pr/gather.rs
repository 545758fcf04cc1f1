//! The inner loop of pulling: a sum over the sources of some edges.

use std::ops::Range;

use tiergraph_alloc::prefetch;
use tiergraph_graph::VertexId;

/// A list of at most this many edges takes no loop, whose end would be mispredicted.
const SHORT: usize = 4;
/// How many edges ahead the state of a source is prefetched.
const AHEAD: usize = 64;

/// The sum of `value(&state[source])` over the `sources` at `edges`.
#[inline(always)]
pub(super) fn sum<S>(
    state: &[S],
    sources: &[VertexId],
    edges: Range<usize>,
    value: impl Fn(&S) -> f64,
) -> f64 {
    let (count, value) =
        (edges.end - edges.start, |source: VertexId| value(&state[source as usize]));
    if count <= SHORT
        && let Some(group) = sources[edges.start..].first_chunk::<SHORT>()
    {
        // Lanes past the end belong to later vertices, and count for nothing.
        const COUNTS: [f64; 2 * SHORT] = [1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0];
        let lane = |lane: usize| COUNTS[SHORT - count + lane] * value(group[lane]);
        return (lane(0) + lane(1)) + (lane(2) + lane(3));
    }
    let (own, mut sum) = (&sources[edges.clone()], 0.0);
    for (&source, &later) in
        own.iter().zip(sources.get(edges.start + AHEAD..edges.end + AHEAD).unwrap_or(own))
    {
        prefetch(state, later as usize);
        sum += value(source);
    }
    sum
}
