//! What happens to the vertices of one interval between two sendings.

use std::mem;
use std::ops::Range;

use tiergraph_alloc::prefetch;
use tiergraph_graph::VertexId;

use super::agenda::{Agenda, Urgency};
use crate::set::{Set, places};
use crate::sweep::Recent;
use crate::{Round, VertexProgram};

/// What is next for the vertices of some intervals.
#[derive(Clone, Copy, Default)]
pub(crate) struct Outlook {
    pub(crate) senders: usize,
    pub(crate) urgency: Urgency,
    pub(crate) sums: [f64; 4],
}

impl Outlook {
    pub(crate) fn join(self, other: Self) -> Self {
        let sums = std::array::from_fn(|index| self.sums[index] + other.sums[index]);
        Self {
            senders: self.senders + other.senders,
            urgency: self.urgency.max(other.urgency),
            sums,
        }
    }
}

/// The vertices that one worker has to itself.
pub(crate) struct Interval<'a, P: VertexProgram> {
    pub(crate) vertices: Range<usize>,
    pub(crate) states: &'a mut [P::State],
    /// What it has of the states stands in for those above.
    pub(crate) recent: Option<&'a mut Recent<P::State>>,
    pub(crate) agenda: &'a Agenda,
}

/// The combined messages of an interval.
pub(crate) struct Slots<'a, M> {
    pub(crate) messages: &'a mut [M],
    /// It has those vertices that were sent something, unless the program wakes all.
    pub(crate) arrived: &'a Set,
    /// The vertex that the first bit of that stands for.
    pub(crate) origin: usize,
}

impl<P: VertexProgram> Interval<'_, P> {
    pub(super) fn start(
        self,
        program: &P,
        is_active: impl Fn(VertexId, &P::State) -> bool,
    ) -> Outlook {
        let (start, mut senders) = (self.vertices.start, 0);
        for (states, word) in self.states.chunks(64).zip(start / 64..) {
            let bit = |(index, state)| {
                u64::from(is_active((64 * word + index) as VertexId, state)) << index
            };
            let bits = states.iter().enumerate().map(bit).fold(0, |bits, bit| bits | bit);
            senders += self
                .agenda
                .enter::<P>(word, bits, |vertex| program.priority(&self.states[vertex - start]));
        }
        Outlook { senders, urgency: self.agenda.urgency(&self.vertices), sums: [0.0; 4] }
    }

    pub(super) fn release(self, program: &P, turn: Urgency) -> Outlook {
        let priority = |vertex: usize| {
            let recent = self.recent.as_ref().and_then(|it| it.get(vertex));
            program.priority(recent.unwrap_or(&self.states[vertex - self.vertices.start]))
        };
        let senders = self.agenda.release(&self.vertices, turn, priority);
        Outlook { senders, urgency: self.agenda.urgency(&self.vertices), sums: [0.0; 4] }
    }

    /// The second half of a round. It leaves the `slots` empty.
    pub(crate) fn receive(
        mut self,
        program: &P,
        mut round: Round,
        is_sparse: bool,
        slots: Slots<'_, P::Message>,
    ) -> Outlook {
        let (Slots { messages, arrived, origin }, start) = (slots, self.vertices.start);
        let places = start - origin..self.vertices.end - origin;
        if is_sparse && self.recent.is_none() {
            arrived.for_each_word(&places, |word, bits| {
                let index = 64 * word + bits.trailing_zeros() as usize - places.start;
                prefetch(self.states, index);
                prefetch(messages, index);
            });
        }
        let mut message =
            |vertex: usize| mem::replace(&mut messages[vertex - start], P::NO_MESSAGE);
        if P::WAKES_ALL {
            arrived.drain(&places, |_, _| ());
            return self.wake(program, round, message);
        }
        let mut senders = 0;
        arrived.drain(&places, |word, bits| {
            senders += self.take(program, &mut round, origin / 64 + word, bits, &mut message);
        });
        Outlook { senders, urgency: self.agenda.urgency(&self.vertices), sums: round.sums }
    }

    /// Has every vertex receive its `message`.
    pub(crate) fn wake(
        mut self,
        program: &P,
        mut round: Round,
        mut message: impl FnMut(usize) -> P::Message,
    ) -> Outlook {
        let (vertices, mut senders) = (self.vertices.clone(), 0);
        for first in vertices.clone().step_by(64) {
            let bits = !0 >> (first + 64).saturating_sub(vertices.end);
            senders += self.take(program, &mut round, first / 64, bits, &mut message);
        }
        Outlook { senders, urgency: self.agenda.urgency(&vertices), sums: round.sums }
    }

    /// Has the vertices that `bits` of `word` stand for receive, and says how many send at once.
    #[inline(always)]
    fn take(
        &mut self,
        program: &P,
        round: &mut Round,
        word: usize,
        bits: u64,
        message: &mut impl FnMut(usize) -> P::Message,
    ) -> usize {
        let (start, mut active) = (64 * word, 0);
        let stored =
            &mut self.states[start - self.vertices.start..][..64.min(self.vertices.end - start)];
        let states = match &mut self.recent {
            Some(recent) => recent.line(word, stored),
            None => stored,
        };
        for vertex in places(word, bits) {
            let state = &mut states[vertex - start];
            let is_active = program.receive(round, vertex as VertexId, state, message(vertex));
            active |= u64::from(is_active) << (vertex % 64);
        }
        self.agenda.enter::<P>(word, active, |vertex| program.priority(&states[vertex - start]))
    }
}
