//! Peeling as a vertex program. A vertex that is peeled sends to each neighbour, once.

use tiergraph_alloc::LargeArray;
use tiergraph_graph::VertexId;
use tiergraph_outofcore::{Along, Demand, Engine, Round, VertexProgram};

use crate::Result;

/// The state is the degree that is left, and a message counts peeled neighbours.
enum Peel {
    /// One round that finds the degrees, for which a mutual neighbour counts once.
    Count,
    /// Until all that are left have this degree.
    Below(u64),
    /// The least degree first, which is then the core number.
    InOrder,
}

impl VertexProgram for Peel {
    type State = VertexId;
    type Message = VertexId;
    type Weight = ();
    const NO_MESSAGE: VertexId = 0;
    const ALONG: Along = Along::Both;
    const TAKES_EARLY_MESSAGES: bool = true;

    fn send(&self, _: VertexId, _: &VertexId, (): ()) -> VertexId {
        1
    }

    fn combine(a: VertexId, b: VertexId) -> VertexId {
        a + b
    }

    fn receive(
        &self,
        round: &mut Round,
        _: VertexId,
        degree: &mut VertexId,
        count: VertexId,
    ) -> bool {
        let before = *degree;
        match *self {
            Self::Count => *degree += count,
            Self::Below(k) if u64::from(before) >= k => *degree -= count,
            Self::InOrder if u64::from(before) > round.priority => {
                *degree = (before - count).max(round.priority as VertexId)
            }
            _ => return false,
        }
        self.is_due(*degree)
    }

    fn priority(&self, &degree: &VertexId) -> Option<u64> {
        matches!(self, Self::InOrder).then_some(degree.into())
    }
}

impl Peel {
    fn is_due(&self, degree: VertexId) -> bool {
        match *self {
            Self::Count => false,
            Self::Below(k) => u64::from(degree) < k,
            Self::InOrder => true,
        }
    }
}

pub(super) fn demand() -> Demand {
    Demand::default().then_run::<Peel>()
}

/// The core numbers; for one `k`, numbers that reach `k` just where those do.
pub(super) fn numbers(engine: &mut Engine<'_>, k: Option<u64>) -> Result<LargeArray<VertexId>> {
    let is_directed = engine.graph().stats().directed;
    let mut degrees = match is_directed {
        true => engine.array(|_| 0)?,
        false => engine.array_by_degree(Along::Both, |_, degree| degree as VertexId)?,
    };
    if is_directed {
        engine.run(&mut Peel::Count, &mut degrees, |_, _| true)?;
    }
    let is_due = |_, &degree: &VertexId| degree > 0 && k.is_none_or(|k| u64::from(degree) < k);
    engine.run(&mut k.map_or(Peel::InOrder, Peel::Below), &mut degrees, is_due)?;
    Ok(degrees)
}
