//! One log of messages for each interval of vertices (Matam, Hashemi and Annavaram,
//! "PartitionedVC: Partitioned External Memory Graph Analytics Framework for SSDs"). A message is
//! written once and read once, and nothing is sorted outside memory.

mod gather;
mod logs;
mod shape;

use std::ops::Range;

use tiergraph_graph::Result;
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

pub(crate) use self::gather::{Gatherer, Grain, too_many};
pub(crate) use self::logs::Logs;
pub(crate) use self::shape::Shape;
use super::{Allowance, Carrier, Letter, Tray};
use crate::VertexProgram;
use crate::intervals::{self, Intervals};
use crate::spool::Drive;

/// The tray takes up to this fraction of the memory, and no more than the last cache has for a core.
const TRAY_DIVISOR: usize = 3;
const LARGEST_TRAY: usize = 2200 << 10;

/// The logs of all workers.
pub(crate) struct Multilog<M>(Vec<Logs<M>>);

pub(crate) struct Logger<'a, P: VertexProgram> {
    /// They are away while messages are delivered.
    logs: Option<Logs<P::Message>>,
    gatherer: Gatherer<'a, P::Message>,
    tray: Tray<P>,
}

/// The shape of the logs, and the width of the tray as a power of two.
fn plan<P: VertexProgram>(allowance: Allowance) -> (Shape, u32) {
    let shift = Tray::<P>::shift(allowance, LARGEST_TRAY.min(allowance.bytes / TRAY_DIVISOR));
    let rest =
        Allowance { bytes: allowance.bytes.saturating_sub(Tray::<P>::bytes(shift)), ..allowance };
    let wanted = allowance.vertices.div_ceil(1 << shift);
    let shape = Shape::new::<P::Message>(rest, 1, wanted, |it| it.shift <= shift);
    (shape, shift.min(shape.intervals.shift))
}

impl<P: VertexProgram> Carrier<P> for Multilog<P::Message> {
    type Clerk<'a> = Logger<'a, P>;

    const TASKS_PER_WORKER: usize = intervals::PER_WORKER;

    fn intervals(allowance: Allowance) -> Intervals {
        plan::<P>(allowance).0.intervals
    }

    fn clerk<'a>(rt: &Runtime, allowance: Allowance, drive: Drive<'a>) -> Result<Logger<'a, P>> {
        let (memory, (shape, shift)) = (rt.memory(), plan::<P>(allowance));
        Ok(Logger {
            logs: Some(shape.logs(&memory)?),
            gatherer: Gatherer::new(&memory, shape, drive)?,
            tray: Tray::new(&memory, shift)?,
        })
    }

    fn post(logger: &mut Logger<'_, P>, letters: &[Letter<P::Message>]) -> Result<()> {
        let head = &mut logger.gatherer.drive.writing;
        logger.logs.as_mut().map_or(Ok(()), |logs| logs.add(letters.iter().copied(), head))
    }

    fn settle(logger: &mut Logger<'_, P>) -> Result<()> {
        logger.gatherer.drive.writing.settle()
    }

    fn collect(_: &Runtime, loggers: &mut PerWorker<Logger<'_, P>>) -> Result<Self> {
        Ok(Self(loggers.iter_mut().filter_map(|logger| logger.logs.take()).collect()))
    }

    fn loads(&self, intervals: Intervals) -> Vec<usize> {
        let load = |number| self.0.iter().map(|logs| logs.len(number)).sum();
        (0..intervals.count()).map(load).collect()
    }

    fn deliver(
        &self,
        Logger { gatherer, tray, .. }: &mut Logger<'_, P>,
        vertices: Range<usize>,
        mut take: impl FnMut(&mut Tray<P>),
    ) -> Result<()> {
        let (grain, shift) = (Grain::Tray(tray.slots.len().ilog2()), self.0[0].shift);
        tray.vertices = 0..0;
        for number in vertices.start >> shift..vertices.end.div_ceil(1 << shift) {
            gatherer.gather(self.0.iter(), number, grain, &mut |mut letters| {
                while let Some(target) = letters.first().map(|it| it.target as usize) {
                    if target >= tray.vertices.end {
                        (!tray.vertices.is_empty()).then(|| take(tray));
                        tray.turn_to(target, &vertices);
                    }
                    let own =
                        letters.partition_point(|it| (it.target as usize) < tray.vertices.end);
                    tray.fill(letters[..own].iter().map(Letter::open), !P::WAKES_ALL);
                    letters = &letters[own..];
                }
                Ok(())
            })?;
        }
        (!tray.vertices.is_empty()).then(|| take(tray));
        Ok(())
    }

    fn restore(self, loggers: &mut PerWorker<Logger<'_, P>>, delivered: Range<usize>) {
        for (mut logs, logger) in self.0.into_iter().zip(loggers.iter_mut()) {
            logs.clear(delivered.clone(), logger.gatherer.drive.writing.spool);
            logger.logs = Some(logs);
        }
    }
}
