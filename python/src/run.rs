//! One run of one algorithm.

use std::time::Instant;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tiergraph_algorithms::catalog::{Context, Value};
use tiergraph_alloc::{Accounting, Tier};
use tiergraph_cli::commands::{Call, Results};
use tiergraph_graph::{OutputFormat, Warning, WarningExt};
use tiergraph_planner::{Job, Observer, describe_graph};
use tiergraph_runtime::Affording;

use crate::arrays::{Collector, ColumnArrays, IdArrays};
use crate::errors::{Fault, worded};
use crate::input::Input;
use crate::keywords::{Options, call_of};
use crate::summary::to_python;
use crate::work::{Work, perform};

const ROUNDED: &str =
    "some distances are above 2^53, and have been rounded; a file of results has them exactly";

/// The summary, the ids and the columns. With `labels`, an id in the summary is a place among those.
#[pyfunction]
pub(crate) fn run<'py>(
    name: &str,
    input: Input,
    own: &Bound<'py, PyDict>,
    shared: &Bound<'py, PyDict>,
    labels: Option<&Bound<'py, PyAny>>,
    watcher: &Bound<'py, PyAny>,
) -> PyResult<(Bound<'py, PyAny>, IdArrays, Vec<ColumnArrays>)> {
    let call = call_of(name, own)?;
    let (summary, ids, columns) =
        perform(watcher, Options::of(shared)?, move |work| solve(work, &input, call))?;
    Ok((to_python(watcher.py(), &summary, labels)?, ids, columns))
}

fn solve(
    work: &Work,
    input: &Input,
    call: Call,
) -> Result<(Value, IdArrays, Vec<ColumnArrays>), Fault> {
    let (Work { rt, options, cluster, .. }, names) = (work, input.names());
    let Options { run, read, machine, .. } = options;
    let mut results =
        Results::open(std::slice::from_ref(&call), &run.output, (&names, read), *cluster)?;

    let (mut loading, began) = (options.loading(), Instant::now());
    loading.residence = options.engine().residence();
    loading.no_weights |= names.first().is_some_and(|name| !call.needs_weights(name, read));
    let graph = &work.load(input, &loading)?;
    let opening = began.elapsed().as_secs_f64();

    // Each vertex's result is always wanted.
    let output = run.output.format().or(Some(OutputFormat::Parquet));
    let context = Context { output, ..work.context(graph) };
    let collector = Collector::new(context, cluster.is_some_and(|it| it.ranks() > 1))?;
    let mut job = Job {
        context,
        options: run.trial.engine.options(read.scratch()),
        trials: run.trial.trials,
        verify: run.verify,
        takes_census: run.trial.stats
            || !rt.memory().has_defaults()
            || machine.state_on != Tier::Dram,
        output_bytes: collector.bytes + results.least_bytes(rt, graph),
        observer: work,
    };
    let checkpoint = run.checkpoint();
    job.options.engine_options.checkpoint = checkpoint.clone();
    let (mut summary, answer) = job.run(call.algorithm, &call.arguments)?;
    summary.load_seconds += opening;

    work.show("collecting");
    let (share, columns) = (answer.share(), answer.columns(&context));
    if run.output.path().is_some() {
        summary.bytes_written = results.write(rt, graph, share, &columns)?;
    }
    let ids = IdArrays::of(&context)?;
    let columns: Vec<_> =
        columns.iter().map(|it| collector.collect(share, it)).collect::<Result<_, _>>()?;
    if columns.iter().any(|it| it.is_rounded) {
        work.warn(&Warning::new(ROUNDED, None));
    }
    checkpoint.map(|it| it.remove()).transpose()?;

    let (origin, warnings) = (graph.origin(), work.warnings.borrow());
    let said = (worded(&origin.format, origin.remedy()), &warnings[..]);
    let about = describe_graph((graph.stats(), origin), said, &rt.fewer_workers());
    Ok((about.and(Some(summary.record(graph))), ids, columns))
}
