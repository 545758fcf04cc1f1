//! The command line: a front on the planner. It is no part of the library's interface.

#![cfg_attr(not(test), warn(unused_crate_dependencies))]
// Only the binaries and `tiergraph-lab` use this crate.
#![allow(missing_docs)]

pub mod commands;
pub mod driver;
pub mod failure;
pub mod options;
pub mod probe;
pub mod process;
pub mod progress;
mod ranks;
pub mod text;

use std::process::ExitCode;

use clap::{FromArgMatches, Parser};
use tiergraph_algorithms::catalog;

use crate::commands::{Cli, Extension, Run, algorithm_command};
use crate::failure::{Failure, Outcome};

/// Makes a binary whose `main` evaluates `$main`.
#[macro_export]
macro_rules! binary {
    ($main:expr) => {
        #[global_allocator]
        static HEAP: $crate::process::CommandHeap = $crate::process::CommandHeap;

        fn main() -> std::process::ExitCode {
            $main
        }
    };
}

/// Runs the command line of this process, with the commands of `E` beside those of this crate.
pub fn main<E: Extension>() -> ExitCode {
    status_of::<E>().into()
}

/// As [`main`], with the exit status as a number.
pub fn status_of<E: Extension>() -> u8 {
    run(|| Cli::<E>::try_parse_from(process::invocation::words()), Cli::execute)
}

/// As [`main`], for the binary of the one algorithm of this `name`.
pub fn main_of(name: &'static str) -> ExitCode {
    let parse = || {
        let usage = format!("tiergraph-{name} [OPTIONS] <GRAPH>");
        let own = catalog::find(name).map(|it| algorithm_command(it).override_usage(usage));
        let parent = clap::Command::new("tiergraph").version(env!("CARGO_PKG_VERSION"));
        let mut words = process::invocation::words();
        words.insert(words.len().min(1), name.into());
        let matches =
            parent.propagate_version(true).subcommands(own).try_get_matches_from(words)?;
        Run::from_arg_matches(&matches)
    };
    run(parse, Run::execute).into()
}

fn run<C>(
    parse: impl FnOnce() -> Result<C, clap::Error>,
    execute: impl FnOnce(&C) -> Outcome,
) -> u8 {
    process::prepare();
    let command = match parse().inspect_err(ranks::report_usage) {
        Ok(command) => command,
        Err(error) if process::silence::is_silent() => return error.exit_code() as u8,
        Err(error) => error.exit(),
    };
    process::interrupt::watch();
    execute(&command).map_or_else(Failure::report, |()| 0)
}
