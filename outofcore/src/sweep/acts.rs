//! The rounds of a message program. The logs that one round fills, the next one reads.

use std::mem;
use std::ops::Range;
use std::sync::Mutex;

use tiergraph_alloc::{LargeArray, Memory, Pod};
use tiergraph_graph::{Result, VertexId};
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

use super::scene::Scene;
use super::{Needs, Room, Site, Window, tasks};
use crate::device::Buffer;
use crate::intervals::{self, fuse};
use crate::mail::{Gatherer, Grain, Logs, Shape, too_many};
use crate::set::Set;
use crate::shelves::{Base, Librarian, Library, Shelf};
use crate::spool::{Drive, Head, Spool};
use crate::turn::Outbox;
use crate::{MessageProgram, Round};

pub(crate) struct Acts<'a, P: MessageProgram> {
    rt: &'a Runtime,
    spool: &'a Spool,
    room: Room,
    shape: Shape,
    /// The vertices that are about to act.
    acting: Set,
    library: Library<'a>,
    shelves: Vec<Shelf>,
    /// What each worker sent in the last round.
    sent: Vec<Logs<P::Message>>,
    workers: PerWorker<Worker<'a, P>>,
}

struct Worker<'a, P: MessageProgram> {
    gatherer: Gatherer<'a, P::Message>,
    /// The messages of the letters that have been gathered.
    messages: LargeArray<P::Message>,
    librarian: Librarian<'a, P::Weight>,
    outbox: Outbox<'a, P::Message>,
}

impl<'a, P: MessageProgram> Acts<'a, P> {
    pub(crate) fn new(site: &Site<'a>, base: Base<'a>) -> Result<Self> {
        let (&Site { rt, stats, device, spool, .. }, memory) = (site, site.rt.memory());
        let acting = Set::spread(&memory, site.bitmaps(), stats.vertices)?;
        // Where the places of lists are in memory, that is no longer there to be shared.
        let places = (P::CHANGES_EDGES && site.bulk.windowed.is_none())
            .then(|| memory.zeroed::<u64>(stats.vertices));
        let needs = Needs::of_messages::<P>();
        let room = places.transpose().map(|_held| Room::new(site, needs))?;
        let shape = Shape::uncombined::<P::Message>(room.allowance, stats.arcs);
        let library = site.library(base, shape.intervals, needs)?;
        let shelves = library.shelves(&memory, room.cache_bytes)?;
        let worker = |[first, for_mail]: [Buffer; 2]| {
            let [for_edges, for_sending] = first.halves();
            Ok(Worker {
                gatherer: Gatherer::new(&memory, shape, Drive::new(spool, for_mail))?,
                messages: memory.for_worker().unspecified(shape.sorted)?,
                librarian: library.librarian(&memory, device, spool, for_edges)?,
                outbox: Outbox::new(
                    shape.logs(&memory)?,
                    Head::new(spool, for_sending),
                    stats.vertices,
                ),
            })
        };
        let workers = room.buffers(site)?.into_iter().map(worker).collect::<Result<_>>()?;
        let sent = (0..rt.threads()).map(|_| shape.logs(&memory)).collect::<Result<_>>()?;
        Ok(Self { rt, spool, room, shape, acting, library, shelves, sent, workers })
    }

    pub(crate) fn run(
        mut self,
        program: &mut P,
        states: &mut [P::State],
        is_active: impl Fn(VertexId, &P::State) -> bool + Sync,
    ) -> Result<()> {
        let intervals = self.shape.intervals;
        let mut loads = vec![1 << intervals.shift; intervals.count()];
        for number in 1.. {
            let mut round = Round { number, ..Round::default() };
            let fused = fuse(0, &loads, self.rt.threads(), intervals::PER_WORKER);
            for sums in self.round(program, round, &fused, states, &is_active)? {
                round.sums = std::array::from_fn(|index| round.sums[index] + sums[index]);
            }
            loads.fill(0);
            for (sent, worker) in self.sent.iter_mut().zip(self.workers.iter_mut()) {
                fused.iter().for_each(|numbers| sent.clear(numbers.clone(), self.spool));
                mem::swap(sent, &mut worker.outbox.logs);
                loads.iter_mut().enumerate().for_each(|(number, load)| *load += sent.len(number));
            }
            if !program.end_round(&round) || loads.iter().all(|&load| load == 0) {
                break;
            }
        }
        Ok(())
    }

    /// Does the intervals that are `fused` into tasks, and returns the sums of each.
    fn round(
        &mut self,
        program: &P,
        round: Round,
        fused: &[Range<usize>],
        states: &mut [P::State],
        is_active: impl Fn(VertexId, &P::State) -> bool + Sync,
    ) -> Result<Vec<[f64; 4]>> {
        self.library.begin_round(&mut self.shelves);
        let Self { rt, room, shape, acting, library, sent, .. } = self;
        let (memory, giant, intervals) = (rt.memory(), Mutex::new(()), shape.intervals);
        let (tasks, monitor) = (tasks(intervals, fused, states, &mut self.shelves), rt.monitor());
        rt.try_map_with("act", tasks, &mut self.workers, |worker, task| {
            let Worker { gatherer, messages, librarian, outbox } = worker;
            let (numbers, window) = (task.numbers.clone(), Window::new(&memory, room));
            let mut scene =
                Scene { program, round, task, window, acting, library, librarian, outbox };
            for number in numbers {
                if round.number == 1 {
                    scene.start(number, intervals.get(number), &is_active)?;
                }
                gatherer.gather(sent.iter(), number, Grain::Vertex(&giant), &mut |letters| {
                    monitor.check()?;
                    with_room(&memory, messages, letters.len(), |it| {
                        scene.receive(number, letters, it)
                    })
                })?;
            }
            scene.librarian.settle()?;
            scene.outbox.head.settle().map(|()| scene.round.sums)
        })
    }
}

/// Calls `then` with room for `count` messages: in `usual`, or else in an array of their own.
fn with_room<M: Pod>(
    memory: &Memory,
    usual: &mut [M],
    count: usize,
    then: impl FnOnce(&mut [M]) -> Result<()>,
) -> Result<()> {
    match usual.get_mut(..count) {
        Some(room) => then(room),
        None => then(
            &mut memory
                .for_worker()
                .unspecified(count)
                .map_err(|_| too_many::<M>(memory, count))?,
        ),
    }
}
