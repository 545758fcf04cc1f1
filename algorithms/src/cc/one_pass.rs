//! Union-find over edges that stream by once. It needs the parents in memory, and then takes one
//! pass whatever the diameter.

use tiergraph_alloc::{LargeArray, prefetch};
use tiergraph_graph::VertexId;
use tiergraph_outofcore::{Along, Demand, Engine, EngineOptions};

use super::forest::Forest;
use crate::{Error, Result};

/// A parent is fetched this many edges ahead, which covers a miss to DRAM.
const AHEAD: usize = 32;

pub(super) fn demand(options: &EngineOptions) -> Result<Demand> {
    match options.state_in_files {
        true => Err(Error::Option("the one-pass variant needs its state in memory")),
        false => Ok(Demand::default().then(Some(Along::Outgoing)).with_array::<VertexId>()),
    }
}

pub(super) fn labels(engine: &mut Engine<'_>) -> Result<LargeArray<VertexId>> {
    let rt = engine.runtime();
    let forest = Forest::new(rt, engine.graph().vertex_count(), |vertex| vertex)?;
    let parents = forest.parent.cells();
    engine.for_each_batch(false, |batch| {
        let targets = batch.targets();
        for (index, (&source, &target)) in batch.sources().iter().zip(targets).enumerate() {
            prefetch(parents, targets[(index + AHEAD).min(targets.len() - 1)] as usize);
            // Soon nearly all vertices of the largest component point at its root.
            if parents[source as usize].load() != parents[target as usize].load() {
                forest.join(source, target);
            }
        }
    })?;
    forest.flatten_all(rt)?;
    Ok(forest.into_parents())
}
