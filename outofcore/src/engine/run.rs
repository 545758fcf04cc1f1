//! Running a program.

use tiergraph_graph::{Error, ErrorExt, Result, VertexId, WeightType};

use super::context::{Context, Job};
use super::table::AnyBackend;
use crate::messages::LARGEST_MESSAGE;
use crate::program::{Loops, Needs, Traversal, selector};
use crate::vertices::VertexSlice;
use crate::{Along, EdgeWeight, Engine, MessageProgram, VertexProgram};

impl Engine<'_> {
    /// Runs `program` on the `states` of its [vertices](Engine::vertices), from those that
    /// `is_active` chooses.
    ///
    /// # Panics
    ///
    /// If there is not one state for each of its vertices.
    pub fn run<P: VertexProgram>(
        &mut self,
        program: &mut P,
        states: &mut [P::State],
        is_active: impl Fn(VertexId, &P::State) -> bool + Sync,
    ) -> Result<()> {
        const { check_types::<P::State, P::Message, P::Weight>(P::ALONG) };
        let (backend, job) = self.begin(Needs::of::<P>(), Traversal::of::<P>(), states.len())?;
        let states = VertexSlice::new(job.partition.vertices().start, states);
        backend.run(job, states, &mut Loops { program, is_active: &selector(is_active) })
    }

    /// As [`Engine::run`], for a program without a combiner. An engine that cannot run one refuses.
    ///
    /// # Panics
    ///
    /// If there is not one state for each of its vertices.
    pub fn run_messages<P: MessageProgram>(
        &mut self,
        program: &mut P,
        states: &mut [P::State],
        is_active: impl Fn(VertexId, &P::State) -> bool + Sync,
    ) -> Result<()> {
        const { check_types::<(), P::Message, P::Weight>(P::ALONG) };
        let (needs, traversal) = (Needs::of_messages::<P>(), Traversal::of_messages::<P>());
        let (backend, job) = self.begin(needs, traversal, states.len())?;
        let states = VertexSlice::new(job.partition.vertices().start, states);
        backend.run_messages(job, states, &mut Loops { program, is_active: &selector(is_active) })
    }

    /// The job of a program that has these `needs` and so many `states`, if the engine can run it.
    fn begin(
        &mut self,
        needs: Needs,
        traversal: Traversal,
        states: usize,
    ) -> Result<(&mut AnyBackend, Job<'_>)> {
        AnyBackend::check(self.options.kind, needs)?;
        self.first_of(states);
        let has_fractions = self.graph.stats().weights.is_some_and(|kind| !kind.is_integer());
        if needs.weight == Some(WeightType::U64) && has_fractions {
            return Err(Error::unsuitable(
                "the program takes whole weights, and those of the graph are not",
            ));
        }
        let selection = self.select(traversal)?;
        let cx = Context { rt: self.rt, graph: self.graph, options: &self.options };
        let (partition, state_memory) = (&*self.partition, &self.state_memory);
        Ok((&mut self.backend, Job { cx, partition, state_memory, needs, traversal, selection }))
    }
}

/// Stops a program from compiling that no engine could run. Engines keep states `S` and messages
/// `M` in arrays of bytes, which start on a cache line.
const fn check_types<S, M, W: EdgeWeight>(along: Along) {
    assert!(!(W::IS_READ && along.is_twofold()), "only the edges of one direction have weights");
    assert!(size_of::<M>() <= LARGEST_MESSAGE, "a message has at most 1 KiB");
    assert!(align_of::<S>() <= 64 && align_of::<M>() <= 64, "no type is aligned to over 64 bytes");
}
