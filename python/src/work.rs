//! Work on a thread of its own, while the caller's thread waits without the GIL, shows the progress,
//! and looks for Ctrl-C.

use std::cell::RefCell;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use tiergraph_graph::Warning;
use tiergraph_outofcore::{Cluster, EngineKind, Ranks};
use tiergraph_planner::{EngineName, Observer, Phase};
use tiergraph_runtime::{Monitor, Runtime};

use crate::errors::{Fault, worded};
use crate::keywords::Options;
use crate::runtimes::{self, Start};

/// The time between two looks for a signal.
const TICK: Duration = Duration::from_millis(50);
/// What cancelled work is given to end. If it waits for a pipe or a slow device, it ends later, alone.
const TIME_TO_END: Duration = Duration::from_millis(500);
/// As the main thread of a command has.
const STACK: usize = 8 << 20;

/// The ranks must take their steps in the same order, so one call at a time uses them.
static CLUSTER: Mutex<()> = Mutex::new(());

/// What one call works with.
pub(crate) struct Work {
    pub(crate) rt: Runtime,
    pub(crate) options: Options,
    pub(crate) cluster: Option<Cluster>,
    phase: Arc<Mutex<String>>,
    pub(crate) warnings: RefCell<Vec<String>>,
}

impl Work {
    /// Says what is being done from now on.
    pub(crate) fn show(&self, phase: &str) {
        phase.clone_into(&mut self.phase.lock().unwrap_or_else(PoisonError::into_inner));
    }

    /// Does `task`, which fails on all ranks or on none.
    fn together<T>(&self, task: impl FnOnce(&Self) -> Result<T, Fault>) -> Result<T, Fault> {
        if self.cluster.is_none() {
            return task(self);
        }
        let _turn = CLUSTER.lock().unwrap_or_else(PoisonError::into_inner);
        Ranks::of(EngineKind::Cluster)?.together(|| task(self))
    }
}

impl Observer for Work {
    fn begin(&self, algorithm: &str, phase: Phase) {
        match phase {
            Phase::Loading => self.show("loading"),
            Phase::Solving => self.show(algorithm),
            Phase::Verifying => self.show(&format!("verifying {algorithm}")),
        }
    }

    fn end(&self, _: Phase) {}

    fn warn(&self, warning: &Warning) {
        self.warnings.borrow_mut().push(worded(warning, warning.remedy()));
    }
}

/// Does `task`. The `watcher` is told of its `progress` now and then, and has its `warnings` added to.
pub(crate) fn perform<T: Send + 'static>(
    watcher: &Bound<'_, PyAny>,
    options: Options,
    task: impl FnOnce(&Work) -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    let py = watcher.py();
    let (rt, cluster, start) = start(py, &options)?;
    let (monitor, phase) = (rt.monitor().clone(), Arc::<Mutex<String>>::default());
    let work = Work { rt, options, cluster, phase: phase.clone(), warnings: RefCell::default() };
    let (sender, mut receiver) = mpsc::channel();
    let builder = thread::Builder::new().name("tiergraph-0".to_owned()).stack_size(STACK);
    builder.spawn(move || {
        let outcome = work.together(task);
        // The caller may have stopped waiting.
        let _ = sender.send((outcome, work.rt, work.warnings));
    })?;
    let is_shown = cluster.is_none_or(|it| it.rank() == 0);
    let (outcome, rt, warnings) = loop {
        match wait(py, &mut receiver, TICK) {
            Ok(done) => break done,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("tiergraph has panicked, which is a bug"));
            }
        }
        let show = || if is_shown { show(watcher, &phase, &monitor) } else { Ok(()) };
        if let Err(error) = py.check_signals().and_then(|()| show()) {
            monitor.cancel();
            let _ = wait(py, &mut receiver, TIME_TO_END);
            return Err(error);
        }
    };
    if let Some(start) = start {
        runtimes::keep(py, rt, start);
    }
    watcher.getattr("warnings")?.call_method1("extend", (warnings.into_inner(),))?;
    Ok(outcome?)
}

fn start(
    py: Python<'_>,
    options: &Options,
) -> Result<(Runtime, Option<Cluster>, Option<Start>), Fault> {
    tiergraph_alloc::on_trim(release_free_pages);
    let mut wanted = options.machine.options(options.run.trial.stats);
    wanted.memory.sharing.is_hosted = true;
    if options.engine() == EngineName::CLUSTER {
        // MPI is ended by the thread that exits, which should be the one that has started it.
        let cluster = py.detach(Cluster::join)?;
        return Ok((py.detach(|| cluster.runtime(&wanted))?, Some(cluster), None));
    }
    let now = Start::now(&wanted);
    Ok(match now.and_then(|now| runtimes::take(py, now)) {
        Some((rt, start)) => (rt, None, Some(start)),
        None => (py.detach(|| Runtime::new(&wanted))?, None, now),
    })
}

fn wait<T: Send>(
    py: Python<'_>,
    receiver: &mut Receiver<T>,
    time: Duration,
) -> Result<T, RecvTimeoutError> {
    py.detach(move || receiver.recv_timeout(time))
}

fn show(watcher: &Bound<'_, PyAny>, phase: &Mutex<String>, monitor: &Monitor) -> PyResult<()> {
    let phase = phase.lock().unwrap_or_else(PoisonError::into_inner).clone();
    let progress = monitor.progress();
    watcher.call_method1("progress", (phase, progress.name, progress.fraction)).map(drop)
}

/// Gives the heap's free pages back to the system, which changes none of its settings.
fn release_free_pages() {
    #[cfg(target_env = "gnu")]
    // SAFETY: it touches only free memory, under the allocator's own lock.
    unsafe {
        libc::malloc_trim(0);
    }
}
