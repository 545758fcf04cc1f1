//! What a sample of the edges says of the distances.

use tiergraph_graph::{Csr, Graph, Weights};

/// Delta is chosen so that a typical vertex has about this many edges lighter than it: few
/// enough that a bucket seldom improves itself, and enough that there are not too many buckets.
const LIGHT_EDGES: f64 = 2.0;

/// The median of the finite weights above zero.
pub(super) fn typical_weight(edges: &Csr, weights: Option<&Weights>) -> f64 {
    let sampled = edges.sample_edges().map(|at| weights.map_or(1.0, |all| all.get(at)));
    median(sampled.filter(|&weight| weight > 0.0 && weight.is_finite())).unwrap_or(1.0)
}

/// The width of a bucket, if weights are spread evenly up to twice the typical one.
pub(super) fn suitable_delta(edges: &Csr, typical_weight: f64) -> f64 {
    // On a skewed graph, the degree at the end of a typical edge is far above the mean.
    let degrees = edges.sample_edges().map(|at| edges.degree(edges.targets()[at]) as f64);
    2.0 * typical_weight * LIGHT_EDGES / median(degrees).unwrap_or(1.0).max(1.0)
}

/// A distance that few searches pass: the paths that are shortest by weight are seldom longer than
/// those of fewest hops.
pub(super) fn likely_farthest(graph: &Graph, typical_weight: f64) -> f64 {
    typical_weight * (graph.stats().diameter + 4) as f64
}

pub(crate) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
