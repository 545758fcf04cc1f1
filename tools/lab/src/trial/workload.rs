//! An algorithm with options of its own, such as `pr --rounds 5`.

use std::fmt;
use std::str::FromStr;

use tiergraph_algorithms::catalog::{self, ALGORITHMS};
use tiergraph_cli::commands::algorithm_command;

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
        let names: Vec<&str> = ALGORITHMS.iter().map(|it| it.name).collect();
        let algorithm = words.first().and_then(|name| catalog::find(name));
        let algorithm =
            algorithm.ok_or_else(|| format!("the algorithms are {}", names.join(", ")))?;
        let line = words.iter().map(String::as_str).chain(GIVEN);
        let matches = algorithm_command(algorithm).try_get_matches_from(line).map_err(|error| {
            let text = error.to_string();
            text.lines().next().unwrap_or("").trim_start_matches("error: ").to_owned()
        })?;
        let is_given = |id: &str| matches.try_contains_id(id).unwrap_or(false);
        let takes_source = algorithm.parameters().iter().any(|it| it.name == "source");
        let lacks_source = takes_source && !is_given("source") && !is_given("sources");
        Ok(Self { words, lacks_source })
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words.join(" "))
    }
}
