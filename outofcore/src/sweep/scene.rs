//! One task of a message program's round: its vertices receive, and then act.

use std::ops::Range;

use tiergraph_graph::{Result, VertexId};

use super::{Task, Window};
use crate::mail::Letter;
use crate::set::Set;
use crate::shelves::{Librarian, Library, Visit};
use crate::turn::Outbox;
use crate::{MessageProgram, Round, Turn};

pub(super) struct Scene<'s, 'a, P: MessageProgram> {
    pub(super) program: &'s P,
    pub(super) round: Round,
    pub(super) task: Task<'s, P::State>,
    pub(super) window: Window<'s>,
    pub(super) acting: &'s Set,
    pub(super) library: &'s Library<'s>,
    pub(super) librarian: &'s mut Librarian<'a, P::Weight>,
    pub(super) outbox: &'s mut Outbox<'a, P::Message>,
}

impl<P: MessageProgram> Scene<'_, '_, P> {
    /// Has those of `vertices`, which are interval `number`, act that `is_active` chooses.
    pub(super) fn start(
        &mut self,
        number: usize,
        mut vertices: Range<usize>,
        is_active: impl Fn(VertexId, &P::State) -> bool,
    ) -> Result<()> {
        while !vertices.is_empty() {
            let part = self.window.reach(vertices.clone());
            let state = |vertex: usize| &self.task.states[vertex - self.task.vertices.start];
            part.clone()
                .filter(|&it| is_active(it as VertexId, state(it)))
                .for_each(self.acting.writer());
            vertices.start = part.end;
            self.act(number, part, &[], &[])?;
        }
        Ok(())
    }

    /// Has the targets of the sorted `letters` receive them, and act if they then want to.
    pub(super) fn receive(
        &mut self,
        number: usize,
        mut letters: &[Letter<P::Message>],
        room: &mut [P::Message],
    ) -> Result<()> {
        while let (Some(first), Some(last)) = (letters.first(), letters.last()) {
            let part = self.window.reach(first.target as usize..last.target as usize + 1);
            let (own, rest) =
                letters.split_at(letters.partition_point(|it| (it.target as usize) < part.end));
            room.iter_mut().zip(own).for_each(|(message, letter)| *message = letter.message);
            let (mut start, mut enter) = (0, self.acting.writer());
            for run in own.chunk_by(|a, b| a.target == b.target) {
                let (vertex, messages) = (run[0].target, &mut room[start..start + run.len()]);
                let state = &mut self.task.states[vertex as usize - self.task.vertices.start];
                if self.program.receive(&mut self.round, vertex, state, messages) {
                    enter(vertex as usize);
                }
                start += run.len();
            }
            self.act(number, part, own, room).map(|()| letters = rest)?;
        }
        Ok(())
    }

    /// Has those of `vertices` act that are to. The `messages` stand in the places of their `letters`.
    fn act(
        &mut self,
        number: usize,
        vertices: Range<usize>,
        letters: &[Letter<P::Message>],
        messages: &[P::Message],
    ) -> Result<()> {
        let Self { program, round, task, acting, library, librarian, outbox, .. } = self;
        if acting.first(vertices.clone()).is_none() {
            return Ok(());
        }
        let (shelf, mut end) = (&mut task.shelves[number - task.numbers.start], 0);
        Visit { library, shelf, librarian, vertices }.lists(acting, |vertex, list| {
            let is_next = letters.get(end).is_some_and(|it| it.target == vertex);
            let start =
                if is_next { end } else { letters.partition_point(|it| it.target < vertex) };
            end = start + letters[start..].iter().take_while(|it| it.target == vertex).count();
            let state = &mut task.states[vertex as usize - task.vertices.start];
            let mut turn = Turn::new(vertex, &messages[start..end], list, outbox);
            program.act(round, state, &mut turn);
            turn.finish()
        })
    }
}
