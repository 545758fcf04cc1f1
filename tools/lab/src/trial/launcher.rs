//! The user's `mpirun` or `srun`, which starts the ranks of a trial.

use std::env;
use std::num::NonZero;
use std::process::Command;
use std::str::FromStr;

use tiergraph_cli::process::invocation;

/// A command line that takes `-n RANKS PROGRAM` at its end.
#[derive(Clone, Debug)]
pub(crate) struct Launcher {
    program: String,
    options: Vec<String>,
}

/// So many ranks, and what starts them.
#[derive(Clone, Debug)]
pub(crate) struct Launch {
    pub(crate) launcher: Launcher,
    pub(crate) ranks: NonZero<usize>,
}

impl Default for Launcher {
    /// `srun` within a job of Slurm.
    fn default() -> Self {
        let (program, options) = match env::var_os("SLURM_JOB_ID") {
            Some(_) => ("srun", vec!["--kill-on-bad-exit".to_owned()]),
            None => ("mpirun", Vec::new()),
        };
        Self { program: program.to_owned(), options }
    }
}

impl FromStr for Launcher {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut words = shlex::split(text).ok_or("a quote is not closed")?.into_iter();
        let program = words.next().ok_or("expected a command, such as mpirun")?;
        Ok(Self { program, options: words.collect() })
    }
}

impl Launch {
    /// What runs this program on each rank. Other hosts must have it under the same path.
    pub(super) fn command(&self) -> std::io::Result<Command> {
        let mut command = Command::new(&self.launcher.program);
        command.args(&self.launcher.options).args(["-n", &self.ranks.to_string()]);
        command.args(invocation::program()?);
        Ok(command)
    }
}
