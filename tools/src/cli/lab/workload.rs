//! An algorithm with options of its own, such as `pr --rounds 5`.

use std::fmt;
use std::str::FromStr;

use clap::CommandFactory;

use crate::cli::Cli;

/// What each trial is given in any case, and so no workload may have.
const GIVEN: [&str; 5] =
    ["GRAPH", "--probe=totals", "--engine=auto", "--edges-on=auto", "--trials=1"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Workload {
    pub(super) words: Vec<String>,
    /// Whether it starts from a source, and names none itself.
    pub(super) lacks_source: bool,
}

impl FromStr for Workload {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let words = shlex::split(text).ok_or("a quote is not closed")?;
        let mut cli = Cli::command();
        cli.build();
        let takes =
            |command: &clap::Command, id: &str| command.get_arguments().any(|it| it.get_id() == id);
        let all: Vec<&clap::Command> =
            cli.get_subcommands().filter(|it| takes(it, "probe")).collect();
        let names: Vec<&str> = all.iter().map(|it| it.get_name()).collect();
        let command = all.iter().find(|it| words.first().is_some_and(|name| name == it.get_name()));
        let command = command.ok_or_else(|| format!("the algorithms are {}", names.join(", ")))?;
        let line = words.iter().map(String::as_str).chain(GIVEN);
        let matches = (*command).clone().try_get_matches_from(line).map_err(|error| {
            let text = error.to_string();
            text.lines().next().unwrap_or("").trim_start_matches("error: ").to_owned()
        })?;
        let is_given = |id: &str| matches.try_contains_id(id).unwrap_or(false);
        let lacks_source = takes(command, "source") && !is_given("source") && !is_given("sources");
        Ok(Self { words, lacks_source })
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words.join(" "))
    }
}
