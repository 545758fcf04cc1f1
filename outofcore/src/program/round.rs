//! What a program sees of a round.

/// What the vertices of one round have in common.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Round {
    /// The first is 1.
    pub number: u64,
    /// The priority of the vertices that sent in it; 0 if they had none.
    pub priority: u64,
    /// Totals for [`VertexProgram::end_round`](crate::VertexProgram::end_round), over all vertices
    /// of the graph. A vertex may add to them, and sees only a part.
    pub sums: [f64; 4],
}
