//! What `compare`, `report` and `study` have found, apart from the form in which it is shown.

mod axis;
mod data;
mod draw;
mod html;
mod plot;
mod publish;
mod row;
mod table;
mod text;
mod unit;

use serde::Serialize;
use serde_json::Value;
use tiergraph_cli::commands::machine;
use tiergraph_cli::process::invocation;

pub(crate) use self::plot::Plot;
pub(crate) use self::publish::PublishArgs;
pub(crate) use self::row::{Row, distinct, groups, row};
pub(crate) use self::table::Table;
pub(crate) use self::unit::{Unit, listed, times};

#[derive(Default)]
pub(crate) struct Page {
    pub(crate) title: String,
    /// Lines below the title.
    pub(crate) about: Vec<String>,
    /// The chief one first.
    pub(crate) findings: Vec<Finding>,
    /// What casts doubt on the figures.
    pub(crate) warnings: Vec<String>,
    /// How to read them.
    pub(crate) notes: Vec<String>,
    pub(crate) sections: Vec<Section>,
    pub(crate) sources: Vec<Source>,
    /// The first keys of the JSON.
    pub(crate) head: Row,
    /// The numbers, as named lists of rows.
    pub(crate) data: Vec<(&'static str, Vec<Row>)>,
}

pub(crate) struct Section {
    pub(crate) heading: String,
    pub(crate) plots: Vec<Plot>,
    pub(crate) table: Table,
}

/// Where figures were measured, and how to measure them again.
pub(crate) struct Source {
    pub(crate) heading: String,
    pub(crate) machine: String,
    pub(crate) command: String,
}

/// A sentence that is computed from the figures.
#[derive(Serialize)]
pub(crate) struct Finding {
    pub(crate) text: String,
    pub(crate) paper: Option<Citation>,
    /// Whether what the paper found is so here.
    pub(crate) verdict: Option<Verdict>,
}

/// What a paper found, in our words.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct Citation {
    pub(crate) found: &'static str,
    pub(crate) title: &'static str,
    /// The table, figure or section.
    pub(crate) place: &'static str,
    pub(crate) hardware: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    #[strum(to_string = "Held here")]
    Held,
    #[strum(to_string = "Did not hold here")]
    DidNotHold,
    #[strum(to_string = "Too close to call")]
    Unclear,
    #[strum(to_string = "Not shown here")]
    NotShown,
}

impl Page {
    /// A page of what this command has measured on this machine.
    pub(crate) fn measured_here(title: String) -> Self {
        let words =
            invocation::words().into_iter().skip(1).map(|word| word.to_string_lossy().into_owned());
        let words: Vec<String> = ["tiergraph".to_owned()].into_iter().chain(words).collect();
        // No argument of a process can hold the one character that cannot be quoted.
        let command = shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default();
        let machine = machine::record();
        let sources = vec![Source::new("The machine".to_owned(), &machine, command.clone())];
        let head =
            row!("version": env!("CARGO_PKG_VERSION"), "command": command, "machine": machine);
        Self { title, sources, head, ..Self::default() }
    }
}

impl Source {
    pub(crate) fn new(heading: String, machine: &Value, command: String) -> Self {
        Self { heading, machine: machine["description"].as_str().unwrap_or("").to_owned(), command }
    }
}

impl From<String> for Finding {
    fn from(text: String) -> Self {
        Self { text, paper: None, verdict: None }
    }
}

impl Citation {
    /// Whose figure it is, and that it is not from this machine.
    pub(crate) fn credit(&self) -> String {
        format!("“{}”, {}; from other hardware: {}.", self.title, self.place, self.hardware)
    }
}
