//! Bellman and Ford's rounds: each relaxes the edges of the vertices that the last one improved.

use tiergraph_graph::{Direction, EdgeMap, Weight};

use super::length::Length;
use super::search::{Search, Tentative};
use crate::Result;

pub(super) fn relax<W: Weight, D: Length>(
    search: &Search<'_>,
    weights: &[W],
    state: &Tentative<D>,
) -> Result<()> {
    let mut improved = EdgeMap::new(search.rt, search.graph, Direction::DensePush)?;
    improved.activate(search.source)?;
    while !improved.frontier().is_empty() {
        improved.update_edges("relax", |from, to, position| {
            let length = state.distance[from].load();
            state.watch(length, &weights[position..=position]);
            state.distance[to].lower(length.plus(weights[position]))
        })?;
    }
    Ok(())
}
