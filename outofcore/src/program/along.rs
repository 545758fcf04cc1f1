//! Which edges a program uses, and how it takes their weights.

use tiergraph_alloc::Pod;
use tiergraph_graph::WeightType;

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

/// A type as which a [`VertexProgram`](crate::VertexProgram) can take weights.
pub trait EdgeWeight: Sealed + Pod + Send + Sync {}

/// No other crate can name it, so none can add a type of weight.
pub trait Sealed {
    /// The stored form that has the same bits as this type.
    const KIND: Option<WeightType>;
    const IS_READ: bool = Self::KIND.is_some();

    /// The weight whose stored form has these `bits`.
    fn from_stored(kind: Option<WeightType>, bits: u64) -> Self;
}

impl<W: Sealed + Pod + Send + Sync> EdgeWeight for W {}

impl Sealed for () {
    const KIND: Option<WeightType> = None;

    #[inline]
    fn from_stored(_: Option<WeightType>, _: u64) {}
}

impl Sealed for u64 {
    const KIND: Option<WeightType> = Some(WeightType::U64);

    #[inline]
    fn from_stored(kind: Option<WeightType>, bits: u64) -> Self {
        if kind.is_some() { bits } else { 1 }
    }
}

impl Sealed for f64 {
    const KIND: Option<WeightType> = Some(WeightType::F64);

    #[inline]
    fn from_stored(kind: Option<WeightType>, bits: u64) -> Self {
        kind.map_or(1.0, |kind| kind.value(bits))
    }
}
