//! Rounds in which each vertex has a slot that its messages are combined in.

use tiergraph_alloc::{LargeArray, Memory};
use tiergraph_graph::Result;
use tiergraph_runtime::Runtime;

use super::post::{Post, WHOLE};
use super::{Agenda, Course, Crowd, Interval, Outlook, Route, Slots, bins, pull};
use crate::edges::Edges;
use crate::set::{Active, Set};
use crate::{Round, VertexProgram};

/// The memory of the rounds, beside the states and the slots for messages.
pub(crate) fn cost(memory: &Memory, workers: usize, vertices: usize, message_bytes: usize) -> u64 {
    Agenda::cost(memory, vertices)
        + Set::cost(memory, vertices)
        + pull::cost(vertices).max(workers as u64 * bins::cost(message_bytes))
}

pub(crate) struct Slotted<'a, P: VertexProgram> {
    rt: &'a Runtime,
    states: &'a mut [P::State],
    post: Post<P>,
    agenda: Agenda,
    /// The vertices of an interval, which one worker takes at a time.
    width: usize,
}

impl<'a, P: VertexProgram> Slotted<'a, P> {
    /// The `slots` hold no messages. The `route` is made last, since it takes what it can afford.
    pub(crate) fn new(
        rt: &'a Runtime,
        states: &'a mut [P::State],
        slots: LargeArray<P::Message>,
        route: impl FnOnce() -> Result<Route<P>>,
    ) -> Result<Self> {
        let (memory, vertices) = (rt.memory(), states.len());
        let (arrived, agenda) =
            (Set::new(&memory, vertices)?, Agenda::new::<P>(&memory, &memory, vertices)?);
        let route = route()?;
        let shift = match route {
            Route::Direct(shift) if shift < WHOLE => shift,
            _ => bins::interval_shift(vertices, rt.threads()),
        };
        Ok(Self { rt, states, post: Post::new(slots, arrived, route), agenda, width: 1 << shift })
    }

    fn each(
        &mut self,
        name: &'static str,
        step: impl Fn(Interval<'_, P>, Slots<'_, P::Message>) -> Outlook + Sync,
    ) -> Result<Outlook> {
        let (Post { slots, arrived, .. }, agenda, width) =
            (&mut self.post, &self.agenda, self.width);
        let parts =
            self.states.chunks_mut(width).zip(slots.chunks_mut(width)).zip((0..).step_by(width));
        let outlooks = self.rt.map(name, parts, |((states, messages), start)| {
            let interval =
                Interval { vertices: start..start + states.len(), states, recent: None, agenda };
            step(interval, Slots { messages, arrived, origin: 0 })
        })?;
        Ok(outlooks.into_iter().fold(Outlook::default(), Outlook::join))
    }
}

impl<P: VertexProgram> Course<P> for (Slotted<'_, P>, Edges<'_>) {
    fn each_interval(
        &mut self,
        name: &'static str,
        step: impl Fn(Interval<'_, P>) -> Outlook + Sync,
    ) -> Result<Outlook> {
        self.0.each(name, |interval, _| step(interval))
    }

    fn exchange(&mut self, program: &P, round: Round, crowd: Crowd) -> Result<Outlook> {
        let (rounds, edges) = self;
        let active =
            if crowd == Crowd::All { Active::All } else { Active::Only(&rounds.agenda.senders) };
        rounds.post.send(rounds.rt, edges, program, rounds.states, active)?;
        rounds.each("receive", |interval, slots| {
            interval.agenda.strike::<P>(&interval.vertices);
            interval.receive(program, round, crowd == Crowd::Few, slots)
        })
    }
}
