//! Union-find over edges that stream by once. It needs the parents of all vertices in memory, and
//! then takes one pass whatever the diameter.

use tiergraph_alloc::{LargeArray, prefetch};
use tiergraph_graph::VertexId;
use tiergraph_outofcore::{Along, Demand, Engine, EngineExt, EngineOptions};

use super::forest::Forest;
use crate::{Error, Result};

/// The parents of this many edges are fetched together, so that their misses overlap.
const AT_ONCE: usize = 256;

pub(super) fn demand(options: &EngineOptions) -> Result<Demand> {
    match options.has_state_on_storage() {
        true => Err(Error::Option("the one-pass variant needs its state in memory")),
        false => Ok(Demand::default().then(Some(Along::Outgoing)).with_array::<VertexId>()),
    }
}

pub(super) fn labels(engine: &mut Engine<'_>) -> Result<LargeArray<VertexId>> {
    let rt = engine.runtime();
    let forest = Forest::new(rt, engine.graph().vertex_count(), |vertex| vertex)?;
    let (parents, is_directed) = (forest.parent.cells(), engine.graph().stats().directed);
    engine.for_each_batch(false, |batch| {
        let mut kept = [(0, 0); AT_ONCE];
        for (sources, targets) in
            batch.sources().chunks(AT_ONCE).zip(batch.targets().chunks(AT_ONCE))
        {
            let mut len = 0;
            // An undirected edge comes twice, and is taken on its way to the earlier vertex.
            for (&source, &target) in sources.iter().zip(targets) {
                kept[len % AT_ONCE] = (source, target);
                len += usize::from(is_directed | (target < source));
            }
            kept[..len].iter().for_each(|&(_, target)| prefetch(parents, target as usize));
            for &(source, target) in &kept[..len] {
                // Soon nearly all vertices of the largest component point at its root.
                if parents[source as usize].load() != parents[target as usize].load() {
                    forest.join(source, target);
                }
            }
        }
    })?;
    forest.flatten_all(rt)?;
    Ok(forest.into_parents())
}
