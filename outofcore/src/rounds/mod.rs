//! The rounds of a vertex program, which are the same wherever its edges come from.

mod agenda;
mod bins;
mod inbox;
mod post;
mod pull;

use std::mem;
use std::ops::Range;

use tiergraph_alloc::{LargeArray, Memory, prefetch};
use tiergraph_graph::{Result, VertexId};
use tiergraph_runtime::Runtime;

use self::agenda::{Agenda, Urgency};
pub(crate) use self::post::Route;
use self::post::{Post, WHOLE};
use crate::edges::Edges;
use crate::set::{Active, Set, places};
use crate::{Round, VertexProgram};

/// When fewer than this fraction of the vertices send, those that receive lie too far apart for the
/// processor to fetch them ahead.
const SPARSE_DIVISOR: usize = 256;

/// The memory of the rounds, beside the states and the slots for messages.
pub(crate) fn cost(memory: &Memory, workers: usize, vertices: usize, message_bytes: usize) -> u64 {
    Agenda::cost(memory, vertices)
        + Set::cost(memory, vertices)
        + pull::cost(vertices).max(workers as u64 * bins::cost(message_bytes))
}

pub(crate) struct Rounds<'a, P: VertexProgram> {
    rt: &'a Runtime,
    states: &'a mut [P::State],
    post: Post<P>,
    agenda: Agenda,
    /// The vertices of an interval, which one worker takes at a time.
    width: usize,
}

/// What is next for the vertices of some intervals.
#[derive(Clone, Copy, Default)]
struct Outlook {
    senders: usize,
    urgency: Urgency,
    sums: [f64; 4],
}

impl Outlook {
    fn join(self, other: Self) -> Self {
        let sums = std::array::from_fn(|index| self.sums[index] + other.sums[index]);
        Self {
            senders: self.senders + other.senders,
            urgency: self.urgency.max(other.urgency),
            sums,
        }
    }
}

/// The vertices that one worker has to itself.
struct Interval<'a, P: VertexProgram> {
    vertices: Range<usize>,
    states: &'a mut [P::State],
    slots: &'a mut [P::Message],
    arrived: &'a Set,
    agenda: &'a Agenda,
}

impl<'a, P: VertexProgram> Rounds<'a, P> {
    /// The `slots` hold no messages.
    pub(crate) fn new(
        rt: &'a Runtime,
        states: &'a mut [P::State],
        slots: LargeArray<P::Message>,
        route: Route<P>,
    ) -> Result<Self> {
        let (memory, vertices) = (rt.memory(), states.len());
        let shift = match route {
            Route::Direct(shift) if shift < WHOLE => shift,
            _ => bins::interval_shift(vertices, rt.threads()),
        };
        let (arrived, agenda) = (Set::new(&memory, vertices)?, Agenda::new(&memory, vertices)?);
        Ok(Self { rt, states, post: Post::new(slots, arrived, route), agenda, width: 1 << shift })
    }

    pub(crate) fn run(
        mut self,
        edges: &mut Edges<'_>,
        program: &mut P,
        is_active: impl Fn(VertexId, &P::State) -> bool + Sync,
    ) -> Result<()> {
        let mut outlook =
            self.each_interval("start", |interval| interval.start(program, &is_active))?;
        for number in 1.. {
            let mut round = Round { number, ..Round::default() };
            // An urgency is only a bound, so it may turn out that no vertex has it.
            while let (turn, Some(priority)) = (outlook.urgency, outlook.urgency.priority()) {
                let released =
                    self.each_interval("release", |interval| interval.release(program, turn))?;
                (outlook.senders, outlook.urgency) =
                    (outlook.senders + released.senders, released.urgency);
                if released.senders > 0 {
                    round.priority = priority;
                    break;
                }
            }
            let active = match outlook.senders {
                _ if P::ALWAYS_ACTIVE => Active::All,
                0 => break,
                senders if senders == self.states.len() => Active::All,
                _ => Active::Only(&self.agenda.senders),
            };
            self.post.send(self.rt, edges, program, self.states, active)?;
            let is_sparse = outlook.senders < self.states.len() / SPARSE_DIVISOR;
            outlook = self
                .each_interval("receive", |interval| interval.receive(program, round, is_sparse))?;
            if !program.end_round(&Round { sums: outlook.sums, ..round }) {
                break;
            }
        }
        Ok(())
    }

    fn each_interval(
        &mut self,
        name: &'static str,
        step: impl Fn(Interval<'_, P>) -> Outlook + Sync,
    ) -> Result<Outlook> {
        let (Post { slots, arrived, .. }, agenda, width) =
            (&mut self.post, &self.agenda, self.width);
        let parts =
            self.states.chunks_mut(width).zip(slots.chunks_mut(width)).zip((0..).step_by(width));
        let intervals = parts.map(|((states, slots), start)| Interval {
            vertices: start..start + states.len(),
            states,
            slots,
            arrived,
            agenda,
        });
        Ok(self.rt.map(name, intervals, step)?.into_iter().fold(Outlook::default(), Outlook::join))
    }
}

impl<P: VertexProgram> Interval<'_, P> {
    fn start(self, program: &P, is_active: impl Fn(VertexId, &P::State) -> bool) -> Outlook {
        let (start, mut senders) = (self.vertices.start, 0);
        for (states, word) in self.states.chunks(64).zip(start / 64..) {
            let bit = |(index, state)| {
                u64::from(is_active((64 * word + index) as VertexId, state)) << index
            };
            let bits = states.iter().enumerate().map(bit).fold(0, |bits, bit| bits | bit);
            senders += self
                .agenda
                .enter(word, bits, |vertex| program.priority(&self.states[vertex - start]));
        }
        Outlook { senders, urgency: self.agenda.urgency(&self.vertices), sums: [0.0; 4] }
    }

    fn release(self, program: &P, turn: Urgency) -> Outlook {
        let priority = |vertex: usize| program.priority(&self.states[vertex - self.vertices.start]);
        let senders = self.agenda.release(&self.vertices, turn, priority);
        Outlook { senders, urgency: self.agenda.urgency(&self.vertices), sums: [0.0; 4] }
    }

    /// The second half of a round.
    fn receive(self, program: &P, mut round: Round, is_sparse: bool) -> Outlook {
        let Self { vertices, states, slots, arrived, agenda } = self;
        let (start, mut senders) = (vertices.start, 0);
        agenda.senders.drain(&vertices, |_, _| ());
        if is_sparse {
            arrived.for_each_word(&vertices, |word, bits| {
                let index = 64 * word + bits.trailing_zeros() as usize - start;
                prefetch(states, index);
                prefetch(slots, index);
            });
        }
        let mut take = |word: usize, bits: u64| {
            let mut active = 0;
            for vertex in places(word, bits) {
                let message = mem::replace(&mut slots[vertex - start], P::NO_MESSAGE);
                let is_active = program.receive(
                    &mut round,
                    vertex as VertexId,
                    &mut states[vertex - start],
                    message,
                );
                active |= u64::from(is_active) << (vertex % 64);
            }
            senders +=
                agenda.enter(word, active, |vertex| program.priority(&states[vertex - start]));
        };
        if P::WAKES_ALL {
            vertices.clone().step_by(64).for_each(|first| {
                take(first / 64, !0 >> (first + 64).saturating_sub(vertices.end))
            });
        } else {
            arrived.drain(&vertices, take);
        }
        Outlook { senders, urgency: agenda.urgency(&vertices), sums: round.sums }
    }
}
