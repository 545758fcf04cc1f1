//! The distance within which most of a well-connected graph lies.
//!
//! Once a search has spread over a few percent of such a graph, it covers nearly all the rest
//! within a few typical gaps between a vertex's weights. Most edges are heavier than that, and
//! lead to a vertex that a lighter path has reached. Any horizon gives the right distances; a
//! good one saves looking at the far ends of those edges.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use tiergraph_graph::WeightType;

use super::length::Length;
use super::search::Search;
use crate::shape::has_wide_levels;

/// The spread is judged by how many of about this many evenly spaced edges have been passed, so
/// the workers share a counter only that many times.
const LANDMARKS: usize = 256;
/// The horizon is fixed once this many are, which is a few percent.
const SPREAD: usize = 8;
/// The gaps from there to the horizon. In a random graph the odds of being reached grow by a
/// factor of e with each.
const GAPS: f64 = 8.0;

pub(super) struct Horizon<D> {
    /// The logarithm of the distance between landmarks.
    spacing: u32,
    passed: AtomicUsize,
    /// How far the horizon lies beyond the distance at which it is fixed.
    reach: f64,
    limit: OnceLock<D>,
}

impl<D: Length> Horizon<D> {
    pub(super) fn none() -> Self {
        Self {
            spacing: usize::BITS - 1,
            passed: AtomicUsize::new(0),
            reach: 0.0,
            limit: D::UNREACHED.into(),
        }
    }

    /// Crossing a horizon needs the weights of incoming edges, and pays only if most edges are
    /// heavier than its reach and lead anywhere in the graph.
    pub(super) fn for_search(search: &Search<'_>) -> Self {
        let stats = search.graph.stats();
        let reach = GAPS * 2.0 * search.typical_weight / stats.mean_degree();
        if stats.directed
            || reach > search.typical_weight
            || !has_wide_levels(search.graph)
            || !stats.is_scattered()
        {
            return Self::none();
        }
        let is_integer = stats.weights.is_none_or(WeightType::is_integer);
        let reach = if is_integer { reach.ceil() } else { reach };
        let spacing = (stats.arcs / LANDMARKS).max(1).ilog2();
        Self { spacing, reach, limit: OnceLock::new(), ..Self::none() }
    }

    /// The least distance that is beyond the horizon; unreached until that has been fixed.
    pub(super) fn limit(&self) -> D {
        self.limit.get().copied().unwrap_or(D::UNREACHED)
    }

    /// Notes that the search is following the edges at `positions`, from `distance`.
    #[inline(always)]
    pub(super) fn observe(&self, positions: &Range<usize>, distance: D) {
        let landmarks = (positions.end >> self.spacing) - (positions.start >> self.spacing);
        if landmarks > 0 && self.passed.fetch_add(landmarks, Relaxed) + landmarks >= SPREAD {
            self.limit.get_or_init(|| distance.plus(self.reach));
        }
    }
}
