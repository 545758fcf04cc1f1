//! The choice between pushing and pulling.

/// Which way an [`EdgeMap`](crate::EdgeMap) follows edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// Whichever is cheaper in each round.
    #[default]
    Auto,
    /// From a list of active vertices along their outgoing edges.
    Push,
    /// The same, from a bitmap of active vertices.
    DensePush,
    /// Into each vertex along its incoming edges, from those that are active.
    Pull,
}
