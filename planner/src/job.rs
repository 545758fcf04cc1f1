//! A run of an algorithm of the catalog: its plan, its trials, its verifier and its summary.

use std::num::NonZero;
use std::time::Instant;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::{TimeVal, TimeValLike};
use tiergraph_algorithms::Result;
use tiergraph_algorithms::catalog::{Algorithm, AnyAnswer, AnyProblem, Argument, Context};
use tiergraph_alloc::{Accounting, HUGE_PAGE};
use tiergraph_graph::{Graph, GraphExt, Id, VertexId, Warning, WarningExt};
use tiergraph_outofcore::{Checkpoint, EngineExt, EngineKind, Ranks};

use crate::planner::{Afterwards, Choice, Planner};
use crate::{EngineName, Parallelism, PlanOptions, Storage, Summary};

/// A graph, and how algorithms are to be run on it.
pub struct Job<'a> {
    /// The graph, and the options that all algorithms share.
    pub context: Context<'a>,
    /// What is settled about the engine.
    pub options: PlanOptions,
    /// How often the answer is computed. The last is kept.
    pub trials: NonZero<usize>,
    /// Whether to check the answer by an independent method.
    pub verify: bool,
    /// Whether to ask the kernel where the arrays lie, for which it goes over all of the process.
    pub takes_census: bool,
    /// The memory that writing the answer will take.
    pub output_bytes: u64,
    /// Who is told how the run goes.
    pub observer: &'a dyn Observer,
}

/// A step of a [`Job`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Loading the edges, or building their layouts.
    Loading,
    /// All trials.
    Solving,
    /// Checking the last answer.
    Verifying,
}

/// What a front shows or measures while a [`Job`] runs.
pub trait Observer {
    /// `phase` begins. A run that falls to the next engine goes through its phases again.
    fn begin(&self, algorithm: &str, phase: Phase);
    /// `phase` has ended, well or not.
    fn end(&self, phase: Phase);
    /// There is a doubt about the answer.
    fn warn(&self, warning: &Warning);
}

