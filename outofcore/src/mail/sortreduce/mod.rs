//! Sort-reduce (Jun and others, "GraFBoost: Using accelerated flash storage for external graph
//! analytics"): an external sort of the messages, which combines those for one vertex at every
//! step. The last merge is never written; it feeds the vertices.

mod merge;
mod packed;
mod runs;
mod sorter;

use std::mem;
use std::ops::Range;

use tiergraph_graph::Result;
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

use self::merge::{Merge, Piece};
use self::packed::Header;
use self::runs::{Runs, Stored};
use self::sorter::Sorter;
use super::{Allowance, Carrier, Letter, Tray};
use crate::VertexProgram;
use crate::intervals::{self, Intervals};
use crate::spool::Drive;

/// The runs of the last merge: those of each worker in memory, or else all on storage.
pub(crate) struct Sortreduce {
    held: Vec<Runs>,
    stored: Runs,
}

impl Sortreduce {
    /// Each block in memory, and its targets.
    fn held(&self) -> impl Iterator<Item = (Range<usize>, &[u8])> {
        self.held.iter().flat_map(|runs| &runs.held).map(|block| {
            let Header { first, last, .. } = Header::of(block);
            (first as usize..last as usize + 1, &**block)
        })
    }
}

impl<P: VertexProgram> Carrier<P> for Sortreduce {
    type Clerk<'a> = Sorter<'a, P>;

    /// Two tasks both read the block of each run in which they meet.
    const TASKS_PER_WORKER: usize = 4;

    fn intervals(allowance: Allowance) -> Intervals {
        Intervals::about(intervals::PER_WORKER * allowance.workers, allowance.vertices)
    }

    fn clerk<'a>(rt: &Runtime, allowance: Allowance, drive: Drive<'a>) -> Result<Sorter<'a, P>> {
        Sorter::new(&rt.memory(), allowance, <Self as Carrier<P>>::intervals(allowance), drive)
    }

    fn post(sorter: &mut Sorter<'_, P>, letters: &[Letter<P::Message>]) -> Result<()> {
        sorter.add(letters)
    }

    fn settle(sorter: &mut Sorter<'_, P>) -> Result<()> {
        sorter.drive.writing.settle()
    }

    fn collect(rt: &Runtime, sorters: &mut PerWorker<Sorter<'_, P>>) -> Result<Self> {
        rt.on_each("sort", sorters, |_, sorter| sorter.end_chunk())?;
        // The last merge needs the workers' memory for the blocks that it reads.
        if sorters.iter().any(|sorter| !sorter.levels.is_empty()) {
            let workers = rt.threads();
            rt.on_each("merge", sorters, |_, sorter| condense(sorter, workers))?;
        }
        let mut stored = Runs::default();
        sorters.iter_mut().flat_map(|it| it.levels.drain(..)).for_each(|it| stored.absorb(it));
        stored.sort();
        Ok(Self { held: sorters.iter_mut().map(|it| mem::take(&mut it.held)).collect(), stored })
    }

    fn loads(&self, intervals: Intervals) -> Vec<usize> {
        /// About the messages of a block on storage.
        const FULL: usize = 1 << 12;
        let held = self.held().map(|(targets, block)| (targets, Header::of(block).count as usize));
        let mut loads = vec![0; intervals.count()];
        for (targets, count) in held.chain(self.stored.stored.iter().map(|it| (it.targets(), FULL)))
        {
            let covered = &mut loads[intervals.covering(&targets)];
            let each = count.div_ceil(covered.len());
            covered.iter_mut().for_each(|load| *load += each);
        }
        loads
    }

    fn deliver(
        &self,
        sorter: &mut Sorter<'_, P>,
        vertices: Range<usize>,
        mut take: impl FnMut(&mut Tray<P>),
    ) -> Result<()> {
        let meets = |it: &Range<usize>| it.start < vertices.end && vertices.start < it.end;
        let held = self.held().filter(|it| meets(&it.0));
        let mut held: Vec<_> = held.map(|(targets, it)| (targets.start, Piece::Lent(it))).collect();
        held.sort_unstable_by_key(|it| it.0);
        let stored = self.stored.stored.iter().filter(|it| meets(&it.targets()));
        let pieces = held.into_iter().chain(stored.map(Stored::piece));
        let mut merge = Merge::new(pieces, vertices.clone());
        while merge.advance(&mut sorter.tray, &mut sorter.pool, &mut sorter.drive.reading)? {
            take(&mut sorter.tray);
        }
        Ok(())
    }

    fn restore(self, sorters: &mut PerWorker<Sorter<'_, P>>, _: Range<usize>) {
        self.stored.erase(sorters[0].drive.writing.spool);
        for (runs, sorter) in self.held.into_iter().zip(sorters.iter_mut()) {
            runs.held.into_iter().for_each(|block| sorter.pool.give(block));
        }
    }
}

/// Writes all that `sorter` has, in so few runs that one merge can take those of all `workers`.
fn condense<P: VertexProgram>(sorter: &mut Sorter<'_, P>, workers: usize) -> Result<()> {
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
