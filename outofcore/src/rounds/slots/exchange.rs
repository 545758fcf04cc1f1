//! One run of a program: it scatters along the edges, and then each interval receives.

use tiergraph_graph::Result;

use super::loops::ScatterLoops;
use super::route::Route;
use super::scatter::Scatter;
use crate::Round;
use crate::edges::EdgeStream;
use crate::engine::{Context, Job};
use crate::messages::Slots;
use crate::rounds::active_list::ActiveList;
use crate::rounds::driver::{Exchange, IntervalStep, run_rounds};
use crate::rounds::interval::{Density, Interval};
use crate::rounds::summary::Summary;
use crate::vertices::{Active, VertexSlice};

pub(crate) struct SlotRounds<'a> {
    job: Job<'a>,
    states: VertexSlice<'a>,
    scatter: Scatter<'a>,
    route: Route,
    active_list: ActiveList,
}

/// The rounds with the edges that they read.
struct WithEdges<'a, 'e>(SlotRounds<'a>, &'e mut dyn EdgeStream);

impl<'a> SlotRounds<'a> {
    /// The `route` is made last, since it takes what memory it can afford.
    pub(crate) fn new(
        job: Job<'a>,
        states: VertexSlice<'a>,
        loops: &dyn ScatterLoops,
        route: impl FnOnce() -> Result<Route>,
    ) -> Result<Self> {
        let (memory, scatter) = (job.cx.rt.memory(), Scatter::new(job, loops)?);
        let active_list =
            ActiveList::new(&memory, &memory, job.cx.graph.vertex_count(), job.needs)?;
        Ok(Self { job, states, scatter, route: route()?, active_list })
    }

    /// Runs the program over `edges`, whose senders must be among the vertices that have states.
    pub(crate) fn run(
        self,
        edges: &mut dyn EdgeStream,
        loops: &mut dyn ScatterLoops,
    ) -> Result<()> {
        let job = self.job;
        job.cx.graph.guard(|| run_rounds(job, &mut WithEdges(self, edges), loops))
    }

    fn each(
        &mut self,
        name: &'static str,
        step: &(dyn Fn(Interval<'_>, Slots<'_>) -> Summary + Sync),
    ) -> Result<Summary> {
        let (Context { rt, graph, .. }, active_list) = (self.job.cx, &self.active_list);
        let width = self.route.interval_width(graph.vertex_count(), rt.threads());
        let (mut slots, arrived) = self.scatter.slots();
        let parts = self.states.reborrow().chunks(width).map(|it| (slots.take(it.vertices()), it));
        let summaries = rt.map(name, parts, |(messages, states)| {
            step(
                Interval { states, cache: None, active_list },
                Slots { messages, arrived, origin: 0 },
            )
        })?;
        Ok(summaries.into_iter().fold(Summary::default(), Summary::join))
    }
}

impl<'l> Exchange<dyn ScatterLoops + 'l> for WithEdges<'_, '_> {
    fn each_interval(&mut self, name: &'static str, step: &IntervalStep<'_>) -> Result<Summary> {
        self.0.each(name, &|interval, _| step(interval))
    }

    fn exchange(
        &mut self,
        loops: &(dyn ScatterLoops + 'l),
        round: Round,
        density: Density,
    ) -> Result<Summary> {
        let Self(rounds, edges) = self;
        let senders = Active::Only(&rounds.active_list.senders);
        let active = if density == Density::Full { Active::All } else { senders };
        rounds.scatter.send(&mut rounds.route, *edges, loops, &rounds.states, active)?;
        rounds.each("receive", &|interval, slots| {
            interval.active_list.remove_senders(&interval.states.vertices());
            loops.receive(interval, round, density, slots)
        })
    }
}
