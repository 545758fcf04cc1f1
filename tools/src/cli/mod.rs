//! The command line. It is no part of the library's interface.

mod args;
mod benchmarks;
mod compare;
mod driver;
mod engine;
mod export;
mod failure;
mod import;
mod inspect;
mod interrupt;
mod lab;
mod machine;
mod output;
mod page;
mod plan;
mod prepare;
mod progress;
mod reading;
mod run;
mod storage;
mod study;
mod subject;
mod suite;
mod summary;
mod whereabouts;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::benchmarks::{
    BcArgs, BfsArgs, CcArgs, CdlpArgs, ColorArgs, DfsArgs, KcoreArgs, LccArgs, MisArgs, PrArgs,
    SpmvArgs, SsspArgs, TcArgs, WalkArgs,
};
use self::run::Run;

/// Graph analytics on one machine, whatever its memory
#[derive(Debug, Parser)]
#[command(name = "tiergraph", version, propagate_version = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

// Building the options of every command would add a MiB to each run. As they are deferred, the doc
// comment of a struct of options would replace that of its command.
#[derive(Debug, Subcommand)]
#[command(defer = true)]
enum Command {
    /// Hops from a source to each vertex
    Bfs(Run<BfsArgs>),
    /// Distance from a source to each vertex
    Sssp(Run<SsspArgs>),
    /// Weakly connected components
    Cc(Run<CcArgs>),
    /// PageRank
    Pr(Run<PrArgs>),
    /// Betweenness centrality
    Bc(Run<BcArgs>),
    /// Core numbers, or one k-core
    Kcore(Run<KcoreArgs>),
    /// Triangles
    Tc(Run<TcArgs>),
    /// Communities, by label propagation
    Cdlp(Run<CdlpArgs>),
    /// Local clustering coefficients
    Lcc(Run<LccArgs>),
    /// A colouring in which no two neighbours are alike
    Color(Run<ColorArgs>),
    /// A maximal independent set
    Mis(Run<MisArgs>),
    /// Visits by random walks
    Walk(Run<WalkArgs>),
    /// A parallel pseudo-depth-first tree
    Dfs(Run<DfsArgs>),
    /// The weighted adjacency matrix times a vector
    Spmv(Run<SpmvArgs>),
    /// Run and verify the first seven of those
    Suite(suite::Suite),
    /// Time some algorithms on every engine and tier, and check that their answers agree
    Compare(compare::Compare),
    /// Lay saved runs of compare side by side, such as memory mode and app-direct
    Report(compare::Report),
    /// Rerun one of the papers' experiments on this machine
    #[command(subcommand, subcommand_value_name = "NAME", subcommand_help_heading = "Studies")]
    Study(study::Study),
    /// Store a graph as a .tg file, which loads fastest
    Import(import::Import),
    /// Build the layouts of an out-of-core engine ahead of a run
    Prepare(prepare::Prepare),
    /// Write a graph in the format of another system
    Export(export::Export),
    /// Show a graph's counts, degrees, estimated diameter and size
    Info(inspect::Info),
    /// Check every checksum and invariant of a .tg file
    Check(inspect::Check),
    /// Show nodes, tiers, huge pages and limits, and the settings that would make runs faster
    Machine(machine::Machine),
}

/// Runs the command line of this process. A binary of one benchmark names it in `benchmark`.
pub fn main(benchmark: Option<&'static str>) -> ExitCode {
    let command = parse(benchmark);
    interrupt::watch();
    let outcome = match command {
        Command::Bfs(run) => run.execute(),
        Command::Sssp(run) => run.execute(),
        Command::Cc(run) => run.execute(),
        Command::Pr(run) => run.execute(),
        Command::Bc(run) => run.execute(),
        Command::Kcore(run) => run.execute(),
        Command::Tc(run) => run.execute(),
        Command::Cdlp(run) => run.execute(),
        Command::Lcc(run) => run.execute(),
        Command::Color(run) => run.execute(),
        Command::Mis(run) => run.execute(),
        Command::Walk(run) => run.execute(),
        Command::Dfs(run) => run.execute(),
        Command::Spmv(run) => run.execute(),
        Command::Suite(suite) => suite.execute(),
        Command::Compare(compare) => compare.execute(),
        Command::Report(report) => report.execute(),
        Command::Study(study) => study.execute(),
        Command::Import(import) => import.execute(),
        Command::Prepare(prepare) => prepare.execute(),
        Command::Export(export) => export.execute(),
        Command::Info(info) => info.execute(),
        Command::Check(check) => check.execute(),
        Command::Machine(machine) => machine.execute(),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}

fn parse(benchmark: Option<&'static str>) -> Command {
    let (mut command, mut words) = (Cli::command(), std::env::args_os().collect::<Vec<_>>());
    if let Some(name) = benchmark {
        let usage = format!("tiergraph-{name} [OPTIONS] <GRAPH>");
        command = command.mut_subcommand(name, |it| it.override_usage(usage));
        words.insert(words.len().min(1), name.into());
    }
    Cli::from_arg_matches(&command.get_matches_from(words)).unwrap_or_else(|it| it.exit()).command
}

#[test]
fn each_command_keeps_its_own_description() {
    fn abouts(command: &clap::Command) -> Vec<String> {
        let commands = command.get_subcommands().filter(|it| it.get_name() != "help");
        commands
            .flat_map(|it| [vec![format!("{:?}", it.get_about())], abouts(it)])
            .flatten()
            .collect()
    }
    let mut built = Cli::command();
    built.build();
    assert_eq!(abouts(&built), abouts(&Cli::command()));
}
