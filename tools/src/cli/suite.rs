//! All seven benchmarks, verified, as one table.

use clap::Args;
use serde_json::{Value, json};
use tiergraph_graph::printable;

use super::args::{GraphArgs, TrialArgs};
use super::benchmarks::{
    BcArgs, Benchmark, BfsArgs, CcArgs, KcoreArgs, PrArgs, SearchArgs, SourceArg, SsspArgs, TcArgs,
};
use super::driver::{Driver, print};
use super::failure::{Failure, Outcome, worded};
use super::subject::Subject;
use super::summary::{self, About, Summary, duration};
use crate::Result;

#[derive(Debug, Args)]
pub(super) struct Suite {
    #[command(flatten)]
    source: SourceArg,
    /// The core that kcore finds
    #[arg(long, value_name = "K", default_value_t = 100)]
    k: u64,
    #[command(flatten)]
    trial: TrialArgs,
    /// The suite always verifies
    #[arg(long, hide = true)]
    verify: bool,
    #[command(flatten)]
    common: GraphArgs,
}

/// The suite so far. A benchmark that fails is a row that says why, and the others go on.
struct Table<'a> {
    subject: Subject<'a>,
    rows: Vec<(&'static str, Result<Summary>)>,
}

impl Suite {
    pub(super) fn execute(&self) -> Outcome {
        let driver = Driver::start(&self.common.machine, self.trial.stats)?;
        self.run(&driver).map_err(Failure::on(&self.common.graph))
    }

    fn run(&self, driver: &Driver) -> Result<()> {
        let (graph, opening) =
            driver.load(&self.common, self.trial.engine.engine.residence(), true)?;
        let (args, trial) = (&self.common, &self.trial);
        let subject = Subject {
            driver,
            graph,
            args,
            trial,
            verify: true,
            probe: None,
            output: None,
            output_bytes: 0,
        };
        self.source.resolve(&subject.context())?;
        let mut table = Table { subject, rows: Vec::new() };
        table.show(
            &(About::of(&table.subject.graph).text(&self.common.graph)
                + "\n"
                + &row(["", "engine", "variant", "time", "verified", "result"])),
        )?;
        let search = || SearchArgs { source: self.source.clone(), parents: false };
        table.add(&BfsArgs { search: search(), ..BfsArgs::default() })?;
        table.add(&SsspArgs { search: search(), ..SsspArgs::default() })?;
        table.add(&CcArgs::default())?;
        table.add(&PrArgs::default())?;
        table.add(&BcArgs { source: self.source.clone(), ..BcArgs::default() })?;
        table.add(&KcoreArgs { k: Some(self.k), ..KcoreArgs::default() })?;
        table.add(&TcArgs::default())?;

        let summaries = || table.rows.iter().filter_map(|(_, outcome)| outcome.as_ref().ok());
        let loading = opening + summaries().map(|summary| summary.load_seconds).sum::<f64>();
        let machine = summaries().next_back().map(Summary::machine_text).unwrap_or_default();
        let loops: String = summaries().map(Summary::loops_text).collect();
        table
            .show(&format!("\n{}{machine}{loops}", summary::line("loading", duration(loading))))?;
        if self.common.json {
            let graph = &table.subject.graph;
            let run = |(name, outcome): &(&str, Result<Summary>)| match outcome {
                Ok(summary) => summary.json(graph),
                Err(error) => {
                    json!({"algorithm": name, "verified": false, "error": worded(error, error.remedy())})
                }
            };
            let runs: Value = table.rows.iter().map(run).collect();
            print(&format!(
                "{}\n",
                About::of(graph).json(json!({"seconds": {"load": loading}, "runs": runs}))
            ))?;
        }
        table.rows.into_iter().try_for_each(|(_, outcome)| outcome.map(drop))
    }
}

impl Table<'_> {
    fn add<B: Benchmark>(&mut self, benchmark: &B) -> Result<()> {
        let outcome = self.subject.measure(benchmark).map(|it| it.0);
        self.show(&match &outcome {
            Ok(it) => row([
                B::NAME,
                &it.engine.to_string(),
                &it.variant,
                &duration(it.best()),
                "yes",
                &it.result_text(),
            ]),
            Err(error) => row([B::NAME, "", "", "", "no", &worded(error, error.remedy())]),
        })?;
        self.rows.push((B::NAME, outcome));
        Ok(())
    }

    fn show(&self, text: &str) -> Result<()> {
        if self.subject.args.json { Ok(()) } else { print(text) }
    }
}

fn row([name, engine, variant, time, verified, result]: [&str; 6]) -> String {
    format!("{name:<6} {engine:<7} {variant:<21}{time:>8}  {verified:<9} {}\n", printable(result))
}
