//! The flags of an algorithm, made from its entry in the catalog.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint};
use tiergraph_algorithms::catalog::{
    ALGORITHMS, Algorithm, Argument, Parameter, ParameterKind, find,
};

use crate::failure::first_line;
use crate::options::ReadArgs;

pub(super) fn flag(parameter: Parameter) -> Arg {
    let Parameter { name, placeholder, help, kind, excludes, .. } = parameter;
    let flag = Arg::new(name).long(name.replace('_', "-")).help(help).conflicts_with_all(excludes);
    let valued = |flag: Arg| flag.value_name(placeholder);
    let parse = move |text: &OsStr| parameter.parse(text);
    let flag = match kind {
        ParameterKind::Choice(names) => {
            let parser = PossibleValuesParser::new(names).try_map(move |it| parse(it.as_ref()));
            return valued(flag).default_value(names[0]).value_parser(parser);
        }
        ParameterKind::Switch => flag.action(ArgAction::Set).num_args(0).default_missing_value(""),
        ParameterKind::Real | ParameterKind::Vertex => valued(flag).allow_negative_numbers(true),
        ParameterKind::File | ParameterKind::Output => valued(flag).value_hint(ValueHint::AnyPath),
        ParameterKind::Count | ParameterKind::Text => valued(flag),
    };
    flag.value_parser(OsStringValueParser::new().try_map(move |text| parse(&text)))
}

/// An algorithm, with the options that a command line gives it.
#[derive(Clone)]
pub struct Call {
    pub algorithm: &'static Algorithm,
    pub arguments: Vec<Argument>,
    /// The files that it reads beside the graph, and that it writes beside the results.
    pub(super) inputs: Vec<PathBuf>,
    pub(super) outputs: Vec<PathBuf>,
    pub(super) has_more_columns: bool,
}

impl Call {
    /// With no options.
    pub fn of(algorithm: &'static Algorithm) -> Self {
        let (arguments, inputs, outputs) = Default::default();
        Self { algorithm, arguments, inputs, outputs, has_more_columns: false }
    }

    /// Adds the `argument` of `parameter`, which was given as `text`, if as any.
    pub fn add(&mut self, parameter: &Parameter, argument: Argument, text: Option<&OsStr>) {
        match parameter.kind {
            ParameterKind::File => self.inputs.extend(text.map(PathBuf::from)),
            ParameterKind::Output => self.outputs.extend(text.map(PathBuf::from)),
            _ => {}
        }
        self.has_more_columns |= parameter.adds_column;
        self.arguments.push(argument);
    }

    /// With the options that were given, or that have a default.
    pub(super) fn new(algorithm: &'static Algorithm, matches: &ArgMatches) -> Self {
        let mut call = Self::of(algorithm);
        for parameter in algorithm.parameters() {
            if let Some(argument) = matches.get_one::<Argument>(parameter.name) {
                let text = matches.get_raw(parameter.name).and_then(|mut it| it.next());
                call.add(&parameter, argument.clone(), text);
            }
        }
        call
    }

    /// From its name and its own flags, such as `pr --weighted`.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let words = shlex::split(text).ok_or("a quote is not closed")?;
        let names = Vec::from_iter(ALGORITHMS.iter().map(|it| it.name)).join(", ");
        let algorithm =
            words.first().and_then(|it| find(it)).ok_or(format!("the algorithms are {names}"))?;
        let command = Command::new(algorithm.name)
            .disable_help_flag(true)
            .args(algorithm.parameters().into_iter().map(flag));
        let matches = command.try_get_matches_from(words).map_err(|error| first_line(&error))?;
        Ok(Self::new(algorithm, &matches))
    }

    /// Whether the graph of this `name` must be `read` with its weights.
    pub fn needs_weights(&self, name: &Path, read: &ReadArgs) -> bool {
        self.algorithm.needs_weights(&self.arguments, name)
            || (read.makes_weights() && self.algorithm.leaves_weights(&self.arguments))
    }
}

/// The example of `algorithm`, as the words of a command line.
pub(super) fn example_words(algorithm: &Algorithm) -> String {
    let (graph, options) = algorithm.example;
    let words = |&(name, value): &(&str, &str)| match name {
        "output" => format!(" -o {value}"),
        _ => format!(" --{} {value}", name.replace('_', "-")).trim_end().to_owned(),
    };
    format!("{} {graph}{}", algorithm.name, options.iter().map(words).collect::<String>())
}
