//! The command of each algorithm in the catalog.

use clap::{ArgMatches, Args, Command, FromArgMatches, Subcommand};
use tiergraph_algorithms::Result;
use tiergraph_algorithms::catalog::{self, ALGORITHMS, Algorithm};
use tiergraph_outofcore::Cluster;

use super::manual::example;
use super::parameters::{self, Call};
use super::results::Results;
use crate::driver::Driver;
use crate::failure::{Failure, Outcome};
use crate::options::{GraphArgs, RunArgs};
use crate::probe::{Detail, Digest, Probe, Probed, Reply};
use crate::process::interrupt;
use crate::ranks;
use crate::text::{print, print_beside, summary, to_json};

/// One algorithm, with all that its command line says.
pub(crate) struct Run {
    call: Call,
    args: Flags,
}

#[derive(Debug, Args)]
struct Flags {
    #[command(flatten)]
    run: RunArgs,
    /// Reply to `compare` or `study`, in a form that may change in any release
    #[arg(long, hide = true, conflicts_with_all = ["output", "json", "stats", "checkpoint"])]
    probe: Option<Detail>,
    #[command(flatten)]
    common: GraphArgs,
}

/// The command of `algorithm`. Its flags are built only if it is run.
pub fn command(algorithm: &Algorithm) -> Command {
    let command = Command::new(algorithm.name).about(algorithm.about);
    command.after_help(example(&parameters::example_words(algorithm))).defer(|command| {
        let own = catalog::find(command.get_name()).map(Algorithm::parameters).unwrap_or_default();
        Flags::augment_args(command.args(own.into_iter().map(parameters::flag)))
    })
}

impl Subcommand for Run {
    fn augment_subcommands(parent: Command) -> Command {
        parent.subcommands(ALGORITHMS.iter().map(command))
    }

    fn augment_subcommands_for_update(parent: Command) -> Command {
        Self::augment_subcommands(parent)
    }

    fn has_subcommand(name: &str) -> bool {
        catalog::find(name).is_some()
    }
}

impl FromArgMatches for Run {
    fn from_arg_matches(parent: &ArgMatches) -> Result<Self, clap::Error> {
        let chosen = parent.subcommand().and_then(|(name, it)| Some((catalog::find(name)?, it)));
        let (algorithm, matches) =
            chosen.ok_or_else(|| clap::Error::new(clap::error::ErrorKind::MissingSubcommand))?;
        Ok(Self { call: Call::new(algorithm, matches), args: Flags::from_arg_matches(matches)? })
    }

    fn update_from_arg_matches(&mut self, parent: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(parent).map(|run| *self = run)
    }
}

impl Run {
    pub(crate) fn execute(&self) -> Outcome {
        match ranks::on(self.args.run.trial.engine.engine, |cluster| self.execute_on(cluster)) {
            Err(Failure::Unable(why)) if self.args.probe.is_some() => {
                print(&Reply::Refused(why).line()).map_err(Failure::on(&self.args.common.graph))
            }
            outcome => outcome,
        }
    }

    fn execute_on(&self, cluster: Option<Cluster>) -> Outcome {
        let Flags { run: RunArgs { trial, output, .. }, probe, common } = &self.args;
        let results = Results::open(
            std::slice::from_ref(&self.call),
            output,
            (&[&common.graph], &common.read),
            cluster,
        )?;
        let probe = probe.map(Probe::start);
        let driver = Driver::start_on(cluster, &common.machine, trial.stats)?;
        self.run(&driver, results, probe.as_ref()).map_err(Failure::on(&common.graph))
    }

    fn run(&self, driver: &Driver, mut results: Results, probe: Option<&Probe>) -> Result<()> {
        let (Flags { run, common, .. }, rt) = (&self.args, &driver.rt);
        let trial = &run.trial;
        let residence = trial.engine.engine.residence_for(self.call.algorithm, trial.trials);
        let (graph, opening) =
            driver.load(common, residence, self.call.needs_weights(&common.graph, &common.read))?;
        let probed = probe.map(|probe| Probed(driver, probe));
        let mut job = driver.job(&graph, common, trial);
        (job.verify, job.context.output) = (run.verify, run.output.format());
        job.output_bytes = results.least_bytes(rt, &graph);
        let checkpoint = run.checkpoint();
        checkpoint.iter().cloned().for_each(interrupt::save_before_termination);
        job.options.engine_options.checkpoint = checkpoint.clone();
        if let Some(probed) = &probed {
            job.observer = probed;
        }
        let (mut summary, answer) = job.run(self.call.algorithm, &self.call.arguments)?;
        let share = answer.share();
        summary.load_seconds += opening;
        if let Some(probe) = probe {
            let values = answer.comparable(&job.context);
            let digest = values.map(|it| Digest::of(rt, share, &it.column, it.tolerance));
            return print(&Reply::of(summary, probe, digest.transpose()?).line());
        }
        if job.context.output.is_some() {
            let write = || results.write(rt, &graph, share, &answer.columns(&job.context));
            summary.bytes_written = driver.timed("writing", write)?.0;
            summary.peak_bytes = share.ranks.all_reduce(rt.memory().peak_bytes(), u64::max)?;
        }
        let (json, text) = (to_json(&summary.record(&graph)), summary::whole(&summary));
        let report = driver.about_graph(&graph).report(&common.graph, common.json, json, &text);
        print_beside(results.takes_stdout, &report)?;
        Ok(checkpoint.map_or(Ok(()), |it| it.remove())?)
    }
}
