//! One log of messages for each interval of vertices (Matam, Hashemi and Annavaram,
//! "PartitionedVC: Partitioned External Memory Graph Analytics Framework for SSDs"). A message is
//! written once and read once, and nothing is sorted outside memory.

mod gather;
mod logs;
mod shape;

use std::ops::Range;

use tiergraph_alloc::{Memory, Pod};
use tiergraph_graph::Result;
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

pub(crate) use self::gather::{Gatherer, Grain, too_many};
pub(crate) use self::logs::Logs;
pub(crate) use self::shape::Shape;
use super::{Allowance, Carrier, Combiner, Courier, Letter, Post, Tray};
use crate::intervals::{self, Intervals, fuse};
use crate::spool::{Drive, Head};

/// The tray takes up to this fraction of the memory, and no more than the last cache has for a core.
const TRAY_DIVISOR: usize = 3;
const LARGEST_TRAY: usize = 2200 << 10;

pub(crate) struct Multilog<'a, M: Pod> {
    intervals: Intervals,
    wakes_all: bool,
    logs: PerWorker<Logs<M>>,
    desks: PerWorker<(Gatherer<'a, M>, Tray<M>)>,
}

impl<'a, M: Pod> Multilog<'a, M> {
    /// With one of `drives` for each worker.
    pub(crate) fn new(
        memory: &Memory,
        allowance: Allowance,
        combiner: Combiner<M>,
        drives: Vec<Drive<'a>>,
    ) -> Result<Self> {
        let shift = Tray::<M>::shift(allowance, LARGEST_TRAY.min(allowance.bytes / TRAY_DIVISOR));
        let rest = Allowance {
            bytes: allowance.bytes.saturating_sub(Tray::<M>::bytes(shift)),
            ..allowance
        };
        let wanted = allowance.vertices.div_ceil(1 << shift);
        let shape = Shape::new::<M>(rest, 1, wanted, |it| it.shift <= shift);
        let shift = shift.min(shape.intervals.shift);
        let desk =
            |drive| Ok((Gatherer::new(memory, shape, drive)?, Tray::new(memory, shift, combiner)?));
        Ok(Self {
            intervals: shape.intervals,
            wakes_all: combiner.wakes_all,
            logs: drives.iter().map(|_| shape.logs(memory)).collect::<Result<_>>()?,
            desks: drives.into_iter().map(desk).collect::<Result<_>>()?,
        })
    }
}

impl<M: Pod + Send> Post<M> for (&mut Logs<M>, &mut Head<'_>) {
    fn post(&mut self, letters: &[Letter<M>]) -> Result<()> {
        self.0.add(letters.iter().copied(), self.1)
    }

    fn settle(&mut self) -> Result<()> {
        self.1.settle()
    }
}

impl<M: Pod + Send + Sync> Carrier<M> for Multilog<'_, M> {
    fn intervals(&self) -> Intervals {
        self.intervals
    }

    fn posts(&mut self) -> PerWorker<Box<dyn Post<M> + '_>> {
        let heads = self.desks.iter_mut().map(|desk| &mut desk.0.drive.writing);
        self.logs.iter_mut().zip(heads).map(|post| Box::new(post) as _).collect()
    }

    fn collect(&mut self, rt: &Runtime, numbers: Range<usize>) -> Result<Vec<Range<usize>>> {
        let woken = usize::from(self.wakes_all) << self.intervals.shift;
        let load = |number| woken + self.logs.iter().map(|logs| logs.len(number)).sum::<usize>();
        let loads: Vec<usize> = numbers.clone().map(load).collect();
        Ok(fuse(numbers.start, &loads, rt.threads(), intervals::PER_WORKER))
    }

    fn couriers(&mut self) -> PerWorker<Box<Courier<'_, M>>> {
        let (logs, intervals, is_noted) = (&self.logs, self.intervals, !self.wakes_all);
        let couriers = self.desks.iter_mut().map(|(gatherer, tray)| {
            Box::new(move |vertices: Range<usize>, take: &mut dyn FnMut(&mut Tray<M>)| {
                let grain = Grain::Tray(tray.slots.len().ilog2());
                tray.vertices = 0..0;
                for number in intervals.covering(&vertices) {
                    gatherer.gather(logs.iter(), number, grain, &mut |letters| {
                        sort_into(tray, letters, &vertices, is_noted, take);
                        Ok(())
                    })?;
                }
                (!tray.vertices.is_empty()).then(|| take(tray));
                Ok(())
            }) as Box<Courier<'_, M>>
        });
        couriers.collect()
    }

    fn clear(&mut self, numbers: Range<usize>) {
        let spool = self.desks[0].0.drive.writing.spool;
        self.logs.iter_mut().for_each(|logs| logs.clear(numbers.clone(), spool));
    }
}

/// Puts `letters` for `vertices` in `tray`, which goes to `take` whenever they are past it.
fn sort_into<M: Pod>(
    tray: &mut Tray<M>,
    mut letters: &[Letter<M>],
    vertices: &Range<usize>,
    is_noted: bool,
    take: &mut dyn FnMut(&mut Tray<M>),
) {
    while let Some(target) = letters.first().map(|letter| letter.target as usize) {
        if target >= tray.vertices.end {
            (!tray.vertices.is_empty()).then(|| take(tray));
            tray.turn_to(target, vertices);
        }
        let own = letters.partition_point(|letter| (letter.target as usize) < tray.vertices.end);
        tray.fill(&letters[..own], is_noted);
        letters = &letters[own..];
    }
}
