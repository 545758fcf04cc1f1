//! The rounds of a vertex program, whose messages a [`Carrier`] takes to their vertices.

use std::ops::Range;

use tiergraph_graph::{Result, VertexId};
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

use super::{Needs, Room, Site, Task, Window, tasks};
use crate::batch::Batch;
use crate::intervals::{self, Intervals, fuse};
use crate::mail::Carrier;
use crate::rounds::{Agenda, Course, Crowd, Interval, Outlook, Slots};
use crate::set::Active;
use crate::shelves::{Base, Librarian, Library, Shelf, Visit};
use crate::spool::Drive;
use crate::{Delivery, EngineKind, Round, VertexProgram};

/// An asynchronous round goes in waves, each of which has this many intervals for each worker.
const WAVE_PER_WORKER: usize = 2;

pub(crate) struct Combined<'a, P: VertexProgram, C: Carrier<P>> {
    rt: &'a Runtime,
    room: Room,
    intervals: Intervals,
    /// The intervals that send before any later one receives.
    wave: usize,
    states: &'a mut [P::State],
    agenda: Agenda,
    library: Library<'a>,
    shelves: Vec<Shelf>,
    librarians: PerWorker<Librarian<'a, P::Weight>>,
    clerks: PerWorker<C::Clerk<'a>>,
}

impl<'a, P: VertexProgram, C: Carrier<P>> Combined<'a, P, C> {
    pub(crate) fn new(site: &Site<'a>, base: Base<'a>, states: &'a mut [P::State]) -> Result<Self> {
        let (&Site { rt, options, device, spool, .. }, memory) = (site, site.rt.memory());
        let agenda = Agenda::new(&memory, site.bitmaps(), states.len())?;
        let room = Room::new(site, Needs::of::<P>());
        let intervals = C::intervals(room.allowance);
        let library = site.library(base, intervals, false)?;
        let shelves = library.shelves(&memory, room.cache_bytes)?;
        let equip = |_| {
            let [for_edges, for_mail] = room.buffers(site)?;
            let clerk = C::clerk(rt, room.allowance, Drive::new(spool, for_mail))?;
            Ok((library.librarian(&memory, device, spool, for_edges)?, clerk))
        };
        let (librarians, clerks): (Vec<_>, Vec<_>) =
            (0..rt.threads()).map(equip).collect::<Result<_>>()?;
        let is_early = (options.kind, options.delivery)
            == (EngineKind::Multilog, Delivery::Asynchronous)
            && P::TAKES_EARLY_MESSAGES
            && !P::WAKES_ALL;
        Ok(Self {
            wave: if is_early { WAVE_PER_WORKER * rt.threads() } else { intervals.count().max(1) },
            librarians: librarians.into_iter().collect(),
            clerks: clerks.into_iter().collect(),
            rt,
            room,
            intervals,
            states,
            agenda,
            library,
            shelves,
        })
    }

