//! Components as two vertex programs. A flood from the hub takes the largest component with one
//! visit to each vertex, and labels spread over what is left.

use tiergraph_alloc::LargeArray;
use tiergraph_graph::VertexId;
use tiergraph_outofcore::{Along, Demand, Engine, EngineExt, Round, VertexProgram};

use crate::Result;

/// The label of the hub's component until its first vertex is known.
const FLOODED: VertexId = VertexId::MAX;

struct Flood;

impl VertexProgram for Flood {
    type State = VertexId;
    type Message = ();
    type Weight = ();
    const NO_MESSAGE: () = ();
    const ALONG: Along = Along::Both;
    const TAKES_EARLY_MESSAGES: bool = true;

    fn send(&self, _: VertexId, _: &VertexId, (): ()) {}

    fn combine((): (), (): ()) {}

    fn receive(&self, _: &mut Round, _: VertexId, label: &mut VertexId, (): ()) -> bool {
        std::mem::replace(label, FLOODED) != FLOODED
    }
}

struct Spread;

impl VertexProgram for Spread {
    type State = VertexId;
    type Message = VertexId;
    type Weight = ();
    const NO_MESSAGE: VertexId = VertexId::MAX;
    const ALONG: Along = Along::Both;
    const TAKES_EARLY_MESSAGES: bool = true;

    fn send(&self, _: VertexId, &label: &VertexId, (): ()) -> VertexId {
        label
    }

    fn combine(a: VertexId, b: VertexId) -> VertexId {
        a.min(b)
    }

    fn receive(&self, _: &mut Round, _: VertexId, label: &mut VertexId, other: VertexId) -> bool {
        other < std::mem::replace(label, other.min(*label))
    }
}

pub(super) fn demand() -> Demand {
    Demand::default().then_run::<Flood>().then_run::<Spread>()
}

pub(super) fn labels(engine: &mut Engine<'_>) -> Result<LargeArray<VertexId>> {
    let hub = engine.graph().stats().hub;
    let mut labels = engine.array(|vertex| if vertex == hub { FLOODED } else { vertex })?;
    engine.run(&mut Flood, &mut labels, |vertex, _| vertex == hub)?;
    engine.run(&mut Spread, &mut labels, |_, &label| label != FLOODED)?;
    let first_in = |start: VertexId, block: &[VertexId]| {
        block.iter().position(|&label| label == FLOODED).map_or(hub, |at| start + at as VertexId)
    };
    let first = engine.reduce(&labels, hub, first_in, VertexId::min)?;
    engine.update("label flooded", &mut labels, |_, label| {
        *label = if *label == FLOODED { first } else { *label }
    })?;
    Ok(labels)
}
