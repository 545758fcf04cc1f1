//! The native module of the Python package: a front on the planner, whose keywords are the
//! commands' flags. Only the package's own Python code calls it.

#![warn(unused_crate_dependencies)]

mod arrays;
mod errors;
mod frame;
mod graph;
mod input;
mod keywords;
mod run;
mod runtimes;
mod summary;
mod work;

use std::ffi::OsString;
use std::panic;

use pyo3::prelude::*;
use tiergraph_cli::process::invocation::Hosted;

/// Runs the commands, which `program` starts again, and returns the exit status.
#[pyfunction]
fn command(py: Python<'_>, program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    Hosted { program, arguments }.install();
    py.detach(tiergraph_cli::status_of::<tiergraph_lab::Command>)
}

#[pymodule]
mod native {
    use super::*;
    #[pymodule_export]
    use super::{
        arrays::Buffer,
        command,
        frame::{Column, Frame, arrow_columns},
        graph::{load, save},
        input::{Edges, Graph},
        keywords::{algorithms, shared_options},
        run::run,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        // This module has a standard library of its own, so the hook is no other code's.
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            (!tiergraph_graph::is_panic_caught()).then(|| print(info));
        }));
        Ok(())
    }
}
