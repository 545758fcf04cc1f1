//! Statistics that cost microseconds, from a fixed sample of the edges.

use tiergraph_graph::{Csr, Random};

/// Enough for a median within some percent.
const SIZE: usize = 255;

/// The positions of some edges, the same on every run; none if there is no edge.
pub(crate) fn positions(edges: &Csr) -> impl Iterator<Item = usize> + use<> {
    let (arcs, mut random) = (edges.targets().len(), Random::new(0, 0));
    (0..SIZE.min(arcs)).map(move |_| random.below(arcs as u64) as usize)
}

pub(crate) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// The out-degree at the far end of a typical edge. On a skewed graph it is far above the mean.
pub(crate) fn typical_degree(edges: &Csr) -> f64 {
    median(positions(edges).map(|at| edges.degree(edges.targets()[at]) as f64)).unwrap_or(0.0)
}
