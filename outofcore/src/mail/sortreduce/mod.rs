//! Sort-reduce (Jun and others, "GraFBoost: Using accelerated flash storage for external graph
//! analytics"): an external sort of the messages, which combines those for one vertex at every
//! step. The last merge is never written; it feeds the vertices.

mod merge;
mod packed;
mod runs;
mod sorter;

use std::mem;
use std::ops::Range;

use tiergraph_alloc::{Memory, Pod};
use tiergraph_graph::Result;
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

use self::merge::{Merge, Piece};
use self::packed::Header;
use self::runs::{Runs, Stored};
use self::sorter::Sorter;
use super::{Allowance, Carrier, Combiner, Courier, Letter, Post, Tray};
use crate::intervals::{self, Intervals, fuse};
use crate::spool::Drive;

/// Two tasks both read the block of each run in which they meet, so there are only this many for
/// each worker.
const TASKS_PER_WORKER: usize = 4;
/// About the messages of a block on storage.
const FULL_BLOCK: usize = 1 << 12;

pub(crate) struct Sortreduce<'a, M: Pod> {
    intervals: Intervals,
    wakes_all: bool,
    sorters: PerWorker<Sorter<'a, M>>,
    last: LastRuns,
}

/// The runs of the last merge: those of each worker in memory, or else all on storage.
#[derive(Default)]
struct LastRuns {
    held: Vec<Runs>,
    stored: Runs,
}

impl LastRuns {
    /// Each block in memory, and its targets.
    fn held(&self) -> impl Iterator<Item = (Range<usize>, &[u8])> {
        self.held.iter().flat_map(|runs| &runs.held).map(|block| {
            let Header { first, last, .. } = Header::of(block);
            (first as usize..last as usize + 1, &**block)
        })
    }

    /// A merge of what they have for `vertices`.
    fn merge<M: Pod>(&self, vertices: Range<usize>) -> Merge<'_, M> {
        let Range { start, end } = vertices;
        let meets = move |targets: &Range<usize>| targets.start < end && start < targets.end;
        let held = self.held().filter(|it| meets(&it.0));
        let mut held: Vec<_> = held.map(|(targets, it)| (targets.start, Piece::Lent(it))).collect();
        held.sort_unstable_by_key(|it| it.0);
        let stored = self.stored.stored.iter().filter(move |it| meets(&it.targets()));
        Merge::new(Box::new(held.into_iter().chain(stored.map(Stored::piece))), vertices)
    }
}

impl<'a, M: Pod> Sortreduce<'a, M> {
    /// With one of `drives` for each worker.
    pub(crate) fn new(
        memory: &Memory,
        allowance: Allowance,
        combiner: Combiner<M>,
        drives: Vec<Drive<'a>>,
    ) -> Result<Self> {
        let intervals = Intervals::about(intervals::PER_WORKER * drives.len(), allowance.vertices);
        let sorter = |drive| Sorter::new(memory, allowance, intervals, combiner, drive);
        let sorters = drives.into_iter().map(sorter).collect::<Result<_>>()?;
        Ok(Self { intervals, wakes_all: combiner.wakes_all, sorters, last: LastRuns::default() })
    }
}

impl<M: Pod + Send + Sync> Post<M> for &mut Sorter<'_, M> {
    fn post(&mut self, letters: &[Letter<M>]) -> Result<()> {
        self.add(letters)
    }

    fn settle(&mut self) -> Result<()> {
        self.drive.writing.settle()
    }
}

impl<M: Pod + Send + Sync> Carrier<M> for Sortreduce<'_, M> {
    fn intervals(&self) -> Intervals {
        self.intervals
    }

    fn posts(&mut self) -> PerWorker<Box<dyn Post<M> + '_>> {
        self.sorters.iter_mut().map(|sorter| Box::new(sorter) as _).collect()
    }

    fn collect(&mut self, rt: &Runtime, numbers: Range<usize>) -> Result<Vec<Range<usize>>> {
        let (Self { intervals, wakes_all, sorters, last }, workers) = (self, rt.threads());
        rt.on_each("sort", sorters, |_, sorter| sorter.end_chunk())?;
        // The last merge needs the workers' memory for the blocks that it reads.
        if sorters.iter().any(|sorter| !sorter.levels.is_empty()) {
            rt.on_each("merge", sorters, |_, sorter| condense(sorter, workers))?;
        }
        sorters.iter_mut().flat_map(|it| it.levels.drain(..)).for_each(|it| last.stored.absorb(it));
        last.stored.sort();
        last.held.extend(sorters.iter_mut().map(|sorter| mem::take(&mut sorter.held)));

        let held = last.held().map(|(targets, block)| (targets, Header::of(block).count as usize));
        let stored = last.stored.stored.iter().map(|block| (block.targets(), FULL_BLOCK));
        let mut loads = vec![usize::from(*wakes_all) << intervals.shift; intervals.count()];
        for (targets, count) in held.chain(stored) {
            let covered = &mut loads[intervals.covering(&targets)];
            let each = count.div_ceil(covered.len());
            covered.iter_mut().for_each(|load| *load += each);
        }
        Ok(fuse(numbers.start, &loads[numbers], workers, TASKS_PER_WORKER))
    }

    fn couriers(&mut self) -> PerWorker<Box<Courier<'_, M>>> {
        let last = &self.last;
        let couriers = self.sorters.iter_mut().map(|Sorter { tray, pool, drive, .. }| {
            Box::new(move |vertices, take: &mut dyn FnMut(&mut Tray<M>)| {
                let mut merge = last.merge(vertices);
                while merge.advance(tray, pool, &mut drive.reading)? {
                    take(tray);
                }
                Ok(())
            }) as Box<Courier<'_, M>>
        });
        couriers.collect()
    }

    fn clear(&mut self, _: Range<usize>) {
        let LastRuns { held, stored } = mem::take(&mut self.last);
        stored.erase(self.sorters[0].drive.writing.spool);
        for (runs, sorter) in held.into_iter().zip(self.sorters.iter_mut()) {
            runs.held.into_iter().for_each(|block| sorter.pool.give(block));
        }
    }
}

/// Writes all that `sorter` has, in so few runs that one merge can take those of all `workers`.
fn condense<M: Pod>(sorter: &mut Sorter<'_, M>, workers: usize) -> Result<()> {
    sorter.spill()?;
    let (most, mut level) = ((sorter.ways() / workers).max(1), 0);
    while sorter.levels.iter().map(|runs| runs.count).sum::<usize>() > most {
        let run = match sorter.levels[level].count {
            0 | 1 => mem::take(&mut sorter.levels[level]),
            _ => sorter.merge_level(level)?,
        };
        level += 1;
        sorter.levels.resize_with(sorter.levels.len().max(level + 1), Runs::default);
        sorter.levels[level].absorb(run);
    }
    sorter.drive.writing.settle()
}
