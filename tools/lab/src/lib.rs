//! `compare`, `report` and `study`, which measure the other commands by running them. It is no part
//! of the library's interface, and nothing but the binary `tiergraph` depends on it.

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod compare;
mod page;
mod study;
mod trial;

use clap::Subcommand;
use tiergraph_cli::commands::{Extension, example};
use tiergraph_cli::failure::Outcome;

// A doc comment here would replace the description of the whole program.
#[allow(missing_docs, private_interfaces)]
#[derive(Debug, Subcommand)]
#[command(defer = true)]
pub enum Command {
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
}

impl Extension for Command {
    fn execute(&self) -> Outcome {
        match self {
            Self::Compare(compare) => compare.execute(),
            Self::Report(report) => report.execute(),
            Self::Study(study) => study.execute(),
        }
    }
}

#[cfg(test)]
mod tests {
    use tiergraph_cli::commands::{all, built};

    use super::Command;

    #[test]
    fn each_command_keeps_its_own_description() {
        fn abouts(command: &clap::Command) -> Vec<String> {
            let commands = command.get_subcommands().filter(|it| it.get_name() != "help");
            commands
                .flat_map(|it| [vec![format!("{:?}", it.get_about())], abouts(it)])
                .flatten()
                .collect()
        }
        assert_eq!(abouts(&built::<Command>()), abouts(&all::<Command>()));
    }

    #[test]
    fn each_command_has_an_example_that_parses() {
        let mut commands = vec![built::<Command>()];
        while let Some(command) = commands.pop() {
            let help = command.get_after_help().unwrap().to_string();
            let line = help.lines().last().unwrap().split(" > ").next().unwrap();
            assert!(
                line.trim().starts_with(command.get_bin_name().unwrap_or("tiergraph")),
                "{line}"
            );
            all::<Command>().try_get_matches_from(shlex::split(line).unwrap()).unwrap();
            commands
                .extend(command.get_subcommands().filter(|it| it.get_name() != "help").cloned());
        }
    }
}
