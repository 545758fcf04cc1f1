//! Gauss-Seidel rounds: each vertex sums the latest shares of its in-neighbours, in place.
//!
//! A vertex that read a share before it changed is off by that change, so the error after a round
//! is bounded by the round's own change, however the threads interleaved.

use std::ops::Range;

use tiergraph_alloc::Atomic;
use tiergraph_graph::{Graph, Simd, vectorized};
use tiergraph_runtime::{Runtime, Sum};

use super::gather;
use super::options::Pr;
use super::ranks::Outcome;
use super::share::Share;
use super::system::{Rounds, Step, System};
use super::totals::Totals;
use crate::Result;

/// With fewer vertices, shares in double precision cost no more than narrow ones.
pub(super) const FEW_VERTICES: usize = 1 << 16;

pub(super) fn ranks(rt: &Runtime, graph: &Graph, options: &Pr) -> Result<Outcome> {
    let system = System::new(rt, graph, options)?;
    if graph.vertex_count() > FEW_VERTICES && options.tolerance > 16.0 * f32::ROUNDING {
        iterate::<f32>(rt, &system)
    } else {
        iterate::<f64>(rt, &system)
    }
}

fn iterate<S: Share>(rt: &Runtime, system: &System<'_>) -> Result<Outcome> {
    let (share, totals) = system.start::<S>(rt, system.guess())?;
    let (mut rounds, simd) = (Rounds::new(system, totals, 3.0 * S::ROUNDING), Simd::detect());
    while let Some(step) = rounds.next() {
        let sweep = Sweep { system, share: share.cells(), step };
        let totals = rt.reduce("pull", system.incoming.blocks(), Sum, |block| {
            vectorized!(simd, sweep.over(block))
        })?;
        rounds.record(totals);
    }
    rounds.finish(rt, share)
}

/// One round.
struct Sweep<'a, S: Share> {
    system: &'a System<'a>,
    share: &'a [Atomic<S>],
    step: Step,
}

impl<S: Share> Sweep<'_, S> {
    #[inline(always)]
    fn over(&self, block: Range<usize>) -> Totals {
        let (&Self { system, share, step }, mut totals) = (self, Totals::default());
        let (sources, damping) = (system.incoming.targets(), system.damping);
        let (into, out) = (system.incoming.offsets().as_slice(), system.degrees.as_slice());
        // A vertex often waits for the one just before it, so the block's halves are interleaved.
        let half = block.len().div_ceil(2);
        for turn in 0..block.len() {
            let vertex = block.start + turn / 2 + turn % 2 * half;
            let (edges, degree) =
                (into[vertex] as usize..into[vertex + 1] as usize, out[vertex + 1] - out[vertex]);
            if degree == 0 && edges.is_empty() {
                continue;
            }
            let (fanout, old) = (degree.max(1) as f64, share[vertex].load().into());
            let received = gather::sum(share, sources, edges, |share| share.load().into());
            let target = (step.base + damping * received) * fanout.recip();
            let change = step.relaxation * (target - old);
            share[vertex].store(S::round(old + change));
            totals.total += (old + change) * fanout;
            match degree {
                0 => totals.sinks += old + change,
                _ => totals.error += change.abs() * fanout,
            }
        }
        Totals { error: totals.error * step.error_per_change, ..totals }
    }
}
