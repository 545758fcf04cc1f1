//! Bellman and Ford's rounds: each relaxes the edges of the vertices that the last one improved.

use tiergraph_alloc::AtomicArray;
use tiergraph_graph::{Direction, EdgeMap, Weight};

use super::length::Length;
use super::search::Search;
use crate::Result;

pub(super) fn relax<W: Weight, D: Length>(
    search: &Search<'_>,
    weights: &[W],
    distance: &AtomicArray<D>,
) -> Result<()> {
    let mut improved = EdgeMap::new(search.rt, search.graph, Direction::DensePush)?;
    improved.activate(search.source)?;
    while !improved.frontier().is_empty() {
        improved.update_edges("relax", |from, to, position| {
            distance[to].lower(distance[from].load().plus(weights[position]))
        })?;
    }
    Ok(())
}
