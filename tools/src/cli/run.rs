//! Running one benchmark.

use std::path::Path;

use clap::Args;

use super::args::{GraphArgs, TrialArgs};
use super::benchmarks::{Benchmark, Context};
use super::driver::{Driver, print_beside};
use super::failure::{Failure, Outcome};
use super::output::OutputArgs;
use super::subject::Subject;
use super::summary::About;
use crate::Result;
use crate::graph::{Output, OutputFormat};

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
        let inputs: Vec<&Path> =
            self.benchmark.inputs().iter().chain([name]).map(|it| &**it).collect();
        let output = self.output.open(&inputs)?;
        let driver = Driver::start(&self.common.machine, self.trial.stats)?;
        self.run(&driver, output).map_err(Failure::on(name))
    }

    fn run(&self, driver: &Driver, output: Option<Output>) -> Result<()> {
        let (graph, opening) =
            driver.load(&self.common, self.trial.engine.engine.residence(), B::NEEDS_WEIGHTS)?;
        let mut subject = Subject {
            driver,
            graph,
            args: &self.common,
            trial: &self.trial,
            verify: self.verify,
            output_bytes: output.as_ref().map_or(0, |it| it.working_bytes(driver.rt.threads())),
            output: self.output.format(),
        };
        let (mut summary, answer) = subject.measure(&self.benchmark)?;
        let context @ Context { graph, .. } = subject.context();
        summary.load_seconds += opening;
        if let Some(output) = output {
            let columns = self.benchmark.columns(&context, &answer);
            let write = || Ok(output.write(&driver.rt, graph, &columns)?);
            summary.bytes_written = driver.timed("writing", write)?.0;
        }
        let text = match self.common.json {
            true => format!("{}\n", summary.json(graph)),
            false => About::of(graph).text(&self.common.graph) + &summary.text(),
        };
        print_beside(self.output.is_stdout(), &text)
    }
}
