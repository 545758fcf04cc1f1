//! What a user writes.

use tiergraph_alloc::Pod;
use tiergraph_graph::{VertexId, WeightType};

/// An algorithm in which a vertex sees only its own state and the messages that it is sent. That
/// is what lets an [`Engine`](crate::Engine) read the edges in whatever order suits storage.
///
/// It runs in rounds. In each, the active vertices send a message along each of their edges. The
/// messages for one vertex are combined, and it receives the result once all have been sent.
/// The run ends when no vertex is active.
///
/// An algorithm whose messages cannot be combined is a [`MessageProgram`](crate::MessageProgram).
///
/// ```
/// # use tiergraph_graph::{Graph, VertexId};
/// # use tiergraph_outofcore::{Engine, EngineKind, EngineOptions, Round, VertexProgram};
/// # use tiergraph_runtime::Runtime;
/// /// Each vertex finds the first vertex that has a path to it.
/// struct FirstAncestor;
///
/// impl VertexProgram for FirstAncestor {
///     type State = VertexId;
///     type Message = VertexId;
///     type Weight = ();
///     const NO_MESSAGE: VertexId = VertexId::MAX;
///
///     fn send(&self, _: VertexId, &first: &VertexId, (): ()) -> VertexId {
///         first
///     }
///
///     fn combine(a: VertexId, b: VertexId) -> VertexId {
///         a.min(b)
///     }
///
///     fn receive(&self, _: &mut Round, _: VertexId, first: &mut VertexId, other: VertexId) -> bool {
///         other < std::mem::replace(first, other.min(*first))
///     }
/// }
///
/// let rt = Runtime::with_threads(2)?;
/// let graph = Graph::from_edges(&rt, 4, true, &[(1, 3, 1.0), (3, 2, 1.0), (2, 0, 1.0)])?;
/// let mut engine = Engine::new(&rt, &graph, &EngineOptions::of(EngineKind::Paged))?;
/// let mut firsts = engine.array(|vertex| vertex)?;
/// engine.run(&mut FirstAncestor, &mut firsts, |_, _| true)?;
/// assert_eq!(*firsts, [0, 1, 1, 1]);
/// # Ok::<(), tiergraph_graph::Error>(())
/// ```
pub trait VertexProgram: Sync {
    /// What a vertex keeps. A small one lets a larger graph run in the same memory.
    type State: Pod + Send + Sync;
    /// What goes along an edge.
    type Message: Pod + Send + Sync;
    /// How weights are read: `u64`, `f64`, or `()` for not at all. Without any, each edge weighs 1.
    type Weight: EdgeWeight;

    /// The message that changes nothing when it is combined with another.
    const NO_MESSAGE: Self::Message;
    /// The edges that messages go along. Only those of one direction have weights.
    const ALONG: Along = Along::Outgoing;
    /// Whether every vertex sends in every round, until [`Self::end_round`] ends the run. An engine
    /// may then have each vertex collect its messages, which is faster than delivering them.
    const ALWAYS_ACTIVE: bool = false;
    /// Whether every vertex receives in every round, [`Self::NO_MESSAGE`] if it was sent nothing.
    const WAKES_ALL: bool = Self::ALWAYS_ACTIVE;
    /// Whether the answer is the same if a vertex receives some of its messages early, before it
    /// sends in the same round. That allows [`Delivery::Asynchronous`](crate::Delivery).
    const TAKES_EARLY_MESSAGES: bool = false;

    /// The message that the active `vertex` sends along an edge of `weight`.
    fn send(&self, vertex: VertexId, state: &Self::State, weight: Self::Weight) -> Self::Message;

    /// Two messages as one. Their order and their grouping must not matter.
    fn combine(a: Self::Message, b: Self::Message) -> Self::Message;

    /// Takes in all that `vertex` was sent in this round, and says whether it becomes active.
    fn receive(
        &self,
        round: &mut Round,
        vertex: VertexId,
        state: &mut Self::State,
        message: Self::Message,
    ) -> bool;

    /// An active vertex that has a priority waits until no other has a lower one. The priority
    /// may fall only when [`Self::receive`] says that the vertex is active.
    fn priority(&self, _state: &Self::State) -> Option<u64> {
        None
    }

    /// Sees a round that has ended, and says whether there may be another.
    fn end_round(&mut self, _round: &Round) -> bool {
        true
    }
}

/// The edges of a vertex. In an undirected graph all are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Along {
    /// To the vertices that it points at.
    Outgoing,
    /// To the vertices that point at it.
    Incoming,
    /// To each of those once.
    Both,
    /// To each of those, and twice to one that does both.
    Each,
}

impl Along {
    /// Whether it takes in both directions of a directed graph.
    pub(crate) const fn is_twofold(self) -> bool {
        matches!(self, Self::Both | Self::Each)
    }
}

/// What the vertices of one round have in common.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Round {
    /// The first is 1.
    pub number: u64,
    /// The priority of the vertices that sent in it; 0 if they had none.
    pub priority: u64,
    /// Totals for [`VertexProgram::end_round`]. A vertex may add to them, and sees only a part.
    pub sums: [f64; 4],
}

/// A type as which a [`VertexProgram`] can take weights.
pub trait EdgeWeight: sealed::Sealed + Pod + Send + Sync {}

pub(crate) mod sealed {
    use tiergraph_graph::WeightType;

    pub trait Sealed {
        /// The stored form that has the same bits as this type.
        const KIND: Option<WeightType>;
        const IS_READ: bool = Self::KIND.is_some();

        /// The weight whose stored form has these `bits`.
        fn from_stored(kind: Option<WeightType>, bits: u64) -> Self;
    }
}

impl<W: sealed::Sealed + Pod + Send + Sync> EdgeWeight for W {}

impl sealed::Sealed for () {
    const KIND: Option<WeightType> = None;

    #[inline]
    fn from_stored(_: Option<WeightType>, _: u64) {}
}

impl sealed::Sealed for u64 {
    const KIND: Option<WeightType> = Some(WeightType::U64);

    #[inline]
    fn from_stored(kind: Option<WeightType>, bits: u64) -> Self {
        if kind.is_some() { bits } else { 1 }
    }
}

impl sealed::Sealed for f64 {
    const KIND: Option<WeightType> = Some(WeightType::F64);

    #[inline]
    fn from_stored(kind: Option<WeightType>, bits: u64) -> Self {
        kind.map_or(1.0, |kind| kind.value(bits))
    }
}
