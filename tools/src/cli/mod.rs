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
mod manual;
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
pub use tiergraph_alloc::CommandHeap;

use self::benchmarks::{
    BcArgs, BfsArgs, CcArgs, CdlpArgs, ColorArgs, DfsArgs, KcoreArgs, LccArgs, MisArgs, PrArgs,
    SpmvArgs, SsspArgs, TcArgs, WalkArgs,
};
use self::manual::example;
use self::run::Run;

/// Graph analytics on one machine, whatever its memory
#[derive(Debug, Parser)]
#[command(name = "tiergraph", version, propagate_version = true, after_help = example("suite web:20"))]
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
    #[command(after_help = example("bfs graph.tg --source 42 -o depths.tsv"))]
    Bfs(Run<BfsArgs>),
    /// Distance from a source to each vertex
    #[command(after_help = example("sssp roads.mtx --source 1 --parents -o distances.csv"))]
    Sssp(Run<SsspArgs>),
    /// Weakly connected components
    #[command(after_help = example("cc edges.csv.gz -o components.tsv"))]
    Cc(Run<CcArgs>),
    /// PageRank
    #[command(after_help = example("pr graph.tg --tolerance 1e-9 -o ranks.parquet"))]
    Pr(Run<PrArgs>),
    /// Betweenness centrality
    #[command(after_help = example("bc graph.tg --sources 16 -o scores.tsv"))]
    Bc(Run<BcArgs>),
    /// Core numbers, or one k-core
    #[command(after_help = example("kcore kron:18 --k 100 --verify"))]
    Kcore(Run<KcoreArgs>),
    /// Triangles
    #[command(after_help = example("tc kron:18 --trials 3 --json"))]
    Tc(Run<TcArgs>),
    /// Communities, by label propagation
    #[command(after_help = example("cdlp graph.tg --rounds 5 -o labels.tsv"))]
    Cdlp(Run<CdlpArgs>),
    /// Local clustering coefficients
    #[command(after_help = example("lcc graph.tg -o coefficients.tsv"))]
    Lcc(Run<LccArgs>),
    /// A colouring in which no two neighbours are alike
    #[command(after_help = example("color graph.tg --seed 7 -o colors.tsv"))]
    Color(Run<ColorArgs>),
    /// A maximal independent set
    #[command(after_help = example("mis graph.tg --memory 256M -o members.tsv"))]
    Mis(Run<MisArgs>),
    /// Visits by random walks
    #[command(after_help = example("walk graph.tg --walkers 1000 --length 80 -o visits.tsv"))]
    Walk(Run<WalkArgs>),
    /// A parallel pseudo-depth-first tree
    #[command(after_help = example("dfs graph.tg --source 42 --target 7"))]
    Dfs(Run<DfsArgs>),
    /// The weighted adjacency matrix times a vector
    #[command(after_help = example("spmv graph.tg --vector x.tsv -o y.tsv"))]
    Spmv(Run<SpmvArgs>),
    /// Run and verify the first seven of those
    #[command(after_help = example("suite web:20"))]
    Suite(suite::Suite),
    /// Time some algorithms on every engine and tier, and check that their answers agree
    #[command(after_help = example("compare graph.tg --report graph.html"))]
    Compare(compare::Compare),
    /// Lay saved runs of compare side by side, such as memory mode and app-direct
    #[command(after_help = example("report memory-mode.json app-direct.json"))]
    Report(compare::Report),
    /// Rerun one of the papers' experiments on this machine
    #[command(subcommand, subcommand_value_name = "NAME", subcommand_help_heading = "Studies")]
    #[command(after_help = example("study pages kron:18"))]
    Study(study::Study),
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

/// Makes a binary of the command, or of the one benchmark that is named.
#[doc(hidden)]
#[macro_export]
macro_rules! command {
    ($benchmark:expr) => {
        #[global_allocator]
        static HEAP: $crate::cli::CommandHeap = $crate::cli::CommandHeap;

        fn main() -> std::process::ExitCode {
            $crate::cli::main($benchmark)
        }
    };
}

/// Runs the command line of this process. A binary of one benchmark names it in `benchmark`.
pub fn main(benchmark: Option<&'static str>) -> ExitCode {
    CommandHeap::prepare();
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
        Command::Completions(completions) => completions.execute(built()),
        Command::Man(man) => man.execute(built()),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}

/// All commands, with their deferred options.
fn built() -> clap::Command {
    let mut commands = Cli::command().disable_help_subcommand(true);
    commands.build();
    commands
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
    assert_eq!(abouts(&built()), abouts(&Cli::command()));
}

#[test]
fn each_command_has_an_example_that_parses() {
    let mut commands = vec![built()];
    while let Some(command) = commands.pop() {
        let help = command.get_after_help().unwrap().to_string();
        let line = help.lines().last().unwrap().split(" > ").next().unwrap();
        assert!(line.trim().starts_with(command.get_bin_name().unwrap_or("tiergraph")), "{line}");
        Cli::try_parse_from(shlex::split(line).unwrap()).unwrap();
        commands.extend(command.get_subcommands().filter(|it| it.get_name() != "help").cloned());
    }
}
