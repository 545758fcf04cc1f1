//! The library's errors as exceptions of the usual classes, whose remedies name keywords.

use std::fmt;

use pyo3::exceptions::{PyMemoryError, PyOSError, PyOverflowError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use tiergraph_algorithms::Error;
use tiergraph_alloc::{self as alloc, Remedy, Setting};
use tiergraph_cli::failure::{Failure, option_of};
use tiergraph_graph as graph;
use tiergraph_outofcore::Reportable;
use tiergraph_runtime as runtime;

use crate::keywords::is_switch;

pyo3::import_exception!(tiergraph._errors, UnknownVertexError);

/// Why a call has failed.
#[derive(Debug)]
pub(crate) enum Fault {
    Library(Error),
    /// In what it shares with the commands, whose message is worded already.
    Command(Failure),
}

macro_rules! from_library {
    ($($error:ty),*) => {$(
        impl From<$error> for Fault {
            fn from(error: $error) -> Self {
                Self::Library(error.into())
            }
        }
    )*};
}

from_library!(Error, graph::Error, runtime::Error, alloc::Error);

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        Self::Command(failure)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Library(error) => error.fmt(f),
            Self::Command(failure) => failure.fmt(f),
        }
    }
}

impl Reportable for Fault {
    fn remedy(&self) -> Option<Remedy> {
        if let Self::Library(error) = self { error.remedy() } else { None }
    }

    fn is_over_budget(&self) -> bool {
        matches!(self, Self::Library(error) if error.is_over_budget())
    }
}

impl From<Fault> for PyErr {
    fn from(fault: Fault) -> Self {
        use alloc::Error::{OverBudget, Refused, Tier};
        use graph::Error::{
            Changed, Cluster, Io, Mended, Runtime, Scratch, TooLittleMemory, UnknownVertex,
        };
        use runtime::Error::Memory;

        let message = worded(&fault, fault.remedy());
        let error = match fault {
            Fault::Library(Error::Graph(error)) => error,
            Fault::Library(Error::Overflow(_)) => return PyOverflowError::new_err(message),
            Fault::Library(Error::Wrong(_)) => return PyRuntimeError::new_err(message),
            Fault::Library(_) | Fault::Command(Failure::Usage(_)) => {
                return PyValueError::new_err(message);
            }
            Fault::Command(_) => return PyOSError::new_err(message),
        };
        match error {
            // With a number, Python chooses the subclass.
            Io { cause, .. } | Scratch { cause, .. } if cause.raw_os_error().is_some() => {
                PyOSError::new_err((cause.raw_os_error(), message))
            }
            Io { cause, .. } | Scratch { cause, .. } => {
                std::io::Error::new(cause.kind(), message).into()
            }
            Changed { .. } | Mended { .. } | Runtime(Memory(Tier { .. })) => {
                PyOSError::new_err(message)
            }
            TooLittleMemory { .. }
            | Cluster { is_over_budget: true, .. }
            | Runtime(Memory(OverBudget { .. } | Refused { .. })) => {
                PyMemoryError::new_err(message)
            }
            Cluster { .. } | Runtime(_) => PyRuntimeError::new_err(message),
            UnknownVertex { .. } => UnknownVertexError::new_err(message),
            _ => PyValueError::new_err(message),
        }
    }
}

/// A `message` of the library, with keywords in place of the options that its `remedy` names.
pub(crate) fn worded(message: impl ToString, remedy: Option<Remedy>) -> String {
    let message = message.to_string();
    remedy.map(|remedy| remedy.reword(&message, keyword)).unwrap_or(message)
}

fn keyword(setting: Setting<'_>) -> String {
    match option_of(setting) {
        (name, None) if is_switch(name) => format!("{name}=True"),
        (name, None) => format!("{name}="),
        (name, Some("yes")) => format!("{name}=True"),
        (name, Some("no")) => format!("{name}=False"),
        (name, Some(value)) if value.parse::<f64>().is_ok() || value.starts_with('"') => {
            format!("{name}={value}")
        }
        (name, Some(value)) => format!("{name}=\"{value}\""),
    }
}
