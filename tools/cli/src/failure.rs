//! How a command fails: one line, and an exit status.

use std::fmt;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use tiergraph_algorithms::Error;
use tiergraph_alloc::{Remedy, Setting};
use tiergraph_graph as graph;
use tiergraph_graph::ErrorExt;
use tiergraph_outofcore::Reportable;
use tiergraph_runtime as runtime;

use crate::process::silence::is_silent;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// The command line asks for something that makes no sense.
    Usage(String),
    /// The engine, the memory or a setting of this machine does not allow the work.
    Unable(String),
    /// The work went wrong.
    Run(String),
    /// Whoever was reading the output has seen enough.
    PipeClosed,
}

impl Failure {
    /// The failure for `error`, whose message will name the graph if it names no other file.
    pub fn on(name: &Path) -> impl Fn(Error) -> Self {
        use graph::Error::{
            Changed, Cluster, Damaged, Invalid, Io, Overwriting, Runtime, TooLittleMemory,
            Unsuitable,
        };
        move |error| match error {
            Error::Option(_) => Self::Usage(worded(&error, error.remedy())),
            Error::Graph(Io { cause, .. }) if cause.kind() == ErrorKind::BrokenPipe => {
                Self::PipeClosed
            }
            Error::Graph(
                error @ (Overwriting { .. }
                | Io { .. }
                | Invalid { .. }
                | Damaged { .. }
                | Changed { .. }
                | Cluster { .. }),
            ) => error.into(),
            Error::Graph(
                Unsuitable { .. } | TooLittleMemory { .. } | Runtime(runtime::Error::Memory(_)),
            ) => Self::Unable(format!("{}: {}", name.display(), worded(&error, error.remedy()))),
            _ => Self::Run(format!("{}: {}", name.display(), worded(&error, error.remedy()))),
        }
    }

    /// The failure for an error of the system about `path`.
    pub fn io(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| graph::Error::io(path)(cause).into()
    }

    /// Prints it, and returns the exit status.
    pub fn report(self) -> u8 {
        let (message, status) = match self {
            Self::Usage(message) => (message, 2),
            Self::Unable(message) | Self::Run(message) => (message, 1),
            Self::PipeClosed => return 0,
        };
        warn(&message);
        status
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usage(message) | Self::Unable(message) | Self::Run(message) => message.fmt(f),
            Self::PipeClosed => "its output has been closed".fmt(f),
        }
    }
}

/// Its message is worded already.
impl Reportable for Failure {
    fn remedy(&self) -> Option<Remedy> {
        None
    }

    fn is_over_budget(&self) -> bool {
        false
    }
}

/// For an error that names what it is about.
impl From<graph::Error> for Failure {
    fn from(error: graph::Error) -> Self {
        let message = worded(&error, error.remedy());
        match error {
            graph::Error::Overwriting { .. } => Self::Usage(message),
            graph::Error::Cluster { is_over_budget: true, .. } => Self::Unable(message),
            _ => Self::Run(message),
        }
    }
}

/// A `message` of the library, with flags in place of the options that its `remedy` names.
pub fn worded(message: impl ToString, remedy: Option<Remedy>) -> String {
    let message = message.to_string();
    remedy.map(|remedy| remedy.reword(&message, flag)).unwrap_or(message)
}

/// The name and the value that the commands have for a setting of the library.
pub fn option_of<'a>(Setting { option, value, .. }: Setting<'a>) -> (&'a str, Option<&'a str>) {
    match (option, value) {
        ("decimal_comma", Some(is)) => {
            ("decimal", Some(if is == "true" { "comma" } else { "point" }))
        }
        ("header", Some(is)) => ("header", Some(if is == "true" { "yes" } else { "no" })),
        same => same,
    }
}

fn flag(setting: Setting<'_>) -> String {
    let (name, value) = option_of(setting);
    let flag = format!("--{}", name.replace('_', "-"));
    value.map(|value| format!("{flag} {}", value.replace('"', "'"))).unwrap_or(flag)
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn warn(message: &str) {
    if !is_silent() {
        let _ = writeln!(io::stderr(), "tiergraph: {}", graph::printable(message));
    }
}

/// What is `wrong` with a command line, in one line.
pub fn first_line(wrong: &clap::Error) -> String {
    wrong.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned()
}
