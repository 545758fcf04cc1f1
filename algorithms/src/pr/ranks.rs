//! The answer of PageRank.

use std::sync::OnceLock;

use tiergraph_alloc::LargeArray;
use tiergraph_graph::{Offsets, VertexId};
use tiergraph_runtime::Runtime;

use crate::Result;

/// The rank of each vertex.
#[derive(Debug)]
pub struct Ranks {
    pub(super) outcome: Outcome,
    /// Without them, each share is a whole rank.
    degrees: Option<Offsets>,
    tolerance: f64,
    /// The ranks themselves, once they have been asked for.
    values: OnceLock<LargeArray<f64>>,
}

/// What a variant found.
#[derive(Debug)]
pub(crate) struct Outcome {
    /// What each vertex gives to each out-neighbour, or all it has if there is none.
    pub(super) shares: Shares,
    /// The sum of the ranks that the shares stand for.
    pub(super) total: f64,
    pub(super) rounds: u32,
    /// No less than the change in L1 that one further round would make.
    pub(super) residual: f64,
}

#[derive(Debug)]
pub(crate) enum Shares {
    Single(LargeArray<f32>),
    Double(LargeArray<f64>),
    Fixed(LargeArray<u32>),
}

impl Ranks {
    pub(super) fn new(outcome: Outcome, degrees: Option<Offsets>, tolerance: f64) -> Self {
        Self { outcome, degrees, tolerance, values: OnceLock::new() }
    }

    /// The rank of `vertex`.
    #[inline]
    pub fn get(&self, vertex: VertexId) -> f64 {
        let share = match &self.outcome.shares {
            Shares::Single(shares) => shares[vertex as usize].into(),
            Shares::Double(shares) => shares[vertex as usize],
            Shares::Fixed(shares) => shares[vertex as usize].into(),
        };
        share * self.degrees.as_ref().map_or(1, |all| all.degree(vertex).max(1)) as f64
            / self.outcome.total
    }

    /// The rank of each vertex. Most variants keep only what a vertex gives to each neighbour, so
    /// the first call may allocate eight bytes for each vertex, which the answer keeps.
    pub fn values(&self, rt: &Runtime) -> Result<&[f64]> {
        if let Some(values) = self.values.get() {
            return Ok(values);
        }
        let vertices = match &self.outcome.shares {
            Shares::Double(ranks) if self.degrees.is_none() && self.outcome.total == 1.0 => {
                return Ok(ranks);
            }
            Shares::Double(shares) => shares.len(),
            Shares::Single(shares) => shares.len(),
            Shares::Fixed(shares) => shares.len(),
        };
        let values = rt.array_from(vertices, |vertex| self.get(vertex as VertexId))?;
        Ok(self.values.get_or_init(|| values))
    }

    /// The rounds that were done.
    pub fn rounds(&self) -> u32 {
        self.outcome.rounds
    }

    /// Whether one further round is known to change the ranks by less than the tolerance.
    pub fn converged(&self) -> bool {
        self.outcome.residual < self.tolerance
    }
}
