//! The keywords that all algorithms share, which the commands' own parser reads.

use std::ffi::OsString;
use std::sync::{LazyLock, Mutex, PoisonError};

use clap::{Arg, ArgAction, Args, Command, FromArgMatches};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};
use tiergraph_cli::options::{MachineArgs, ReadArgs, RunArgs};
use tiergraph_graph::{Listing, LoadOptions};
use tiergraph_planner::{EngineName, Kept};

use super::text::{is_on, text};
use crate::frame::Frame;

pub(super) static FLAGS: LazyLock<Command> = LazyLock::new(|| {
    let mut flags =
        Options::augment_args(Command::new("").no_binary_name(true).disable_help_flag(true));
    flags.build();
    flags
});

/// A copy that parses. It is locked only with the GIL.
static PARSER: LazyLock<Mutex<Command>> = LazyLock::new(|| FLAGS.clone().into());

#[derive(Args)]
pub(crate) struct Options {
    #[command(flatten)]
    pub(crate) run: RunArgs,
    #[command(flatten)]
    pub(crate) read: ReadArgs,
    #[command(flatten)]
    pub(crate) machine: MachineArgs,
    /// Names that were given as a list, and so may hold commas.
    #[arg(skip)]
    listed_columns: Vec<String>,
    /// The ids to keep, if they were given in place of a file.
    #[arg(skip)]
    listed_ids: Option<Listing>,
}

pub(super) fn keyword(flag: &Arg) -> String {
    flag.get_long().unwrap_or_default().replace('-', "_")
}

impl Options {
    pub(crate) fn of(keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (mut words, mut listed_columns, mut listed_ids) = (Vec::new(), Vec::new(), None);
        for (name, value) in keywords {
            let name: String = name.extract()?;
            let long = name.replace('_', "-");
            let flag = FLAGS.get_arguments().find(|it| it.get_long() == Some(&long));
            let flag =
                flag.ok_or_else(|| PyTypeError::new_err(format!("unexpected keyword {name}=")))?;
            match (&*name, value.cast::<Frame>()) {
                ("keep", Ok(frame)) => listed_ids = Some(Listing::Frame(frame.get().shared())),
                ("columns", _) if is_list(&value) => {
                    listed_columns =
                        items(&name, &value)?.iter().map(|it| it.display().to_string()).collect();
                }
                _ => words.extend(flag_words(flag, &name, &value)?),
            }
        }
        let found =
            PARSER.lock().unwrap_or_else(PoisonError::into_inner).try_get_matches_from_mut(words);
        let parsed = found.and_then(|mut it| Self::from_arg_matches_mut(&mut it));
        Ok(Self { listed_columns, listed_ids, ..parsed.map_err(refusal)? })
    }

    pub(crate) fn engine(&self) -> EngineName {
        self.run.trial.engine.engine
    }

    pub(crate) fn loading(&self) -> LoadOptions {
        let mut options = self.read.options();
        options.columns.extend_from_slice(&self.listed_columns);
        options
    }

    pub(crate) fn kept(&self) -> Kept {
        self.listed_ids.clone().map_or_else(|| self.read.kept(), Kept::Listed)
    }
}

fn is_list(value: &Bound<'_, PyAny>) -> bool {
    value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>()
}

fn items(name: &str, list: &Bound<'_, PyAny>) -> PyResult<Vec<OsString>> {
    list.try_iter()?.map(|item| text(name, &item?)).collect()
}

/// The words of a command line that give `flag` this `value`.
fn flag_words(flag: &Arg, name: &str, value: &Bound<'_, PyAny>) -> PyResult<Vec<OsString>> {
    let long = OsString::from(format!("--{}", flag.get_long().unwrap_or_default()));
    let is_pair = flag.get_value_names().is_some_and(|it| it[0].contains(':'));
    let values = match flag.get_action() {
        ArgAction::SetTrue => return Ok(Vec::from_iter(is_on(name, value)?.then_some(long))),
        ArgAction::Append if is_list(value) => items(name, value)?,
        _ if is_pair && is_list(value) => vec![items(name, value)?.join(":".as_ref())],
        _ => vec![text(name, value)?],
    };
    Ok(values.into_iter().map(|value| [long.clone(), value].join("=".as_ref())).collect())
}

/// What the parser says, with keywords in place of flags.
fn refusal(error: clap::Error) -> PyErr {
    let said = error.to_string();
    let cause = said.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    let mut flags =
        Vec::from_iter(FLAGS.get_arguments().map(|it| (it.to_string(), keyword(it) + "=")));
    flags.sort_by_key(|(flag, _)| std::cmp::Reverse(flag.len()));
    let cause = Vec::from_iter(cause.split_whitespace()).join(" ");
    PyValueError::new_err(flags.iter().fold(cause, |cause, (flag, keyword)| {
        cause.replace(&format!("'{flag}'"), keyword).replace(flag, keyword)
    }))
}
