//! Planning a benchmark, timing its trials, and verifying the last.

use std::sync::Arc;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::{TimeVal, TimeValLike};
use tiergraph_alloc::HUGE_PAGE;
use tiergraph_graph::{self as graph, GraphExt, Id, OutputFormat};
use tiergraph_outofcore::Prepared;

use super::args::{GraphArgs, TrialArgs};
use super::benchmarks::{Answer, Benchmark, Context};
use super::driver::Driver;
use super::engine::EngineName;
use super::failure::warn;
use super::lab::{Counts, Probe};
use super::plan::{Plan, Planner};
use super::storage::Storage;
use super::summary::Summary;
use crate::{Engine, EngineKind, Error, Graph, Problem, Result, VertexId};

/// A graph, and how benchmarks are to be run on it.
pub(super) struct Subject<'a> {
    pub(super) driver: &'a Driver,
    pub(super) graph: Arc<Graph>,
    pub(super) args: &'a GraphArgs,
    pub(super) trial: &'a TrialArgs,
    pub(super) verify: bool,
    pub(super) probe: Option<&'a Probe>,
    /// How each vertex's result will be written, if it will, and the memory that this will take.
    pub(super) output: Option<OutputFormat>,
    pub(super) output_bytes: u64,
}

impl Subject<'_> {
    pub(super) fn context(&self) -> Context<'_> {
        Context { rt: &self.driver.rt, graph: &self.graph, args: self.args, output: self.output }
    }

    pub(super) fn measure<B: Benchmark>(&mut self, benchmark: &B) -> Result<(Summary, Answer<B>)> {
        self.place_ids()?;
        let problem = benchmark.problem(&self.context())?;
        let plan = match self.plan(benchmark, &problem, false) {
            Ok(plan) if plan.options.kind == EngineKind::Memory => plan,
            // What an earlier benchmark has loaded may be in the way.
            _ => {
                self.unload();
                self.plan(benchmark, &problem, false)?
            }
        };
        let is_estimate =
            plan.options.kind == EngineKind::Memory && self.trial.engine.engine == EngineName::Auto;
        match self.follow(plan, benchmark, &problem) {
            // A worklist grows with what it is given, which no plan knows.
            Err(Error::Graph(error)) if is_estimate && error.is_over_budget() => {
                self.unload();
                let plan = self.plan(benchmark, &problem, true).map_err(|_| error)?;
                self.follow(plan, benchmark, &problem)
            }
            Err(Error::Graph(graph::Error::Mended { .. })) => {
                self.follow(self.plan(benchmark, &problem, false)?, benchmark, &problem)
            }
            measured => measured,
        }
    }

    /// Keeps the ids in files if they would take much of the memory, and counts their windows.
    fn place_ids(&mut self) -> Result<()> {
        let context = self.context();
        if let Some(folder) = context.folder_for(self.graph.unloaded_bytes().ids) {
            self.graph.keep_ids_in_files(context.rt, &folder)?;
            // Names are in two arrays, and numbers in one.
            let are_numbers = matches!(self.graph.ids(context.rt)?.get(0), Id::Number(_));
            let windows = context.window_bytes() / if are_numbers { 2 } else { 1 };
            self.output_bytes += self.output.map_or(0, |_| windows);
        }
        Ok(())
    }

    /// Only a mapped graph is shared, and that has no copy to free.
    fn unload(&mut self) {
        Arc::get_mut(&mut self.graph).into_iter().for_each(Graph::unload);
    }

    fn plan<B: Benchmark>(
        &self,
        benchmark: &B,
        problem: &B::Problem,
        has_run_out: bool,
    ) -> Result<Plan> {
        let context @ Context { rt, graph, args: common, .. } = self.context();
        let per_vertex = self.verify.then(|| benchmark.verifier_bytes(&context));
        let verifier_bytes = per_vertex.map_or(0, |bytes| verifier_bytes(graph, bytes));
        let (args, output_bytes) = (&self.trial.engine, self.output_bytes);
        Planner { rt, graph, args, common, output_bytes, verifier_bytes, has_run_out }
            .plan(B::NAME, problem)
    }

    fn follow<B: Benchmark>(
        &self,
        plan: Plan,
        benchmark: &B,
        problem: &B::Problem,
    ) -> Result<(Summary, Answer<B>)> {
        let (&Self { driver, trial, verify, .. }, context) = (self, &self.context());
        let &Context { rt, graph, .. } = context;
        let ((mut engine, layouts), load_seconds) =
            driver.timed("loading", || start(context, problem, &plan))?;
        rt.take_stats();
        let (mut trials, mut traffic, cpu_before) = (Vec::new(), Vec::new(), cpu_seconds());
        let mut repeat = || loop {
            let before = engine.traffic();
            let (answer, seconds) = driver.timed(B::NAME, || problem.solve_on(&mut engine))?;
            traffic.push(engine.traffic() - before);
            trials.push(seconds);
            if trials.len() == trial.trials.get() {
                break Ok::<_, Error>(answer);
            }
        };
        let (answer, counts) = match self.probe {
            Some(probe) => probe.watch(repeat),
            None => (repeat(), Counts::default()),
        };
        let answer = answer?;
        let cpu_after = cpu_seconds();
        let (loops, census) = (rt.take_stats(), rt.census());
        let storage = engine.access().map(|access| Storage {
            access,
            layouts,
            total: engine.traffic(),
            trials: traffic,
        });
        drop(engine);
        let result = benchmark.result(context, problem, &answer)?;
        benchmark.warning(&answer).inspect(|warning| warn(warning));
        if verify {
            driver.timed(&format!("verifying {}", B::NAME), || {
                let _serial = rt.monitor().stage("on one thread", 0);
                graph.guard(|| problem.verify(rt, graph, &answer))
            })?;
        }
        let summary = Summary {
            algorithm: B::NAME,
            variant: problem.choose_on(graph, &plan.options).to_string(),
            engine: plan.engine,
            reason: plan.reason,
            storage,
            threads: rt.threads(),
            load_seconds,
            trials,
            user_seconds: cpu_after.0 - cpu_before.0,
            kernel_seconds: cpu_after.1 - cpu_before.1,
            counts,
            result,
            verified: verify,
            census,
            peak_bytes: rt.memory().peak_bytes(),
            loops,
            bytes_written: 0,
        };
        Ok((summary, answer))
    }
}

