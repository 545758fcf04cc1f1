//! Running one benchmark.

use clap::Args;
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::{TimeVal, TimeValLike};

use super::args::{GraphArgs, TrialArgs};
use super::benchmarks::{Benchmark, Context};
use super::driver::{Driver, print_beside};
use super::failure::{Failure, Outcome, warn};
use super::output::OutputArgs;
use super::plan::{Plan, Planner};
use super::storage::Storage;
use super::summary::{About, Summary};
use crate::alloc::{HUGE_PAGE, keep_heap_lean};
use crate::graph::{Output, OutputFormat};
use crate::outofcore::Prepared;
use crate::{Engine, EngineKind, Graph, Problem, Result, VertexId};

#[derive(Debug, Args)]
pub(super) struct Run<B: Benchmark> {
    #[command(flatten)]
    benchmark: B,
    #[command(flatten)]
    trial: TrialArgs,
    /// Check the answer by an independent method
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    common: GraphArgs,
}

impl<B: Benchmark> Run<B> {
    pub(super) fn execute(&self) -> Outcome {
        let name = &self.common.graph;
        if self.output.format() == Some(OutputFormat::Graphalytics)
            && self.benchmark.has_more_columns()
        {
            return Err(Failure::Usage(
                "Graphalytics' form has one value, and no parents".to_owned(),
            ));
        }
        let output = self.output.open(name)?;
        let driver = Driver::start(&self.common.machine, self.trial.stats)?;
        self.run(&driver, output).map_err(Failure::on(name))
    }

    fn run(&self, driver: &Driver, output: Option<Output>) -> Result<()> {
        let (graph, opening) =
            driver.load(&self.common, self.trial.engine.engine.residence(), B::NEEDS_WEIGHTS)?;
        let context = Context {
            rt: &driver.rt,
            graph: &graph,
            args: &self.common,
            output_bytes: output.as_ref().map_or(0, |it| it.working_bytes(driver.rt.threads())),
            output: self.output.format(),
        };
        let (mut summary, answer) =
            measure(driver, &context, &self.benchmark, &self.trial, self.verify)?;
        summary.load_seconds += opening;
        if let Some(output) = output {
            let columns = self.benchmark.columns(&context, &answer);
            let write = || Ok(output.write(&driver.rt, &graph, &columns)?);
            summary.bytes_written = driver.timed("writing", write)?.0;
        }
        let text = match self.common.json {
            true => format!("{}\n", summary.json(&graph)),
            false => About::of(&graph).text(&self.common.graph) + &summary.text(),
        };
        print_beside(self.output.is_stdout(), &text)
    }
}

/// Loads what `benchmark` needs, times its trials, and verifies the last if asked to.
pub(super) fn measure<B: Benchmark>(
    driver: &Driver,
    context: &Context<'_>,
    benchmark: &B,
    trial: &TrialArgs,
    verify: bool,
) -> Result<(Summary, <B::Problem as Problem>::Answer)> {
    let &Context { rt, graph, args, output_bytes, .. } = context;
    let problem = benchmark.problem(context)?;
    let verifier_bytes =
        if verify { verifier_bytes(graph, benchmark.verifier_bytes(context)) } else { 0 };
    let plan =
        Planner { rt, graph, args: &trial.engine, common: args, output_bytes, verifier_bytes }
            .plan(B::NAME, &problem)?;
    let ((mut engine, layouts), load_seconds) =
        driver.timed("loading", || start(context, &problem, &plan))?;
    rt.take_stats();
    let (mut trials, mut traffic, cpu_before) = (Vec::new(), Vec::new(), cpu_seconds());
    let answer = loop {
        let before = engine.traffic();
        let (answer, seconds) = driver.timed(B::NAME, || problem.solve_on(&mut engine))?;
        traffic.push(engine.traffic() - before);
        trials.push(seconds);
        if trials.len() == trial.trials.get() {
            break answer;
        }
    };
    let cpu_after = cpu_seconds();
    let (loops, census) = (rt.take_stats(), rt.census());
    let storage = engine.access().map(|access| Storage {
        access,
        layouts,
        total: engine.traffic(),
        trials: traffic,
    });
    drop(engine);
    let result = benchmark.result(context, &problem, &answer)?;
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
        result,
        verified: verify,
        census,
        peak_bytes: rt.memory().peak_bytes(),
        loops,
        bytes_written: 0,
    };
    Ok((summary, answer))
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
        problem.load(rt, graph)?;
        return Ok((Engine::new(rt, graph, &plan.options)?, Vec::new()));
    }
    keep_heap_lean();
    let mut engine = Engine::new(rt, graph, &plan.options)?;
    engine.prepare(&plan.demand).map(|layouts| (engine, layouts)).map_err(Into::into)
}

/// The time that all threads have spent so far in user mode, and in the kernel.
fn cpu_seconds() -> (f64, f64) {
    let seconds = |time: TimeVal| time.num_microseconds() as f64 / 1e6;
    let usage = getrusage(UsageWho::RUSAGE_SELF);
    usage.map_or((0.0, 0.0), |it| (seconds(it.user_time()), seconds(it.system_time())))
}
