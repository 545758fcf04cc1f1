//! What a vertex of a message program has and can do while it acts.

use std::iter;

use tiergraph_graph::{Error, ErrorExt, Result, VertexId};

use crate::MessageProgram;
use crate::mail::{Letter, Logs};
use crate::shelves::List;
use crate::spool::Head;

/// Where one worker's messages go.
pub(crate) struct Outbox<'a, M> {
    pub(crate) logs: Logs<M>,
    pub(crate) head: Head<'a>,
    vertices: usize,
}

impl<'a, M> Outbox<'a, M> {
    pub(crate) fn new(logs: Logs<M>, head: Head<'a>, vertices: usize) -> Self {
        Self { logs, head, vertices }
    }
}

/// What a vertex has and can do while it acts. If anything fails, the run ends with that error.
pub struct Turn<'t, 'a, P: MessageProgram> {
    vertex: VertexId,
    messages: &'t [P::Message],
    list: &'t mut List<P::Weight>,
    outbox: &'t mut Outbox<'a, P::Message>,
    /// Whether the list has changed.
    outcome: Result<bool>,
}

impl<'t, 'a, P: MessageProgram> Turn<'t, 'a, P> {
    pub(crate) fn new(
        vertex: VertexId,
        messages: &'t [P::Message],
        list: &'t mut List<P::Weight>,
        outbox: &'t mut Outbox<'a, P::Message>,
    ) -> Self {
        Self { vertex, messages, list, outbox, outcome: Ok(false) }
    }

    pub(crate) fn finish(self) -> Result<bool> {
        self.outcome
    }

    /// The vertex that acts.
    pub fn vertex(&self) -> VertexId {
        self.vertex
    }

    /// Its messages, as [`MessageProgram::receive`] left them.
    pub fn messages(&self) -> &'t [P::Message] {
        self.messages
    }

    /// The number of its edges.
    pub fn degree(&self) -> usize {
        self.list.len()
    }

    /// The other end and the weight of the edge at `index`, which is below its degree. The edges of
    /// one direction are in order of that end, and those that were added come last.
    pub fn edge(&self, index: usize) -> (VertexId, P::Weight) {
        (self.list[index].target, self.list[index].message)
    }

    /// Sends `message` to `target`, which need not be a neighbour.
    #[inline]
    pub fn send(&mut self, target: VertexId, message: P::Message) {
        let Outbox { logs, head, vertices } = self.outbox;
        attempt(&mut self.outcome, false, || {
            check(target, *vertices)
                .and_then(|()| logs.add(iter::once(Letter { target, message }), head))
        });
    }

    /// Sends `message` along each of its edges.
    #[inline]
    pub fn send_to_all(&mut self, message: P::Message) {
        let letters = self.list.iter().map(|edge| Letter { target: edge.target, message });
        let Outbox { logs, head, .. } = self.outbox;
        attempt(&mut self.outcome, false, || logs.add(letters, head));
    }

    /// Removes the edges for which `keep` is false. The change is to this vertex's list alone, and
    /// lasts until the run ends. The graph itself is never changed.
    pub fn retain(&mut self, mut keep: impl FnMut(VertexId, P::Weight) -> bool) {
        const { assert!(P::CHANGES_EDGES, "a program that changes edges must set CHANGES_EDGES") };
        let mut kept = 0;
        for index in 0..self.list.len() {
            let edge = self.list[index];
            self.list[kept] = edge;
            kept += usize::from(keep(edge.target, edge.message));
        }
        attempt(&mut self.outcome, kept < self.list.len(), || Ok(()));
        self.list.truncate(kept);
    }

    /// Adds an edge, as [`Turn::retain`] removes some.
    pub fn add(&mut self, target: VertexId, weight: P::Weight) {
        const { assert!(P::CHANGES_EDGES, "a program that changes edges must set CHANGES_EDGES") };
        attempt(&mut self.outcome, true, || {
            check(target, self.outbox.vertices)?;
            Ok(self.list.push(Letter { target, message: weight })?)
        });
    }
}

/// Takes a `step` that `is_change` or not, unless an earlier one has failed.
#[inline(always)]
fn attempt(outcome: &mut Result<bool>, is_change: bool, step: impl FnOnce() -> Result<()>) {
    if let Ok(has_changed) = outcome {
        *has_changed |= is_change;
        if let Err(error) = step() {
            *outcome = Err(error);
        }
    }
}

#[inline]
fn check(vertex: VertexId, vertices: usize) -> Result<()> {
    match (vertex as usize) < vertices {
        true => Ok(()),
        false => {
            Err(Error::unsuitable("the program has named a vertex that the graph does not have"))
        }
    }
}
