//! Running one benchmark.

use std::path::Path;

use clap::Args;
use tiergraph_graph::{Output, OutputExt, OutputFormat};

use super::args::{GraphArgs, TrialArgs};
use super::benchmarks::{Benchmark, Context};
use super::driver::{Driver, print, print_beside};
use super::failure::{Failure, Outcome};
use super::lab::{Detail, Digest, Probe, Reply};
use super::output::OutputArgs;
use super::subject::Subject;
use super::summary::About;
use crate::Result;

#[derive(Debug, Args)]
pub(super) struct Run<B: Benchmark> {
    #[command(flatten)]
    benchmark: B,
    #[command(flatten)]
    trial: TrialArgs,
    /// Check the answer by an independent method
    #[arg(long)]
    verify: bool,
    /// Reply to `compare` or `study`, in a form that may change in any release
    #[arg(long, hide = true, conflicts_with_all = ["output", "json", "stats"])]
    probe: Option<Detail>,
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
        let probe = self.probe.map(Probe::start);
        let outcome = Driver::start(&self.common.machine, self.trial.stats).and_then(|driver| {
            self.run(&driver, output, probe.as_ref()).map_err(Failure::on(name))
        });
        match outcome {
            Err(Failure::Unable(why)) if probe.is_some() => {
                print(&Reply::Refused(why).line()).map_err(Failure::on(name))
            }
            outcome => outcome,
        }
    }

    fn run(&self, driver: &Driver, output: Option<Output>, probe: Option<&Probe>) -> Result<()> {
        let (graph, opening) =
            driver.load(&self.common, self.trial.engine.engine.residence(), B::NEEDS_WEIGHTS)?;
        let mut subject = Subject {
            driver,
            graph,
            args: &self.common,
            trial: &self.trial,
            verify: self.verify,
            probe,
            output_bytes: output.as_ref().map_or(0, |it| it.working_bytes(driver.rt.threads())),
            output: self.output.format(),
        };
        let (mut summary, answer) = subject.measure(&self.benchmark)?;
        let context @ Context { graph, .. } = subject.context();
        summary.load_seconds += opening;
        if probe.is_some() {
            let digest = self.benchmark.comparable(&context, &answer).map(|(column, tolerance)| {
                Digest::of(&driver.rt, graph.vertex_count(), &column, tolerance)
            });
            return print(&Reply::of(summary, digest.transpose()?).line());
        }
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
