//! One core, by deleting edges. A vertex that has too few deletes all its own, and tells each
//! neighbour, which deletes the edge back. What is left of the graph is the core.

use tiergraph_alloc::LargeArray;
use tiergraph_graph::VertexId;
use tiergraph_outofcore::{Along, Demand, Engine, MessageProgram, Round, Turn};

use crate::{Error, Result};

struct Delete {
    k: u64,
}

impl MessageProgram for Delete {
    /// The edges that it has left.
    type State = VertexId;
    /// A neighbour that is gone.
    type Message = VertexId;
    type Weight = ();
    const ALONG: Along = Along::Both;
    const CHANGES_EDGES: bool = true;

    fn act(&self, _: &mut Round, degree: &mut VertexId, turn: &mut Turn<'_, '_, Self>) {
        let gone = turn.messages();
        turn.retain(|other, ()| gone.binary_search(&other).is_err());
        if (turn.degree() as u64) < self.k {
            turn.send_to_all(turn.vertex());
            turn.retain(|_, ()| false);
        }
        *degree = turn.degree() as VertexId;
    }

    fn receive(
        &self,
        _: &mut Round,
        _: VertexId,
        degree: &mut VertexId,
        gone: &mut [VertexId],
    ) -> bool {
        gone.sort_unstable();
        *degree > 0
    }
}

pub(super) fn demand() -> Demand {
    Demand::default().then_run_messages::<Delete>()
}

/// The degree of each vertex within the core, or 0.
pub(super) fn degrees(engine: &mut Engine<'_>, k: Option<u64>) -> Result<LargeArray<VertexId>> {
    let k = k.ok_or(Error::Option("the deleting variant needs `k`"))?;
    let mut degrees = engine.array(|_| 0)?;
    engine.run_messages(&mut Delete { k }, &mut degrees, |_, _| true)?;
    Ok(degrees)
}
