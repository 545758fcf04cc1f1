//! Running a program, in the way that the engine has for it.

use tiergraph_graph::{Error, ErrorExt, GraphExt, Result, VertexId, WeightType};

use super::Engine;
use crate::batch::Side;
use crate::bulk::Bulk;
use crate::device::Device;
use crate::layout::{Format, is_damage};
use crate::mail::LARGEST_MESSAGE;
use crate::resident::Lists;
use crate::rounds::{self, Route, Slotted};
use crate::shelves::Base;
use crate::spool::Spool;
use crate::sweep::{Acts, Combined, Site};
use crate::traversal::Traversal;
use crate::{Along, Demand, EdgeWeight, MessageProgram, VertexProgram};

impl Engine<'_> {
    /// Runs `program` on the `states` of the vertices, from those that `is_active` chooses.
    ///
    /// # Panics
    ///
    /// If there is not one state for each vertex.
    pub fn run<P: VertexProgram>(
        &mut self,
        program: &mut P,
        states: &mut [P::State],
        is_active: impl Fn(VertexId, &P::State) -> bool + Sync,
    ) -> Result<()> {
        const { check_types::<P::Message, P::Weight>(P::ALONG) };
        let (rt, graph, vertices) = (self.rt, self.graph, states.len());
        let (traversal, kind) = (Traversal::of::<P>(), self.options.kind);
        let side = self.begin::<P::Weight>(traversal, vertices)?;
        if kind.sweeps() {
            return self.sweep(side, |site, base| {
                rounds::run(Combined::new(site, base, states)?, vertices, program, is_active)
            });
        }
        let slots = match bytemuck::bytes_of(&P::NO_MESSAGE).iter().all(|&byte| byte == 0) {
            true => self.state.zeroed(vertices)?,
            false => self.array(|_| P::NO_MESSAGE)?,
        };
        let format = Format::new(kind, graph.stats(), side);
        let owed = self.store.as_ref().map_or(0, |store| store.owed_bytes(rt, format));
        let route = || match format.column_shift {
            Some(shift) => Ok(Route::Direct(shift)),
            None if traversal.is_pulled(kind, graph.stats()) => Ok(Route::Pulled),
            None => Route::scattered(rt, vertices, self.options.gather, owed),
        };
        let slotted = Slotted::new(rt, states, slots, route)?;
        let cache_limit = self.options.cache_limit.unwrap_or(u64::MAX);
        let edges = self.edges(side, size_of::<P::Message>(), cache_limit)?;
        graph.guard(|| rounds::run((slotted, edges), vertices, program, is_active))
    }

    /// As [`Engine::run`], for a program without a combiner. An engine that cannot run one refuses.
    ///
    /// # Panics
    ///
    /// If there is not one state for each vertex.
    pub fn run_messages<P: MessageProgram>(
        &mut self,
        program: &mut P,
        states: &mut [P::State],
        is_active: impl Fn(VertexId, &P::State) -> bool + Sync,
    ) -> Result<()> {
        const { check_types::<P::Message, P::Weight>(P::ALONG) };
        Demand::default().then_run_messages::<P>().check(&self.options)?;
        let side = self.begin::<P::Weight>(Traversal::of_messages::<P>(), states.len())?;
        self.sweep(side, |site, base| Acts::new(site, base)?.run(program, states, is_active))
    }

    /// Has the edges ready for a program that has `states` and takes weights as `W`. Building a
    /// layout comes first, while there is the most room for it.
    fn begin<W: EdgeWeight>(&mut self, traversal: Traversal, states: usize) -> Result<Side> {
        let stats = self.graph.stats();
        assert_eq!(states, stats.vertices, "a program needs one state for each vertex");
        if W::KIND == Some(WeightType::U64) && stats.weights.is_some_and(|kind| !kind.is_integer())
        {
            return Err(Error::unsuitable(
                "the program takes whole weights, and those of the graph are not",
            ));
        }
        let side = self.side(traversal)?;
        self.store.as_mut().map(|store| store.prepare(self.rt, side)).transpose()?;
        Ok(side)
    }

    /// Calls `run` with the edges of `side` in order of source, and temporary storage.
    pub(super) fn sweep(
        &mut self,
        side: Side,
        run: impl for<'s> FnOnce(&'s Site<'s>, Base<'s>) -> Result<()>,
    ) -> Result<()> {
        let (rt, graph, options) = (self.rt, self.graph, &self.options);
        let (device, folders, bulk, base) = match &mut self.store {
            Some(store) => {
                let layouts = &store.layouts;
                let (device, bulk) = (layouts.source.device.clone(), layouts.bulk.clone());
                (
                    device,
                    layouts.home.folders.clone(),
                    bulk,
                    Base::Stored(store.in_order(rt, side)?),
                )
            }
            None => {
                let mut folders = options.scratch.clone();
                folders.extend(folders.is_empty().then(|| graph.default_scratch()));
                let bulk = Bulk { plain: rt.memory(), windowed: None, workers: rt.threads() };
                let device = Device::new(rt.memory(), rt.threads(), options);
                (device, folders, bulk, Base::Resident(Lists::new(rt, graph, side)?))
            }
        };
        let (spool, stats) = (&Spool::new(folders, device.clone()), graph.stats());
        let site = Site { rt, stats, options, device: &device, spool, bulk: &bulk };
        let outcome = graph.guard(|| run(&site, base));
        bulk.windowed.iter().for_each(|memory| memory.expect_sparse_use(false));
        // Blocks of messages come from the heap, which would keep them.
        rt.memory().tidy();
        match (outcome, &mut self.store) {
            (Err(error), Some(store)) if is_damage(&error) => store
                .rebuild(rt, side)
                .and_then(|()| Err(Error::layout_rebuilt(&store.layouts.source.raw.path))),
            (outcome, _) => outcome,
        }
    }
}

/// Stops a program from compiling that no engine could run.
const fn check_types<M, W: EdgeWeight>(along: Along) {
    assert!(!(W::IS_READ && along.is_twofold()), "only the edges of one direction have weights");
    assert!(size_of::<M>() <= LARGEST_MESSAGE, "a message has at most 1 KiB");
}
