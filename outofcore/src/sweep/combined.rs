//! The rounds of a vertex program, whose messages a [`Carrier`] takes to their vertices.

use std::ops::Range;

use tiergraph_graph::Result;
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

use super::walk::Walk;
use super::{Needs, Recent, Room, Site, Task, Window, tasks};
use crate::batch::{Batch, CAPACITY};
use crate::intervals::{self, Intervals, fuse};
use crate::mail::{Carrier, Combiner, Multilog, Post, Sieve, Sortreduce};
use crate::rounds::{Agenda, Course, Crowd, Interval, Outlook, Slots};
use crate::set::Active;
use crate::shelves::{Base, Librarian, Library, Shelf, Visit};
use crate::spool::Drive;
use crate::{Delivery, EngineKind, Round, VertexProgram};

/// An asynchronous round goes in waves, each of which has this many intervals for each worker.
const WAVE_PER_WORKER: usize = 2;

type Sender<'a, P> =
    (Librarian<'a, <P as VertexProgram>::Weight>, Sieve<<P as VertexProgram>::Message>);

pub(crate) struct Combined<'a, P: VertexProgram> {
    rt: &'a Runtime,
    room: Room,
    intervals: Intervals,
    /// The intervals that send before any later one receives.
    wave: usize,
    states: &'a mut [P::State],
    agenda: Agenda,
    library: Library<'a>,
    shelves: Vec<Shelf>,
    recent: Vec<Recent<P::State>>,
    senders: PerWorker<Sender<'a, P>>,
    carrier: Box<dyn Carrier<P::Message> + 'a>,
}

impl<'a, P: VertexProgram> Combined<'a, P> {
    pub(crate) fn new(site: &Site<'a>, base: Base<'a>, states: &'a mut [P::State]) -> Result<Self> {
        let (&Site { rt, options, device, spool, .. }, memory) = (site, site.rt.memory());
        let agenda = Agenda::new::<P>(&memory, site.bitmaps(), states.len())?;
        let (needs, combiner) = (Needs::of::<P>(), Combiner::of::<P>());
        let room = Room::new(site, needs);
        let buffers = room.buffers(site)?.into_iter();
        let (for_edges, drives): (Vec<_>, _) =
            buffers.map(|[first, second]| (first, Drive::new(spool, second))).unzip();
        let carrier: Box<dyn Carrier<_>> = match options.kind {
            EngineKind::Sortreduce => {
                Box::new(Sortreduce::new(&memory, room.allowance, combiner, drives)?)
            }
            _ => Box::new(Multilog::new(&memory, room.allowance, combiner, drives)?),
        };
        let intervals = carrier.intervals();
        let library = site.library(base, intervals, needs)?;
        site.bulk.windowed.iter().for_each(|it| it.expect_sparse_use(room.recent_bytes > 0));
        let sender = |buffer| {
            let librarian = library.librarian(&memory, device, spool, buffer)?;
            Ok((librarian, Sieve::new(&memory, room.sieve_bytes, combiner)?))
        };
        let recent = |_| Recent::new(&memory, room.recent_bytes / intervals.count());
        let is_early = (options.kind, options.delivery)
            == (EngineKind::Multilog, Delivery::Asynchronous)
            && P::TAKES_EARLY_MESSAGES
            && !P::WAKES_ALL;
        Ok(Self {
            wave: if is_early { WAVE_PER_WORKER * rt.threads() } else { intervals.count().max(1) },
            recent: (0..intervals.count()).map(recent).collect::<Result<_>>()?,
            senders: for_edges.into_iter().map(sender).collect::<Result<_>>()?,
            shelves: library.shelves(&memory, room.cache_bytes)?,
            carrier,
            rt,
            room,
            intervals,
            states,
            agenda,
            library,
        })
    }

    /// Has the senders among the intervals of these `numbers` send.
    fn send(&mut self, program: &P, numbers: Range<usize>, crowd: Crowd) -> Result<()> {
        let (rt, intervals, room, library) = (self.rt, self.intervals, &self.room, &self.library);
        let (memory, monitor, agenda) = (rt.memory(), rt.monitor(), &self.agenda);
        let active = if crowd == Crowd::All { Active::All } else { Active::Only(&agenda.senders) };
        let load = |number| match active {
            Active::All => intervals.get(number).len(),
            Active::Only(set) => 64 * set.words_in(&intervals.get(number)),
        };
        let loads: Vec<usize> = numbers.clone().map(load).collect();
        let per_worker = if crowd == Crowd::Few { 1 } else { intervals::PER_WORKER };
        let fused = fuse(numbers.start, &loads, rt.threads(), per_worker);
        let (tasks, recent) =
            (tasks(intervals, &fused, self.states, &mut self.shelves), &self.recent);
        let mut workers = self.senders.iter_mut().zip(self.carrier.posts().into_values()).collect();
        rt.try_map_with("send", tasks, &mut workers, |((librarian, sieve), post), task| {
            let Task { numbers, vertices: Range { start, .. }, states, shelves } = task;
            let (mut window, mut outcome) = (Window::new(&memory, room), Ok(()));
            for (number, shelf) in numbers.zip(shelves) {
                let (mut rest, recent) = (intervals.get(number), &recent[number]);
                let mut sink = |batch: &Batch| {
                    let letters = sieve.sift(batch.targets(), |index| {
                        let source = batch.sources[index % CAPACITY];
                        let state =
                            recent.get(source as usize).unwrap_or(&states[source as usize - start]);
                        program.send(source, state, batch.weight(index))
                    });
                    if outcome.is_ok() {
                        outcome = post.post(letters);
                    }
                };
                while let Some(first) = active.first(rest.clone()) {
                    let vertices = window.reach(first..rest.end);
                    Visit { library, shelf, librarian, vertices: vertices.clone() }
                        .batches(active, &mut sink)?;
                    agenda.strike::<P>(&vertices);
                    monitor.check().map(|()| rest.start = vertices.end)?;
                }
            }
            outcome.and_then(|()| librarian.settle()).and_then(|()| post.settle())
        })?;
        let empty = |(sender, post): &mut (&mut Sender<'a, P>, Box<dyn Post<_> + '_>)| {
            sender.1.empty(|letters| post.post(letters)).and_then(|()| post.settle())
        };
        let is_much = workers.iter().any(|(sender, _)| sender.1.is_warm());
        match is_much {
            true => rt.on_each("empty sieves", &mut workers, |_, worker| empty(worker)),
            false => workers.iter_mut().try_for_each(empty),
        }
    }

