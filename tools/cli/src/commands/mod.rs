//! The commands, each in a file of its own.

mod algorithm;
mod export;
mod import;
mod inspect;
pub mod machine;
mod manual;
mod parameters;
mod prepare;
mod results;
mod run;
mod suite;

use clap::{CommandFactory, Parser, Subcommand};

pub(crate) use self::algorithm::Run;
pub use self::algorithm::command as algorithm_command;
pub use self::export::{format_to_export, losses};
pub use self::manual::example;
pub use self::parameters::Call;
pub use self::results::Results;
use crate::failure::Outcome;

/// Commands that another crate adds.
pub trait Extension: Subcommand {
    fn execute(&self) -> Outcome;
}

/// Graph analytics on one machine, whatever its memory
#[derive(Parser)]
#[command(name = "tiergraph", version, propagate_version = true, after_help = example("suite web:20"))]
pub(crate) struct Cli<E: Extension> {
    #[command(subcommand)]
    command: Command<E>,
}

// Building the options of every command would add a MiB to each run. As they are deferred, the doc
// comment of a struct of options would replace that of its command.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command<E: Extension> {
    #[command(flatten)]
    Algorithm(Run),
    /// Run several of those on one load, and write one table
    #[command(after_help = example("run pr,cc,kcore graph.tg -o table.parquet"))]
    Run(run::Several),
    /// Run and verify the first seven of those
    #[command(after_help = example("suite web:20"))]
    Suite(suite::Suite),
    #[command(flatten)]
    Extension(E),
    /// Store a graph as a .tg file, which loads fastest
    #[command(after_help = example("import edges.csv.gz graph.tg --memory 256M"))]
    Import(import::Import),
    /// Build the layouts of an out-of-core engine ahead of a run
    #[command(after_help = example("prepare graph.tg --engine grid --for pr"))]
    Prepare(prepare::Prepare),
    /// Write a graph in the format of another system
    #[command(after_help = example("export graph.tg graph.mtx.gz"))]
    Export(export::Export),
    /// Show a graph's counts, degrees, estimated diameter and size
    #[command(after_help = example("info edges.csv.gz"))]
    Info(inspect::Info),
    /// Check every checksum and invariant of a .tg file
    #[command(after_help = example("check graph.tg"))]
    Check(inspect::Check),
    /// Show nodes, tiers, huge pages and limits, and the settings that would make runs faster
    #[command(after_help = example("machine --json"))]
    Machine(machine::Machine),
    /// Print a script with which a shell completes these commands
    #[command(after_help = example("completions bash > ~/.local/share/bash-completion/completions/tiergraph"))]
    Completions(manual::Completions),
    /// Print or write the man pages
    #[command(after_help = example("man ~/.local/share/man/man1"))]
    Man(manual::Man),
}

impl<E: Extension> Cli<E> {
    pub(crate) fn execute(&self) -> Outcome {
        match &self.command {
            Command::Algorithm(run) => run.execute(),
            Command::Run(several) => several.execute(),
            Command::Suite(suite) => suite.execute(),
            Command::Extension(command) => command.execute(),
            Command::Import(import) => import.execute(),
            Command::Prepare(prepare) => prepare.execute(),
            Command::Export(export) => export.execute(),
            Command::Info(info) => info.execute(),
            Command::Check(check) => check.execute(),
            Command::Machine(machine) => machine.execute(),
            Command::Completions(completions) => completions.execute(built::<E>()),
            Command::Man(man) => man.execute(built::<E>()),
        }
    }
}

/// All commands, with their options still deferred.
pub fn all<E: Extension>() -> clap::Command {
    Cli::<E>::command()
}

/// All commands, with their options.
pub fn built<E: Extension>() -> clap::Command {
    let mut commands = all::<E>().disable_help_subcommand(true);
    commands.build();
    commands
}
