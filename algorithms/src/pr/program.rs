//! Synchronous rounds as a vertex program.

use bytemuck::{Pod, Zeroable};
use tiergraph_graph::VertexId;
use tiergraph_outofcore::{Along, Demand, Engine, Round, VertexProgram};

use super::balance::UNKNOWN_RESIDUAL;
use super::{Outcome, Pr, Shares};
use crate::Result;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(4))]
struct Page {
    /// What it gives to each out-neighbour, or all it has if there is none.
    share: f64,
    degree: VertexId,
}

/// The sums of a round.
const DANGLING: usize = 0;
const CHANGE: usize = 1;

struct Power<'a> {
    options: &'a Pr,
    vertices: f64,
    /// The rank of the vertices that have no edge to send it along.
    dangling: f64,
    rounds: u32,
    residual: f64,
}

impl VertexProgram for Power<'_> {
    type State = Page;
    type Message = f64;
    type Weight = ();
    const NO_MESSAGE: f64 = 0.0;
    const WAKES_ALL: bool = true;

    fn send(&self, _: VertexId, page: &Page, (): ()) -> f64 {
        page.share
    }

    fn combine(a: f64, b: f64) -> f64 {
        a + b
    }

    fn receive(&self, round: &mut Round, _: VertexId, page: &mut Page, received: f64) -> bool {
        let (damping, ways) = (self.options.damping, page.degree.max(1) as f64);
        let rank = (1.0 - damping + damping * self.dangling) / self.vertices + damping * received;
        round.sums[DANGLING] += rank * f64::from(page.degree == 0);
        round.sums[CHANGE] += (rank - page.share * ways).abs();
        page.share = rank / ways;
        true
    }

    fn end_round(&mut self, round: &Round) -> bool {
        (self.dangling, self.rounds) = (round.sums[DANGLING], self.rounds + 1);
        self.residual = self.options.damping * round.sums[CHANGE];
        self.options.goes_on(self.rounds, self.residual)
    }
}

pub(super) fn demand() -> Demand {
    Demand::default().then_run::<Power<'_>>()
}

pub(super) fn ranks(engine: &mut Engine<'_>, options: &Pr) -> Result<Outcome> {
    let (vertices, mut sinks) = (engine.graph().vertex_count() as f64, 0_usize);
    let mut pages = engine.array_by_degree(Along::Outgoing, |_, degree| {
        sinks += usize::from(degree == 0);
        Page { share: (vertices * degree.max(1) as f64).recip(), degree: degree as VertexId }
    })?;
    let dangling = sinks as f64 / vertices;
    let mut power = Power { options, vertices, dangling, rounds: 0, residual: UNKNOWN_RESIDUAL };
    if options.goes_on(0, UNKNOWN_RESIDUAL) {
        engine.run(&mut power, &mut pages, |_, _| true)?;
    }
    let rank = |page: Page| page.share * page.degree.max(1) as f64;
    let shares = Shares::Double(engine.array(|vertex| rank(pages[vertex as usize]))?);
    Ok(Outcome { shares, total: 1.0, rounds: power.rounds, residual: power.residual })
}
