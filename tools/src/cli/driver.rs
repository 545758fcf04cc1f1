//! What every command sets up: a runtime, its progress display, and a way to print.

use std::io::{self, Write};
use std::panic;
use std::path::Path;
use std::sync::{Arc, Weak};
use std::time::Instant;

use tiergraph_graph as graph;
use tiergraph_graph::{ErrorExt, Residence, printable};

use super::args::{GraphArgs, MachineArgs};
use super::failure::{Failure, Outcome, worded};
use super::progress::Display;
use crate::{Graph, Result, Runtime};

pub(super) struct Driver {
    pub(super) rt: Runtime,
    display: Display,
}

impl Driver {
    pub(super) fn start(machine: &MachineArgs, stats: bool) -> Outcome<Self> {
        let rt = Runtime::new(&machine.options(stats))
            .map_err(|it| Failure::Unable(worded(&it, it.remedy())))?;
        Ok(Self { display: Display::start(rt.monitor().clone()), rt })
    }

    /// Opens the graph, and says how many seconds that took.
    pub(super) fn load(
        &self,
        args: &GraphArgs,
        residence: Residence,
        needs_weights: bool,
    ) -> Result<(Arc<Graph>, f64)> {
        let mut options = args.read.options();
        (options.residence, options.no_weights) = (residence, options.no_weights || !needs_weights);
        self.timed("loading", || {
            let graph = Arc::new(Graph::load_with(&self.rt, &[&args.graph], &options)?);
            if graph.residence() == Residence::Mapped {
                hush_panics_once_changed(Arc::downgrade(&graph));
            }
            Ok(graph)
        })
    }

    /// Does `work`, which shows as `phase` if it takes long, and says how many seconds it took.
    pub(super) fn timed<T>(
        &self,
        phase: &str,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<(T, f64)> {
        self.display.begin(phase);
        let began = Instant::now();
        let (outcome, seconds) = (work(), began.elapsed().as_secs_f64());
        self.display.end();
        Ok((outcome?, seconds))
    }
}

/// A mapped file that changes can fail a bounds check. Its guard reports that, and better.
fn hush_panics_once_changed(graph: Weak<Graph>) {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if graph.upgrade().is_none_or(|graph| graph.check_unchanged().is_ok()) {
            report(panic);
        }
    }));
}

/// `text` with nothing in its lines that could steer a terminal.
fn harmless(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

/// Writes `text` to standard output.
pub(super) fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    let written = out.write_all(harmless(text).as_bytes()).and_then(|()| out.flush());
    Ok(written.map_err(graph::Error::io(Path::new("standard output")))?)
}

/// As [`print()`], but to standard error if standard output `is_taken` by data.
pub(super) fn print_beside(is_taken: bool, text: &str) -> Result<()> {
    if is_taken {
        let _ = io::stderr().write_all(harmless(text).as_bytes());
        return Ok(());
    }
    print(text)
}