    /// Has the senders among the intervals of these `numbers` send.
    fn send(&mut self, program: &P, numbers: Range<usize>, crowd: Crowd) -> Result<()> {
        let Self { rt, room, intervals, agenda: Agenda { senders, .. }, library, .. } = self;
        let (intervals, memory, library, senders) = (*intervals, rt.memory(), &*library, &*senders);
        let active = if crowd == Crowd::All { Active::All } else { Active::Only(senders) };
        let load = |number| match active {
            Active::All => intervals.get(number).len(),
            Active::Only(set) => 64 * set.words_in(&intervals.get(number)),
        };
        let (loads, monitor): (Vec<usize>, _) = (numbers.clone().map(load).collect(), rt.monitor());
        let per_worker = if crowd == Crowd::Few { 1 } else { intervals::PER_WORKER };
        let fused = fuse(numbers.start, &loads, rt.threads(), per_worker);
        let tasks = tasks(intervals, &fused, self.states, &mut self.shelves);
        let mut workers = self.librarians.iter_mut().zip(self.clerks.iter_mut()).collect();
        rt.try_map_with("send", tasks, &mut workers, |(librarian, clerk), task| {
            let Task { numbers, vertices: Range { start, .. }, states, shelves } = task;
            let (mut window, mut outcome) = (Window::new(&memory, room), Ok(()));
            let mut sink = |batch: &Batch| {
                let message = |index: usize| {
                    let source: VertexId = batch.sources[index % batch.sources.len()];
                    program.send(source, &states[source as usize - start], batch.weight(index))
                };
                if outcome.is_ok() {
                    outcome = C::post(clerk, batch.targets(), message);
                }
            };
            for (number, shelf) in numbers.zip(shelves) {
                let mut rest = intervals.get(number);
                while let Some(first) = active.first(rest.clone()) {
                    let vertices = window.reach(first..rest.end);
                    rest.start = vertices.end;
                    Visit { library, shelf, librarian, vertices: vertices.clone() }
                        .batches(active, &mut sink)?;
                    senders.drain(&vertices, |_, _| ());
                    monitor.check()?;
                }
            }
            outcome.and_then(|()| librarian.settle()).and_then(|()| C::settle(clerk))
        })
        .map(drop)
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
        let (mail, room, agenda) = (C::collect(rt, &mut self.clerks)?, &self.room, &self.agenda);
        let mut loads = mail.loads(intervals);
        loads.iter_mut().for_each(|load| *load += usize::from(P::WAKES_ALL) << intervals.shift);
        let fused = fuse(numbers.start, &loads[numbers.clone()], rt.threads(), C::TASKS_PER_WORKER);
        let tasks = tasks(intervals, &fused, self.states, &mut self.shelves);
        let outlooks = rt.try_map_with("receive", tasks, &mut self.clerks, |clerk, task| {
            let Task { vertices: all, states, .. } = task;
            let (mut window, mut outlook, mut next) =
                (Window::new(&memory, room), Outlook::default(), all.start);
            // The vertices up to `end` that have had no tray, and then those of `slots`.
            let mut advance = |end: usize, slots: Option<(Range<usize>, Slots<'_, P::Message>)>| {
                for vertices in window.over(if P::WAKES_ALL { next..end } else { 0..0 }) {
                    let interval = part::<P>(states, all.start, vertices, agenda);
                    outlook = outlook.join(interval.wake(program, round, |_| P::NO_MESSAGE));
                }
                let Some((vertices, slots)) = slots else { return };
                next = vertices.end;
                let interval = part::<P>(states, all.start, window.reach(vertices), agenda);
                outlook =
                    outlook.join(interval.receive(program, round, crowd == Crowd::Few, slots));
            };
            mail.deliver(clerk, all.clone(), |tray| {
                let (vertices, origin) = (tray.vertices.clone(), tray.vertices.start);
                let slots = Slots { messages: &mut tray.slots, arrived: &tray.arrived, origin };
                advance(origin, Some((vertices, slots)));
            })?;
            advance(all.end, None);
            Result::<Outlook>::Ok(outlook)
        })?;
        mail.restore(&mut self.clerks, numbers);
        Ok(outlooks.into_iter().fold(Outlook::default(), Outlook::join))
    }
}

/// Some `vertices` of those whose `states` begin with that of `first`.
fn part<'a, P: VertexProgram>(
    states: &'a mut [P::State],
    first: usize,
    vertices: Range<usize>,
    agenda: &'a Agenda,
) -> Interval<'a, P> {
    Interval { states: &mut states[vertices.start - first..vertices.end - first], vertices, agenda }
}

impl<P: VertexProgram, C: Carrier<P>> Course<P> for Combined<'_, P, C> {
    fn each_interval(
        &mut self,
        name: &'static str,
        step: impl Fn(Interval<'_, P>) -> Outlook + Sync,
    ) -> Result<Outlook> {
        let (memory, room, agenda) = (self.rt.memory(), &self.room, &self.agenda);
        let even = fuse(0, &vec![1; self.intervals.count()], self.rt.threads(), 1);
        let tasks = tasks(self.intervals, &even, self.states, &mut self.shelves);
        let outlooks = self.rt.map(name, tasks, |Task { vertices: all, states, .. }| {
            let mut window = Window::new(&memory, room);
            let steps =
                window.over(all.clone()).map(|it| step(part(states, all.start, it, agenda)));
            steps.fold(Outlook::default(), Outlook::join)
        })?;
        Ok(outlooks.into_iter().fold(Outlook::default(), Outlook::join))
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
