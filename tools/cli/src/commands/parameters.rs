//! The flags of an algorithm, made from its entry in the catalog.

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, ValueHint};
use tiergraph_algorithms::catalog::{Algorithm, Argument, Parameter, ParameterKind};

pub(super) fn flag(parameter: Parameter) -> Arg {
    let Parameter { name, placeholder, help, kind, excludes, .. } = parameter;
    let flag = Arg::new(name).long(name.replace('_', "-")).help(help).conflicts_with_all(excludes);
    let valued = |flag: Arg| flag.value_name(placeholder);
    let parse = move |text: &std::ffi::OsStr| parameter.parse(text);
    let flag = match kind {
        ParameterKind::Choice(names) => {
            let parser = PossibleValuesParser::new(names).try_map(move |it| parse(it.as_ref()));
            return valued(flag).default_value(names[0]).value_parser(parser);
        }
        ParameterKind::Switch => flag.action(ArgAction::Set).num_args(0).default_missing_value(""),
        ParameterKind::Real | ParameterKind::Vertex => valued(flag).allow_negative_numbers(true),
        ParameterKind::File => valued(flag).value_hint(ValueHint::AnyPath),
        ParameterKind::Count | ParameterKind::Text => valued(flag),
    };
    flag.value_parser(OsStringValueParser::new().try_map(move |text| parse(&text)))
}

/// The options of `algorithm` that were given, or that have a default.
pub(super) fn given(algorithm: &Algorithm, matches: &ArgMatches) -> Vec<(Parameter, Argument)> {
    let with_argument =
        |it: Parameter| Some((it.clone(), matches.get_one::<Argument>(it.name)?.clone()));
    algorithm.parameters().into_iter().filter_map(with_argument).collect()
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