impl Job<'_> {
    /// Plans and runs `algorithm`.
    pub fn run(
        &self,
        algorithm: &Algorithm,
        arguments: &[Argument],
    ) -> Result<(Summary, Box<dyn AnyAnswer>)> {
        let ranks = self.options.ranks()?;
        ranks.reporting(|| self.run_with(ranks, algorithm, arguments))
    }

    fn run_with(
        &self,
        ranks: Ranks,
        algorithm: &Algorithm,
        arguments: &[Argument],
    ) -> Result<(Summary, Box<dyn AnyAnswer>)> {
        let (Context { rt, graph, .. }, name) = (self.context, algorithm.name);
        let output = self.output_bytes + self.place_ids()?;
        let problem = &*algorithm.problem(&self.context, arguments)?;
        (!ranks.is_alone()).then(|| self.check_ranks(ranks, name, problem)).transpose()?;
        algorithm.unused_weights(&self.context, arguments)?.inspect(|it| self.observer.warn(it));
        let verifier =
            if self.verify && ranks.own() == 0 { verifier_bytes(graph, problem) } else { 0 };
        // The ids are up to two arrays, each on whole huge pages.
        let ids = graph.unloaded_bytes().ids;
        let ids = rt.memory().cost(ids) + if ids < HUGE_PAGE as u64 { 0 } else { HUGE_PAGE as u64 };
        let afterwards = Afterwards { ids, output, verifier };
        let held_within = &|room| self.context.input_bytes_within(room);
        let demand = &|options: &_| problem.demand(graph, options);
        let options = &self.options.for_problem(|| problem.identity());
        let planner = Planner { rt, graph, options, name, demand, afterwards, held_within };
        let follow = |graph: &Graph, choice: &Choice| self.follow(graph, choice, name, problem);
        let (summary, answer) = planner.attempt(&mut planner.choose()?, follow)?;
        // The plan has left room for the answer and for writing it, and not for a verifier's edges.
        (rt.memory().room() < 2 * output).then(|| graph.evict());
        Ok((Summary { threads: rt.threads(), ..summary }, answer))
    }

    /// Fails unless all `ranks` are to do the same.
    fn check_ranks(&self, ranks: Ranks, name: &str, problem: &dyn AnyProblem) -> Result<()> {
        let Context { rt, graph, output, .. } = self.context;
        let stored = graph.raw(rt, &graph.default_scratch())?;
        ranks.require_same("algorithms", name)?;
        ranks.require_same("graphs", stored.key)?;
        ranks.require_same(
            "options",
            (problem.identity(), self.trials, self.verify, output.map(|it| it as u8)),
        )?;
        let doubt =
            "each rank has read the whole input; import it once, so that each reads only its share";
        (!stored.is_lasting).then(|| self.observer.warn(&Warning::new(doubt.to_owned(), None)));
        Ok(())
    }

    /// Keeps the ids in files if they would take much of the memory, and returns the bytes of
    /// them that are resident while the answer is written.
    fn place_ids(&self) -> Result<u64> {
        let context @ Context { rt, graph, output, .. } = self.context;
        if !context.place_ids()? {
            return Ok(0);
        }
        // Names are in two arrays, and numbers in one.
        let are_numbers = matches!(graph.ids(rt)?.get(0), Id::Number(_));
        Ok(output.map_or(0, |_| context.window_bytes() / if are_numbers { 2 } else { 1 }))
    }

    fn follow(
        &self,
        graph: &Graph,
        choice: &Choice,
        name: &'static str,
        problem: &dyn AnyProblem,
    ) -> Result<(Summary, Box<dyn AnyAnswer>)> {
        let (rt, kind) = (self.context.rt, choice.options.kind);
        let (variant, checkpoint) =
            (problem.variant(graph, &choice.options), &choice.options.checkpoint);
        if checkpoint.is_some() && !problem.demand(graph, &choice.options)?.can_be_saved() {
            let doubt = format!("{name} saves no checkpoint in its variant {variant}");
            self.observer.warn(&Warning::new(doubt, None));
        }
        let ((load, (mut engine, layouts)), load_seconds) =
            self.observed(name, Phase::Loading, || {
                timed(|| {
                    (kind == EngineKind::Memory).then(|| problem.load(rt, graph)).transpose()?;
                    Ok((rt.take_work_span(), choice.start(rt, graph)?))
                })
            })?;
        let building = rt.take_work_span().filter(|_| layouts.iter().any(|it| it.was_built));
        let (mut measured, mut cluster, ranks) = (Vec::new(), None, engine.share().ranks);
        rt.take_stats();
        let (mut trials, mut traffic, cpu_before) = (Vec::new(), Vec::new(), cpu_seconds());
        let answer = self.observed(name, Phase::Solving, || {
            loop {
                let before = engine.take_cluster_report().map(|_| engine.traffic())?;
                rt.take_work_span();
                let (answer, seconds) = timed(|| problem.solve_on(&mut engine))?;
                measured.extend(rt.take_work_span());
                traffic.push(engine.traffic() - before);
                cluster = engine.take_cluster_report()?;
                trials.push(ranks.all_reduce(seconds, f64::max)?);
                if trials.len() == self.trials.get() {
                    break Ok(answer);
                }
            }
        })?;
        let (cpu_after, loops) = (cpu_seconds(), rt.take_stats());
        let census = self.takes_census.then(|| rt.census());
        let mut cpu = [cpu_after.0 - cpu_before.0, cpu_after.1 - cpu_before.1];
        ranks.all_reduce_each(&mut cpu, |a, b| a + b)?;
        let total = engine.traffic();
        let storage =
            engine.access().map(|access| Storage { access, layouts, total, trials: traffic });
        drop(engine);
        let result = answer.result(&Context { graph, ..self.context })?;
        answer.warning(&self.context).inspect(|warning| self.observer.warn(warning));
        if self.verify {
            self.observed(name, Phase::Verifying, || {
                let _serial = rt.monitor().stage("on one thread", 0);
                graph.guard(|| answer.verify(rt, graph))
            })?;
        }
        rt.take_work_span();
        // Interrupts and cold caches only ever add to a span.
        let trial = measured.into_iter().min_by_key(|it| it.span);
        let parallelism =
            trial.zip(load).map(|(trial, load)| Parallelism { trial, load, building });
        let summary = Summary {
            algorithm: name,
            variant,
            resumed_from_round: checkpoint.as_ref().and_then(Checkpoint::resumed_from_round),
            engine: EngineName::of(kind, graph.residence()),
            reason: choice.reason.clone(),
            storage,
            threads: rt.threads(),
            cluster,
            load_seconds: ranks.all_reduce(load_seconds, f64::max)?,
            trials,
            user_seconds: cpu[0],
            kernel_seconds: cpu[1],
            result,
            verified: self.verify,
            census,
            peak_bytes: ranks.all_reduce(rt.memory().peak_bytes(), u64::max)?,
            loops,
            parallelism,
            bytes_written: 0,
        };
        Ok((summary, answer))
    }

    fn observed<T>(&self, name: &str, phase: Phase, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.observer.begin(name, phase);
        let outcome = work();
        self.observer.end(phase);
        outcome
    }
}

fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let began = Instant::now();
    Ok((work()?, began.elapsed().as_secs_f64()))
}

/// The memory of a verifier, which has a few arrays and reads one list at a time.
fn verifier_bytes(graph: &Graph, problem: &dyn AnyProblem) -> u64 {
    const ARRAYS: usize = 4;
    let (stats, scale) = (graph.stats(), size_of::<VertexId>() / 4);
    let arrays = problem.verifier_bytes() * scale * stats.vertices;
    (arrays + arrays.min(ARRAYS * HUGE_PAGE) + 32 * stats.max_degree) as u64
}

/// The time that all threads have spent so far in user mode, and in the kernel.
fn cpu_seconds() -> (f64, f64) {
    let seconds = |time: TimeVal| time.num_microseconds() as f64 / 1e6;
    let usage = getrusage(UsageWho::RUSAGE_SELF);
    usage.map_or((0.0, 0.0), |it| (seconds(it.user_time()), seconds(it.system_time())))
}
