//! Walks as messages, which all take a step in each round. A message is the number of a stop.

use tiergraph_graph::{Graph, VertexId};
use tiergraph_outofcore::{Demand, Engine, EngineOptions, MessageProgram, Round, Turn};

use super::{Visits, Walk, Walks};
use crate::Result;

struct Step {
    dice: Walks,
    vertices: usize,
}

impl MessageProgram for Step {
    type State = u64;
    type Message = u64;
    type Weight = ();

    fn act(&self, round: &mut Round, _: &mut u64, turn: &mut Turn<'_, '_, Self>) {
        if round.number == 1 {
            for walker in (u64::from(turn.vertex())..self.dice.walkers).step_by(self.vertices) {
                let stop = walker * self.dice.stops;
                turn.send(self.dice.choose(stop, self.vertices) as VertexId, stop);
            }
        } else if turn.degree() > 0 {
            for stop in turn.messages().iter().map(|stop| stop + 1) {
                turn.send(turn.edge(self.dice.choose(stop, turn.degree())).0, stop);
            }
        }
    }

    fn receive(&self, round: &mut Round, _: VertexId, visits: &mut u64, stops: &mut [u64]) -> bool {
        *visits += stops.len() as u64;
        round.number <= self.dice.stops
    }
}

pub(super) fn demand(_: &Graph, _: &EngineOptions) -> Result<Demand> {
    Ok(Demand::default().then_run_messages::<Step>())
}

pub(super) fn solve(engine: &mut Engine<'_>, options: &Walk) -> Result<Visits> {
    let (dice, mut counts) = (Walks::new(options, engine.graph())?, engine.array(|_| 0)?);
    let mut step = Step { dice, vertices: engine.graph().vertex_count() };
    // The first vertices send the walks to their starts.
    engine.run_messages(&mut step, &mut counts, |vertex, _| u64::from(vertex) < dice.walkers)?;
    Ok(Visits { counts, walkers: dice.walkers })
}
