//! Running one benchmark.

use clap::Args;
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::{TimeVal, TimeValLike};

use super::args::{GraphArgs, TrialArgs};
use super::benchmarks::{Benchmark, Context};
use super::driver::{Driver, print_beside};
use super::failure::{Failure, Outcome, warn};
use super::output::OutputArgs;
use super::summary::{About, Summary};
use crate::graph::{Output, OutputFormat};
use crate::{Problem, Result};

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
        let (graph, opening) = driver.load(&self.common, self.trial.engine, B::NEEDS_WEIGHTS)?;
        let context = Context {
            rt: &driver.rt,
            graph: &graph,
            seed: self.common.read.seed,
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
    let &Context { rt, graph, .. } = context;
    let problem = benchmark.problem(context)?;
    let ((), load_seconds) = driver.timed("loading", || problem.load(rt, graph))?;
    rt.take_stats();
    let (mut trials, cpu_before) = (Vec::new(), cpu_seconds());
    let answer = loop {
        let (answer, seconds) = driver.timed(B::NAME, || problem.solve(rt, graph))?;
        trials.push(seconds);
        if trials.len() == trial.trials.get() {
            break answer;
        }
    };
    let cpu_after = cpu_seconds();
    let (loops, census) = (rt.take_stats(), rt.census());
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
        variant: problem.choose(graph).to_string(),
        engine: graph.residence(),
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

/// The time that all threads have spent so far in user mode, and in the kernel.
fn cpu_seconds() -> (f64, f64) {
    let seconds = |time: TimeVal| time.num_microseconds() as f64 / 1e6;
    let usage = getrusage(UsageWho::RUSAGE_SELF);
    usage.map_or((0.0, 0.0), |it| (seconds(it.user_time()), seconds(it.system_time())))
}
