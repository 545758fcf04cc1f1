//! How a command fails: one line, and an exit status.

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use tiergraph_graph as graph;
use tiergraph_runtime as runtime;

use crate::Error;

pub(super) type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub(super) enum Failure {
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
    pub(super) fn on(name: &Path) -> impl Fn(Error) -> Self {
        use graph::Error::{
            Changed, Damaged, Invalid, Io, Overwriting, Runtime, TooLittleMemory, Unsuitable,
        };
        move |error| match error {
            Error::Option(cause) => Self::Usage(cause.to_owned()),
            Error::Graph(Io { cause, .. }) if cause.kind() == ErrorKind::BrokenPipe => {
                Self::PipeClosed
            }
            Error::Graph(
                error @ (Overwriting { .. }
                | Io { .. }
                | Invalid { .. }
                | Damaged { .. }
                | Changed { .. }),
            ) => error.into(),
            Error::Graph(
                Unsuitable { .. } | TooLittleMemory { .. } | Runtime(runtime::Error::Memory(_)),
            ) => Self::Unable(format!("{}: {error}", name.display())),
            _ => Self::Run(format!("{}: {error}", name.display())),
        }
    }

    /// The failure for an error of the system about `path`.
    pub(super) fn io(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| graph::Error::io(path)(cause).into()
    }

    pub(super) fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::Usage(message) => (message, 2),
            Self::Unable(message) | Self::Run(message) => (message, 1),
            Self::PipeClosed => return ExitCode::SUCCESS,
        };
        warn(&message);
        ExitCode::from(status)
    }
}

/// For an error that names what it is about.
impl From<graph::Error> for Failure {
    fn from(error: graph::Error) -> Self {
        match error {
            graph::Error::Overwriting { .. } => Self::Usage(error.to_string()),
            _ => Self::Run(error.to_string()),
        }
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(super) fn warn(message: &str) {
    let _ = writeln!(io::stderr(), "tiergraph: {}", graph::printable(message));
}
