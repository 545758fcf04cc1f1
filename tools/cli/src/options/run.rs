//! The options of one run of one algorithm.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use tiergraph_outofcore::Checkpoint;

use super::common::TrialArgs;
use super::output::OutputArgs;
use super::parsers::time;

#[derive(Debug, Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub trial: TrialArgs,
    /// Check the answer by an independent method
    #[arg(long)]
    pub verify: bool,
    /// Save the run in this folder now and then; the same command then goes on from there
    #[arg(long, value_name = "DIR")]
    checkpoint: Option<PathBuf>,
    /// The time between two checkpoints, such as 90, 10m or 2h [default: 10m, or more if saving is slow]
    #[arg(long, value_name = "SECONDS", requires = "checkpoint", value_parser = time)]
    checkpoint_every: Option<Duration>,
    #[command(flatten)]
    pub output: OutputArgs,
}

impl RunArgs {
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        let checkpoint = Checkpoint::new(self.checkpoint.as_ref()?);
        Some(self.checkpoint_every.into_iter().fold(checkpoint, Checkpoint::every))
    }
}
