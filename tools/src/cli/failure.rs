//! How a command fails: one line, and an exit status.

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::{Error, graph};

pub(super) type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub(super) enum Failure {
    /// The command line asks for something that makes no sense.
    Usage(String),
    /// The work could not be done.
    Run(String),
    /// Whoever was reading the output has seen enough.
    PipeClosed,
}

impl Failure {
    /// The failure for `error`, whose message will name the graph if it names no other file.
    pub(super) fn on(name: &Path) -> impl Fn(Error) -> Self {
        use graph::Error::{Changed, Damaged, Invalid, Io, Overwriting};
        move |error| match error {
            Error::Option(cause) => Self::Usage(cause.to_owned()),
            Error::Graph(Io { cause, .. }) if cause.kind() == ErrorKind::BrokenPipe => {
                Self::PipeClosed
            }
            Error::Graph(Overwriting { .. }) => Self::Usage(error.to_string()),
            Error::Graph(Io { .. } | Invalid { .. } | Damaged { .. } | Changed { .. }) => {
                Self::Run(error.to_string())
            }
            _ => Self::Run(format!("{}: {error}", name.display())),
        }
    }

    pub(super) fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::Usage(message) => (message, 2),
            Self::Run(message) => (message, 1),
            Self::PipeClosed => return ExitCode::SUCCESS,
        };
        warn(&message);
        ExitCode::from(status)
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(super) fn warn(message: &str) {
    let _ = writeln!(io::stderr(), "tiergraph: {}", graph::printable(message));
}
