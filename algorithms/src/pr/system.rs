//! The equations that the pulling variants solve, and the control of their rounds.
//!
//! An isolated vertex's rank is just the base, so it takes no part until the end.

use std::hint::select_unpredictable;
use std::ops::Range;

use tiergraph_alloc::AtomicArray;
use tiergraph_graph::{Csr, Graph, Offsets};
use tiergraph_runtime::{Runtime, Sum};

use super::options::Pr;
use super::ranks::Outcome;
use super::share::Share;
use super::totals::{Totals, UNKNOWN_RESIDUAL};
use crate::Result;

pub(super) struct System<'a> {
    pub(super) incoming: &'a Csr,
    pub(super) degrees: &'a Offsets,
    pub(super) damping: f64,
    options: &'a Pr,
    is_symmetric: bool,
    /// The vertices that are not isolated.
    linked: usize,
}

impl<'a> System<'a> {
    pub(super) fn new(rt: &Runtime, graph: &'a Graph, options: &'a Pr) -> Result<Self> {
        let (incoming, degrees, damping) =
            (graph.incoming(rt)?, graph.out_offsets(rt)?, options.damping);
        let system = Self {
            incoming,
            degrees,
            damping,
            options,
            is_symmetric: !graph.stats().directed,
            linked: 0,
        };
        let linked = rt.reduce("count linked", 0..graph.vertex_count(), Sum, |block| {
            system.rows(block).filter(|(_, edges, degree)| degree + edges.len() > 0).count()
        })?;
        Ok(Self { linked, ..system })
    }

    /// Each vertex of `block`, the positions of its incoming edges, and its out-degree.
    #[inline(always)]
    pub(super) fn rows(
        &self,
        block: Range<usize>,
    ) -> impl Iterator<Item = (usize, Range<usize>, usize)> + use<'a> {
        let ends = |offsets: &'a Offsets| offsets.as_slice()[block.start..=block.end].windows(2);
        let both = ends(self.incoming.offsets()).zip(ends(self.degrees));
        block.zip(both).map(|(vertex, (into, out))| {
            (vertex, into[0] as usize..into[1] as usize, (out[1] - out[0]) as usize)
        })
    }

    /// The function from a vertex's out-degree, or 1, to a good first share. In an undirected
    /// graph, a walk that never jumps visits each vertex in proportion to its degree.
    pub(super) fn guess(&self) -> impl Fn(f64) -> f64 + Sync + use<> {
        let by_degree = if self.is_symmetric { self.damping } else { 0.0 };
        let even = (1.0 - by_degree) / self.linked.max(1) as f64;
        let per_edge = by_degree / self.incoming.targets().len().max(1) as f64;
        move |fanout| per_edge + even / fanout
    }

    /// The shares that `first` gives to the vertices that are not isolated, and their totals.
    pub(super) fn start<S: Share>(
        &self,
        rt: &Runtime,
        first: impl Fn(f64) -> f64 + Sync,
    ) -> Result<(AtomicArray<S>, Totals)> {
        let vertices = self.incoming.vertex_count();
        let share = AtomicArray::from(rt.memory().zeroed::<S>(vertices)?);
        let totals = rt.reduce("start", 0..vertices, Sum, |block| {
            self.rows(block).fold(Totals::default(), |totals, (vertex, edges, degree)| {
                let fanout = degree.max(1) as f64;
                let own = S::round(first(fanout) * (degree + edges.len()).min(1) as f64);
                share[vertex].store(own);
                totals + Totals::of(own.into() * fanout, degree, 0.0)
            })
        })?;
        Ok((share, totals))
    }
}

/// What one round is to do.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) base: f64,
    /// Each rank moves this many times the way to what its equation asks for.
    pub(super) relaxation: f64,
    /// The most error that a change in a rank leaves in the equations, for each unit of it.
    pub(super) error_per_change: f64,
}

/// Decides on each round, and when to stop.
pub(super) struct Rounds<'a> {
    system: &'a System<'a>,
    /// What the precision of the shares may add to the residual.
    rounding: f64,
    totals: Totals,
    base: f64,
    relaxation: f64,
    /// Over-relaxation is still thought to help.
    may_over_relax: bool,
    done: u32,
    residual: f64,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(system: &'a System<'a>, totals: Totals, rounding: f64) -> Self {
        let residual = if system.linked == 0 { 0.0 } else { UNKNOWN_RESIDUAL };
        let may_over_relax = system.is_symmetric;
        Self {
            system,
            rounding,
            totals,
            base: 1.0,
            relaxation: 1.0,
            may_over_relax,
            done: 0,
            residual,
        }
    }

    /// Never over-relaxes, as rounds must not in which neighbours move at the same time.
    pub(super) fn plain(self) -> Self {
        Self { may_over_relax: false, ..self }
    }

    pub(super) fn next(&mut self) -> Option<Step> {
        let &System { damping, options, linked, .. } = self.system;
        if linked == 0 || self.residual < options.tolerance || self.done == options.max_rounds {
            return None;
        }
        self.base = self.totals.base(damping, linked);
        Some(Step {
            base: self.base,
            relaxation: self.relaxation,
            error_per_change: damping + 1.0 - self.relaxation.recip(),
        })
    }

    /// Takes the totals of the round that [`Self::next`] gave.
    pub(super) fn record(&mut self, totals: Totals) {
        let &System { damping, linked, .. } = self.system;
        let isolated = (self.system.incoming.vertex_count() - linked) as f64 * self.base;
        let residual =
            totals.residual(self.base, damping, linked) * totals.total / (totals.total + isolated);
        let rate = residual / self.residual;
        // Successive over-relaxation converges on a symmetric system. Young's formula gives the
        // best factor from the rate of plain rounds, which is at most the damping squared.
        self.may_over_relax &= rate < 1.0 || self.done < 3;
        self.relaxation = match (self.may_over_relax, self.done) {
            (true, 1) => 2.0 / (1.0 + (1.0 - rate.sqrt().min(damping * damping)).sqrt()),
            (true, _) => self.relaxation,
            (false, _) => 1.0,
        };
        (self.totals, self.done, self.residual) = (totals, self.done + 1, residual + self.rounding);
    }

    /// Gives the isolated vertices their rank, and sums the ranks as they were rounded.
    pub(super) fn finish<S: Share>(self, rt: &Runtime, share: AtomicArray<S>) -> Result<Outcome> {
        let (system, vertices) = (self.system, share.cells().len());
        let base = S::round(self.base);
        let total = rt.reduce("total", 0..vertices, Sum, |block| {
            system.rows(block).fold(0.0, |total, (vertex, edges, degree)| {
                let own =
                    select_unpredictable(degree + edges.len() > 0, share[vertex].load(), base);
                share[vertex].store(own);
                total + own.into() * degree.max(1) as f64
            })
        })?;
        Ok(Outcome { shares: S::erase(share), total, rounds: self.done, residual: self.residual })
    }
}
