//! The planner: the fastest engine that keeps within the budget, and why.

use bytesize::ByteSize;
use tiergraph_alloc::HUGE_PAGE;
use tiergraph_graph::{self as graph, ErrorExt, GraphExt, Residence};
use tiergraph_outofcore::{Demand, EngineKind, EngineOptions};

use super::args::GraphArgs;
use super::engine::{EngineArgs, EngineName};
use crate::{Error, Graph, Problem, Result, Runtime};

/// When every round reads all edges, the grid takes two thirds of the processor time of `paged` and
/// reads up to twice the bytes. With this many workers an SSD is the bound for both, and the bytes
/// decide.
const WORKERS_THAT_FILL_A_DEVICE: usize = 16;

/// A worker may have this many huge pages of an answer resident, as it is summed up or written.
const WINDOWS_OF_AN_ANSWER: usize = 3;

pub(super) struct Plan {
    pub(super) options: EngineOptions,
    pub(super) demand: Demand,
    pub(super) engine: EngineName,
    /// Why this engine, unless the user's choice left nothing to decide.
    pub(super) reason: Option<String>,
}

pub(super) struct Planner<'a> {
    pub(super) rt: &'a Runtime,
    pub(super) graph: &'a Graph,
    pub(super) args: &'a EngineArgs,
    pub(super) common: &'a GraphArgs,
    /// What writing the answer will take.
    pub(super) output_bytes: u64,
    /// What checking the answer will take, with the answer.
    pub(super) verifier_bytes: u64,
    /// The memory engine has been tried, and needed more than there is.
    pub(super) has_run_out: bool,
}

/// An engine that can run the problem, if it has the memory.
struct Candidate {
    options: EngineOptions,
    demand: Demand,
    bytes: u64,
}

impl Planner<'_> {
    /// Plans the benchmark `name`, or refuses it and names the least memory that would do.
    pub(super) fn plan(&self, name: &str, problem: &impl Problem) -> Result<Plan> {
        let (memory, mut candidates) = (self.rt.memory(), self.candidates(problem)?);
        let room = |candidate: &Candidate| match candidate.options.kind {
            EngineKind::Memory => memory.room_with_reserved_pages(),
            _ => memory.room(),
        };
        // What is known of a tuned variant is an estimate, so it is tried if there is no other way.
        let is_forced =
            matches!(&candidates[..], [only] if only.options.kind == EngineKind::Memory);
        let Some(place) = candidates.iter().position(|it| is_forced || it.bytes <= room(it)) else {
            let least = candidates.iter().map(|it| it.bytes).min().unwrap_or(0);
            let task = if self.verifier_bytes > 0 {
                format!("{name} with its verifier")
            } else {
                name.to_owned()
            };
            return Err(graph::Error::too_little_memory(&memory, task, least).into());
        };
        let reason =
            self.reason(&candidates[..place], &candidates[place], room(&candidates[place]));
        let Candidate { options, demand, .. } = candidates.swap_remove(place);
        let engine = EngineName::of(&options, self.graph.residence());
        Ok(Plan { engine, reason: reason.filter(|_| !is_forced), options, demand })
    }

    /// The engines that the user allows and that can run `problem`, the fastest first.
    fn candidates(&self, problem: &impl Problem) -> Result<Vec<Candidate>> {
        use EngineKind::{Grid, Memory, Multilog, Paged, Sortreduce};
        let demand = problem.demand(self.graph, &EngineOptions::of(Grid));
        let is_dense = demand.is_ok_and(|demand| demand.is_dense());
        let ways: &[(EngineKind, bool)] = match self.args.engine {
            EngineName::Auto if self.common.machine.has_tier_for_edges() => &[(Memory, false)],
            EngineName::Auto if is_dense && self.rt.threads() < WORKERS_THAT_FILL_A_DEVICE => {
                &[(Memory, false), (Grid, false), (Paged, false), (Grid, true), (Sortreduce, false)]
            }
            EngineName::Auto if is_dense => {
                &[(Memory, false), (Paged, false), (Grid, true), (Sortreduce, false)]
            }
            EngineName::Auto => &[(Memory, false), (Paged, false), (Multilog, false), (Grid, true)],
            EngineName::Grid => &[(Grid, false), (Grid, true)],
            named => &[(named.kind().unwrap_or(Memory), false)],
        };
        let candidate = |&(kind, state_in_files): &(EngineKind, bool)| {
            let mut options = self.args.options(kind, self.common.read.scratch());
            options.state_in_files = state_in_files;
            let demand = problem.demand(self.graph, &options)?;
            demand.check(&options)?;
            let least = |demand: &Demand| demand.least_bytes(self.rt, self.graph, &options);
            // Only the memory engine still holds its edges when the verifier runs.
            let held = if kind == Memory { least(&demand.clone().edges_only()) } else { 0 };
            let (solving, verifying) = (least(&demand), held + self.verifier_bytes);
            // An answer on storage is written once the engine's memory is free, a window at a time.
            let windows = (WINDOWS_OF_AN_ANSWER * self.rt.threads() * HUGE_PAGE) as u64;
            let bytes = self.graph.unloaded_bytes().ids
                + match options.has_state_on_storage() {
                    true => solving.max(
                        verifying.max(windows.min(32 * self.graph.vertex_count() as u64))
                            + self.output_bytes,
                    ),
                    false => solving.max(verifying) + self.output_bytes,
                };
            Ok::<_, Error>(Candidate { options, demand, bytes })
        };
        let untried = ways.iter().filter(|way| !self.has_run_out || way.0 != Memory);
        let all: Vec<Result<Candidate>> = untried.map(candidate).collect();
        match all.iter().any(Result::is_ok) {
            true => Ok(all.into_iter().flatten().collect()),
            false => all.into_iter().collect(),
        }
    }

    /// Why `chosen` is taken, where the faster ones that are `passed` over need more than `room`.
    fn reason(&self, passed: &[Candidate], chosen: &Candidate, room: u64) -> Option<String> {
        let needs = |it: &Candidate| {
            let what = match (it.options.kind, self.graph.residence()) {
                _ if it.options.state_in_files => "grid with its state in files".to_owned(),
                (EngineKind::Memory, Residence::Mapped) => {
                    "mapped, as the graph is on DAX and outgrows DRAM,".to_owned()
                }
                (EngineKind::Grid, _) if self.args.engine == EngineName::Auto => {
                    "grid, which is faster when each round reads all edges,".to_owned()
                }
                (kind, _) => kind.to_string(),
            };
            format!("{what} needs {}", ByteSize(it.bytes))
        };
        let is_open = self.args.engine == EngineName::Auto || !passed.is_empty();
        let steps: Vec<String> = passed.iter().chain([chosen]).map(needs).collect();
        let tried = if self.has_run_out { "memory ran out; " } else { "" };
        is_open.then(|| format!("{} is free; {tried}{}", ByteSize(room), steps.join("; ")))
    }
}
