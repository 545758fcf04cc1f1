//! The command line. It is no part of the library's interface.

mod args;
mod benchmarks;
mod driver;
mod engine;
mod export;
mod failure;
mod import;
mod inspect;
mod machine;
mod output;
mod plan;
mod prepare;
mod progress;
mod reading;
mod run;
mod storage;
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

#[derive(Debug, Subcommand)]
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
    let outcome = match parse(benchmark) {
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
