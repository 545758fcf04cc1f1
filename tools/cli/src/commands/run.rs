//! `run`: several algorithms on one load, and one table of their values.

use clap::Args;
use serde_json::{Value, json};
use tiergraph_algorithms::Result;
use tiergraph_graph::{Column, ColumnExt};

use super::parameters::Call;
use super::results::Results;
use crate::driver::Driver;
use crate::failure::{Failure, Outcome};
use crate::options::{GraphArgs, OutputArgs, TrialArgs};
use crate::ranks;
use crate::text::{duration, line, print_beside, summary, to_json};

#[derive(Args)]
pub(crate) struct Several {
    /// The algorithms, each perhaps with options of its own, as in 'pr --weighted,cc'
    #[arg(value_name = "LIST", value_parser = calls)]
    calls: Calls,
    #[command(flatten)]
    trial: TrialArgs,
    /// Check each answer by an independent method
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    common: GraphArgs,
}

#[derive(Clone)]
struct Calls(Vec<Call>);

fn calls(text: &str) -> Result<Calls, String> {
    text.split(',').map(Call::parse).collect::<Result<_, _>>().map(Calls)
}

impl Several {
    pub(crate) fn execute(&self) -> Outcome {
        ranks::on(self.trial.engine.engine, |cluster| {
            let inputs = (&[&*self.common.graph][..], &self.common.read);
            let results = Results::open(&self.calls.0, &self.output, inputs, cluster)?;
            let driver = Driver::start_on(cluster, &self.common.machine, self.trial.stats)?;
            self.run(&driver, results).map_err(Failure::on(&self.common.graph))
        })
    }

    fn run(&self, driver: &Driver, mut results: Results) -> Result<()> {
        let (Self { calls: Calls(calls), trial, common, .. }, rt) = (self, &driver.rt);
        let needs_weights = calls.iter().any(|it| it.needs_weights(&common.graph, &common.read));
        let (graph, opening) =
            driver.load(common, trial.engine.engine.residence(), needs_weights)?;
        let mut job = driver.job(&graph, common, trial);
        (job.verify, job.context.output) = (self.verify, self.output.format());
        job.output_bytes = results.least_bytes(rt, &graph);
        // An unknown id among the options is found before any work.
        calls
            .iter()
            .try_for_each(|it| it.algorithm.problem(&job.context, &it.arguments).map(drop))?;
        let (mut summaries, mut answers) = (Vec::new(), Vec::new());
        for call in calls {
            let (summary, answer) = job.run(call.algorithm, &call.arguments)?;
            summaries.push(summary);
            answers.extend(job.context.output.map(|_| answer));
        }
        let mut bytes_written = 0;
        if let Some(first) = answers.first() {
            let all = Vec::from_iter(answers.iter().map(|it| it.columns(&job.context)));
            let names = column_names(calls, &all);
            let columns =
                all.into_iter().flatten().zip(&names).map(|(column, name)| column.renamed(name));
            let write = || results.write(rt, &graph, first.share(), &Vec::from_iter(columns));
            bytes_written = driver.timed("writing", write)?.0;
        }

        let (about, peak_bytes) = (driver.about_graph(&graph), rt.memory().peak_bytes());
        let loading = opening + summaries.iter().map(|it| it.load_seconds).sum::<f64>();
        let runs: Value =
            summaries.iter().map(|it| about.json(to_json(&it.record(&graph)))).collect();
        let json = json!({"seconds": {"load": loading}, "runs": runs, "memory": {"peak_bytes": peak_bytes},
                          "io": {"bytes_written": bytes_written}});
        let text: String = summaries
            .iter()
            .map(summary::brief)
            .chain([line("loading", duration(loading))])
            .collect();
        print_beside(results.takes_stdout, &about.report(&common.graph, common.json, json, &text))
    }
}

/// A column is named for its algorithm: with the number of the call if that comes again, and with its own name if the
/// algorithm has several.
fn column_names(calls: &[Call], columns: &[Vec<Column<'_>>]) -> Vec<String> {
    let mut names = Vec::new();
    for (at, (call, own)) in calls.iter().zip(columns).enumerate() {
        let name = call.algorithm.name;
        let stem = match calls[..at].iter().filter(|it| it.algorithm.name == name).count() {
            0 => name.to_owned(),
            earlier => format!("{name}_{}", earlier + 1),
        };
        names.extend(
            own.iter().map(|it| {
                if own.len() == 1 { stem.clone() } else { format!("{stem}_{}", it.name()) }
            }),
        );
    }
    names
}
