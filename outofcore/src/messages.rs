//! What a user writes when messages cannot be combined.

use tiergraph_alloc::Pod;
use tiergraph_graph::VertexId;

use crate::{Along, EdgeWeight, Round, Turn};

/// A vertex program without a combiner. A vertex gets every message that it was sent, sends to any
/// vertex it likes, and may change its own edges. The engines `memory`, `paged` and `multilog`
/// can run one.
///
/// In the first round the chosen vertices act. In each later one, the vertices that were sent
/// something receive it, and act if they then want to. The run ends when nothing was sent.
///
/// ```
/// # use tiergraph_graph::{Graph, VertexId};
/// # use tiergraph_outofcore::{Engine, EngineKind, EngineOptions, MessageProgram, Round, Turn};
///
/// /// Each vertex finds the median of the vertices that point at it.
/// struct Median;
///
/// impl MessageProgram for Median {
///     type State = VertexId;
///     type Message = VertexId;
///     type Weight = ();
///
///     fn act(&self, _: &mut Round, _: &mut VertexId, turn: &mut Turn<'_, '_, Self>) {
///         turn.send_to_all(turn.vertex());
///     }
///
///     fn receive(&self, _: &mut Round, _: VertexId, median: &mut VertexId, all: &mut [VertexId]) -> bool {
///         *median = *all.select_nth_unstable(all.len() / 2).1;
///         false
///     }
/// }
///
/// let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let graph = Graph::from_edges(&rt, 4, true, &[(1, 0, 1.0), (2, 0, 1.0), (3, 0, 1.0)])?;
/// let mut engine = Engine::new(&rt, &graph, &EngineOptions::of(EngineKind::Multilog))?;
/// let mut medians = engine.array(|vertex| vertex)?;
/// engine.run_messages(&mut Median, &mut medians, |_, _| true)?;
/// assert_eq!(*medians, [2, 1, 2, 3]);
/// # Ok::<(), tiergraph_graph::Error>(())
/// ```
pub trait MessageProgram: Sync + Sized {
    /// What a vertex keeps.
    type State: Pod + Send + Sync;
    /// What a vertex sends.
    type Message: Pod + Send + Sync;
    /// How weights are read: `u64`, `f64`, or `()` for not at all. Without any, each edge weighs 1.
    type Weight: EdgeWeight;

    /// The edges that a vertex has when it acts. Only those of one direction have weights.
    const ALONG: Along = Along::Outgoing;
    /// Whether it uses [`Turn::retain`] or [`Turn::add`].
    const CHANGES_EDGES: bool = false;

    /// Takes in all that `vertex` was sent in the last round, which is in no order, and says
    /// whether it acts. Its edges are read only if it does.
    fn receive(
        &self,
        round: &mut Round,
        vertex: VertexId,
        state: &mut Self::State,
        messages: &mut [Self::Message],
    ) -> bool;

    /// What a vertex does that has its edges before it.
    fn act(&self, round: &mut Round, state: &mut Self::State, turn: &mut Turn<'_, '_, Self>);

    /// Sees a round that has ended, and says whether there may be another.
    fn end_round(&mut self, _round: &Round) -> bool {
        true
    }
}