/// The memory of a verifier that has `per_vertex` bytes in a few arrays, and reads one list at a time.
fn verifier_bytes(graph: &Graph, per_vertex: usize) -> u64 {
    const ARRAYS: usize = 4;
    let (stats, scale) = (graph.stats(), size_of::<VertexId>() / 4);
    let arrays = per_vertex * scale * stats.vertices;
    (arrays + arrays.min(ARRAYS * HUGE_PAGE) + 32 * stats.max_degree) as u64
}

/// The engine of `plan` with its edges ready, and its layouts.
fn start<'a>(
    context: &Context<'a>,
    problem: &impl Problem,
    plan: &Plan,
) -> Result<(Engine<'a>, Vec<Prepared>)> {
    let &Context { rt, graph, .. } = context;
    if plan.options.kind == EngineKind::Memory {
        rt.memory().shed_code();
        problem.load(rt, graph)?;
        return Ok((Engine::new(rt, graph, &plan.options)?, Vec::new()));
    }
    rt.memory().tidy();
    let mut engine = Engine::new(rt, graph, &plan.options)?;
    let layouts = engine.prepare(&plan.demand)?;
    rt.memory().tidy();
    Ok((engine, layouts))
}

/// The time that all threads have spent so far in user mode, and in the kernel.
fn cpu_seconds() -> (f64, f64) {
    let seconds = |time: TimeVal| time.num_microseconds() as f64 / 1e6;
    let usage = getrusage(UsageWho::RUSAGE_SELF);
    usage.map_or((0.0, 0.0), |it| (seconds(it.user_time()), seconds(it.system_time())))
}