    /// Has the intervals of these `numbers` receive what they have been sent so far.
    fn receive(
        &mut self,
        program: &P,
        numbers: Range<usize>,
        round: Round,
        crowd: Crowd,
    ) -> Result<Outlook> {
        let (rt, intervals, memory) = (self.rt, self.intervals, self.rt.memory());
        let (fused, room, agenda) =
            (self.carrier.collect(rt, numbers.clone())?, &self.room, &self.agenda);
        let tasks = tasks(intervals, &fused, self.states, &mut self.recent);
        let outlooks =
            rt.try_map_with("receive", tasks, &mut self.carrier.couriers(), |courier, task| {
                let (all, mut outlook) = (task.vertices.clone(), Outlook::default());
                let mut walk =
                    Walk::<P> { task, intervals, agenda, window: Window::new(&memory, room) };
                let wake =
                    |interval: Interval<'_, P>| interval.wake(program, round, |_| P::NO_MESSAGE);
                let mut next = if P::WAKES_ALL { all.start } else { all.end };
                courier(all.clone(), &mut |tray| {
                    let (origin, end) = (tray.vertices.start, tray.vertices.end);
                    let slots = Slots { messages: &mut tray.slots, arrived: &tray.arrived, origin };
                    outlook = outlook.join(walk.over(next..origin, wake));
                    outlook = outlook.join(walk.part(origin..end).receive(
                        program,
                        round,
                        crowd == Crowd::Few,
                        slots,
                    ));
                    next = next.max(end);
                })?;
                outlook = outlook.join(walk.over(next..all.end, wake));
                walk.flush(Recent::is_full);
                Result::<Outlook>::Ok(outlook)
            })?;
        self.carrier.clear(numbers);
        Ok(outlooks.into_iter().fold(Outlook::default(), Outlook::join))
    }

    /// Gives `step` all vertices, in as many even parts as there are workers.
    fn walk(
        &mut self,
        name: &'static str,
        step: &(dyn Fn(&mut Walk<'_, P>) -> Outlook + Sync),
    ) -> Result<Outlook> {
        let (memory, room, agenda, intervals) =
            (self.rt.memory(), &self.room, &self.agenda, self.intervals);
        let even = fuse(0, &vec![1; intervals.count()], self.rt.threads(), 1);
        let tasks = tasks(intervals, &even, self.states, &mut self.recent);
        let outlooks = self.rt.map(name, tasks, |task| {
            step(&mut Walk { task, intervals, agenda, window: Window::new(&memory, room) })
        })?;
        Ok(outlooks.into_iter().fold(Outlook::default(), Outlook::join))
    }
}

impl<P: VertexProgram> Course<P> for Combined<'_, P> {
    fn each_interval(
        &mut self,
        name: &'static str,
        step: impl Fn(Interval<'_, P>) -> Outlook + Sync,
    ) -> Result<Outlook> {
        self.walk(name, &|walk| walk.over(walk.task.vertices.clone(), &step))
    }

    fn finish(mut self) -> Result<()> {
        let flush = |walk: &mut Walk<'_, P>| {
            walk.flush(|_| true);
            Outlook::default()
        };
        self.walk("write back", &flush).map(drop)
    }

    fn exchange(&mut self, program: &P, round: Round, crowd: Crowd) -> Result<Outlook> {
        let (count, mut early) = (self.intervals.count(), Outlook::default());
        self.library.begin_round(&mut self.shelves);
        for start in (0..count).step_by(self.wave) {
            let wave = start..count.min(start + self.wave);
            if start > 0 {
                early = early.join(self.receive(program, wave.clone(), round, crowd)?);
            }
            self.send(program, wave, crowd)?;
        }
        // Those that were woken early have sent already, and those that wait may be anywhere.
        let (senders, urgency) = (0, self.agenda.urgency(&(0..self.states.len())));
        Ok(self.receive(program, 0..count, round, crowd)?.join(Outlook {
            senders,
            urgency,
            ..early
        }))
    }
}
