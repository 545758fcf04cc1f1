//! The keywords as data, from which the package makes its signatures, docstrings and stubs.

use clap::{Arg, ArgAction, Args, Command};
use pyo3::prelude::*;
use tiergraph_algorithms::catalog::{ALGORITHMS, Algorithm, Parameter, ParameterKind};
use tiergraph_cli::options::{EngineArgs, MachineArgs, ReadArgs, RunArgs};

use super::shared::{FLAGS, keyword};

/// A keyword's name, the kind of its value, the values that it is limited to, and its help. The kind of
/// a flag's value is its placeholder.
type Keyword = (String, String, Vec<String>, String);

/// An algorithm's name, what it computes, the options of an example, and its own keywords.
type Entry = (&'static str, &'static str, Vec<(&'static str, &'static str)>, Vec<Keyword>);

/// The catalog.
#[pyfunction]
pub(crate) fn algorithms() -> Vec<Entry> {
    let entry = |it: &Algorithm| {
        (
            it.name,
            it.about,
            it.example.1.to_vec(),
            it.parameters().iter().map(of_parameter).collect(),
        )
    };
    ALGORITHMS.iter().map(entry).collect()
}

/// The keywords of a run, which take in those of its engine; of the engine; of the input; and of the machine.
#[pyfunction]
pub(crate) fn shared_options() -> [Vec<Keyword>; 4] {
    [
        RunArgs::augment_args,
        EngineArgs::augment_args,
        ReadArgs::augment_args,
        MachineArgs::augment_args,
    ]
    .map(|add: fn(Command) -> Command| add(Command::new("")).get_arguments().map(of_flag).collect())
}

/// Whether the keyword `name` takes only True or False.
pub(crate) fn is_switch(name: &str) -> bool {
    let mut own = ALGORITHMS.iter().flat_map(Algorithm::parameters);
    own.any(|it| it.name == name && it.kind == ParameterKind::Switch)
        || FLAGS.get_arguments().any(|it| keyword(it) == name && !it.get_action().takes_values())
}

fn of_parameter(parameter: &Parameter) -> Keyword {
    let (kind, choices) = match parameter.kind {
        ParameterKind::Switch => ("switch", &[][..]),
        ParameterKind::Choice(names) => ("choice", names),
        ParameterKind::Count => ("N", &[][..]),
        ParameterKind::Real => ("real", &[][..]),
        ParameterKind::Vertex => ("vertex", &[][..]),
        ParameterKind::File => ("listing", &[][..]),
        ParameterKind::Output => ("FILE", &[][..]),
        ParameterKind::Text => (parameter.placeholder, &[][..]),
    };
    let choices = choices.iter().map(ToString::to_string).collect();
    (parameter.name.to_owned(), kind.to_owned(), choices, parameter.help.to_owned())
}

fn of_flag(flag: &Arg) -> Keyword {
    let choices = flag.get_possible_values();
    let choices = choices.iter().filter(|_| !flag.is_hide_possible_values_set());
    let choices = Vec::from_iter(choices.map(|it| it.get_name().to_owned()));
    let (kind, choices) = match (flag.get_action(), flag.get_value_names()) {
        (ArgAction::SetTrue, _) => ("switch".to_owned(), Vec::new()),
        (ArgAction::Append, Some([name])) => (format!("{name}..."), choices),
        (_, Some([name])) if choices.is_empty() => (name.to_string(), choices),
        _ => ("choice".to_owned(), choices),
    };
    (keyword(flag), kind, choices, flag.get_help().map(ToString::to_string).unwrap_or_default())
}
