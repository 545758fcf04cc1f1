//! Reading the logs of an interval back, in order of target. An interval whose logs outgrow the
//! memory is split: they are dealt to the logs of narrower intervals, as often as it takes.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use tiergraph_alloc::{LargeArray, Memory, Pod};
use tiergraph_graph::{Error, ErrorExt, Result};

use super::logs::{Logs, View};
use super::shape::Shape;
use crate::mail::Letter;
use crate::mail::radix::radix_sort;
use crate::spool::{Drive, Pool};

/// How far the letters must be in order.
#[derive(Clone, Copy)]
pub(crate) enum Grain<'a> {
    /// Those for each range of vertices whose width is this power of two come before the next.
    Tray(u32),
    /// They are sorted, and those for one vertex come together. A vertex that has more than a
    /// worker's share is gathered under this lock, so that the spare memory need hold only one.
    Vertex(&'a Mutex<()>),
}

type Take<'a, M> = dyn FnMut(&[Letter<M>]) -> Result<()> + 'a;

pub(crate) struct Gatherer<'a, M> {
    memory: Memory,
    shape: Shape,
    letters: LargeArray<Letter<M>>,
    spare: LargeArray<Letter<M>>,
    pub(crate) drive: Drive<'a>,
}

impl<'a, M: Pod> Gatherer<'a, M> {
    pub(crate) fn new(memory: &Memory, shape: Shape, drive: Drive<'a>) -> Result<Self> {
        let memory = memory.for_worker();
        let (letters, spare) =
            (memory.unspecified(shape.sorted)?, memory.unspecified(shape.sorted)?);
        Ok(Self { memory, shape, letters, spare, drive })
    }

    /// Gives `take` the letters that all workers' `logs` have for interval `number`.
    pub(crate) fn gather<'l>(
        &mut self,
        logs: impl Iterator<Item = &'l Logs<M>>,
        number: usize,
        grain: Grain<'_>,
        take: &mut Take<'_, M>,
    ) -> Result<()> {
        let views: Vec<_> = logs.map(|it| it.view(number)).filter(|it| it.len() > 0).collect();
        self.descend(&views, self.shape.intervals.get(number), grain, take)
    }

    fn descend(
        &mut self,
        views: &[View<'_, M>],
        vertices: Range<usize>,
        grain: Grain<'_>,
        take: &mut Take<'_, M>,
    ) -> Result<()> {
        let (count, bits) =
            (views.iter().map(View::len).sum(), vertices.len().next_power_of_two().ilog2());
        let (block_bytes, head) = (self.shape.block_bytes, &mut self.drive.reading);
        let mut load = |into: &mut [Letter<M>]| {
            let mut rest = into;
            View::read(views, block_bytes, head, |letters| {
                let (place, after) = std::mem::take(&mut rest).split_at_mut(letters.len());
                place.copy_from_slice(letters);
                rest = after;
                Ok(())
            })
        };
        match grain {
            _ if count == 0 => Ok(()),
            Grain::Tray(shift) if bits <= shift => View::read(views, block_bytes, head, take),
            _ if count <= self.letters.len() => {
                let letters = &mut self.letters[..count];
                load(letters)?;
                take(radix_sort(letters, &mut self.spare, bits, |it| it.target as u64))
            }
            Grain::Vertex(turn) if bits == 0 => {
                let _turn = turn.lock().unwrap_or_else(PoisonError::into_inner);
                let refusal = |_| too_many::<M>(&self.memory, count);
                let mut letters = self.memory.unspecified(count).map_err(refusal)?;
                load(&mut letters).and_then(|()| take(&letters))
            }
            Grain::Vertex(_) => {
                // Some parts will have more than their share.
                let parts = (2 * count).div_ceil(self.letters.len().max(1)).next_power_of_two();
                self.split(views, vertices, bits.saturating_sub(parts.ilog2()), grain, take)
            }
            Grain::Tray(shift) => self.split(views, vertices, shift, grain, take),
        }
    }

    /// Goes on with intervals of `1 << shift`, or as near to that as one pass can come.
    fn split(
        &mut self,
        views: &[View<'_, M>],
        vertices: Range<usize>,
        shift: u32,
        grain: Grain<'_>,
        take: &mut Take<'_, M>,
    ) -> Result<()> {
        let Shape { block_bytes, ways, .. } = self.shape;
        let shift = shift.max(vertices.len().div_ceil(ways).next_power_of_two().ilog2());
        let pool = Pool::new(&self.memory, block_bytes, 0);
        let mut parts = Logs::new(&self.memory, &vertices, shift, pool)?;
        let Drive { reading, writing } = &mut self.drive;
        View::read(views, block_bytes, reading, |letters| {
            parts.add(letters.iter().copied(), writing)
        })?;
        for (log, start) in
            parts.close(writing)?.into_iter().zip(vertices.clone().step_by(1 << shift))
        {
            let part = start..vertices.end.min(start + (1 << shift));
            self.descend(&[View(&log, &[])], part, grain, take)?;
            self.drive.writing.spool.erase(log.tape);
        }
        Ok(())
    }
}

/// The refusal of a vertex that is sent `count` messages.
pub(crate) fn too_many<M>(memory: &Memory, count: usize) -> Error {
    let bytes = [size_of::<Letter<M>>(), size_of::<M>()].map(|it| memory.cost((count * it) as u64));
    let task = format!("a vertex that is sent {count} messages in one round");
    Error::too_little_memory(memory, task, Shape::room_for_spare(bytes.iter().sum()))
}
