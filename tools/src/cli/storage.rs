//! The commands about a graph itself: `import`, `export`, `info` and `check`.

use std::path::{Path, PathBuf};

use bytesize::ByteSize;
use clap::Args;
use serde_json::{Value, json};
use strum::VariantNames;

use super::args::{GraphArgs, MachineArgs, ReadArgs, one_of};
use super::benchmarks::id_json;
use super::driver::{Driver, print};
use super::failure::{Failure, Outcome};
use super::output::refuse_overwriting;
use super::summary::{describe_graph, duration, graph_json, grouped, line};
use crate::graph::{Format, Replacement, Residence};
use crate::{Graph, Result, VertexId};

#[derive(Debug, Args)]
pub(super) struct Import {
    /// A file in any supported format, - for standard input, a generator, or several edge lists
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The file to write
    #[arg(value_name = "OUT.tg")]
    output: PathBuf,
    /// Renumber the vertices so that kernels miss the cache less; results keep the input's ids
    #[arg(long)]
    reorder: bool,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

#[derive(Debug, Args)]
pub(super) struct Export {
    #[command(flatten)]
    common: GraphArgs,
    /// The file to write
    #[arg(value_name = "OUT", help_heading = None::<&str>)]
    output: PathBuf,
    /// The format [default: the file's extension]
    #[arg(long, value_parser = one_of::<Format>(), help_heading = None::<&str>)]
    format: Option<Format>,
}

#[derive(Debug, Args)]
pub(super) struct Info {
    #[command(flatten)]
    common: GraphArgs,
}

#[derive(Debug, Args)]
pub(super) struct Check {
    /// The stored graph
    #[arg(value_name = "GRAPH.tg")]
    graph: PathBuf,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: MachineArgs,
}

/// Prints the description of `graph`, and then what a command adds to it in either form.
fn report(name: &Path, graph: &Graph, as_json: bool, more: Value, text: &str) -> Result<()> {
    if !as_json {
        return print(&(describe_graph(name, graph) + text));
    }
    let origin = graph.origin();
    let mut summary = json!({
        "graph": graph_json(graph),
        "format": origin.format,
        "loops_dropped": origin.loops_dropped,
        "repeats_merged": origin.repeats_merged,
    });
    more.as_object().into_iter().flatten().for_each(|(key, value)| summary[key] = value.clone());
    print(&format!("{summary}\n"))
}

impl Import {
    pub(super) fn execute(&self) -> Outcome {
        refuse_overwriting(&self.output, &self.inputs)?;
        // Someone who forgets OUT.tg must not lose their last input.
        let is_named_well = self.output.extension().is_some_and(|it| it == "tg");
        if !is_named_well && (self.output.exists() || self.output == Path::new("-")) {
            let name = self.output.display();
            return Err(Failure::Usage(format!(
                "{name}: refusing to write over this; name the output .tg"
            )));
        }
        let driver = Driver::start(&self.machine, false)?;
        self.run(&driver).map_err(Failure::on(&self.inputs[0]))
    }

    fn run(&self, driver: &Driver) -> Result<()> {
        // A place that cannot be written is better found now than after a long read.
        drop(Replacement::begin(&self.output)?);
        let read = || Ok(Graph::load_with(&driver.rt, &self.inputs, &self.read.options())?);
        let (graph, reading) = driver.timed("loading", read)?;
        let (graph, reordering) = match self.reorder {
            true => driver.timed("reordering", move || Ok(graph.reordered(&driver.rt)?))?,
            false => (graph, 0.0),
        };
        let (bytes, storing) =
            driver.timed("storing", || Ok(graph.store(&driver.rt, &self.output)?))?;
        let more = json!({
            "seconds": {"load": reading, "reorder": reordering, "store": storing},
            "memory": {"peak_bytes": driver.rt.memory().peak_bytes()},
            "io": {"bytes_read": graph.bytes_read(), "bytes_written": bytes},
        });
        let text = format!(
            "{} in {}, after {} to load",
            ByteSize(bytes),
            duration(storing),
            duration(reading)
        );
        let reordered = if self.reorder {
            line("reordered", format!("in {}", duration(reordering)))
        } else {
            String::new()
        };
        report(&self.output, &graph, self.json, more, &(reordered + &line("stored", text)))
    }
}

impl Export {
    pub(super) fn execute(&self) -> Outcome {
        refuse_overwriting(&self.output, &[&self.common.graph])?;
        let by_extension = self.output.extension().and_then(|it| it.to_str()?.parse().ok());
        let format = self.format.or(by_extension).ok_or_else(|| {
            let (name, all) = (self.output.display(), Format::VARIANTS.join(", "));
            Failure::Usage(format!("{name}: the extension, or --format, must be one of {all}"))
        })?;
        let driver = Driver::start(&self.common.machine, false)?;
        self.run(&driver, format).map_err(Failure::on(&self.common.graph))
    }

    fn run(&self, driver: &Driver, format: Format) -> Result<()> {
        let (graph, _) = driver.load(&self.common, Residence::Auto)?;
        let (bytes, seconds) =
            driver.timed("exporting", || Ok(graph.export(&driver.rt, &self.output, format)?))?;
        let more = json!({"io": {"bytes_read": graph.bytes_read(), "bytes_written": bytes}});
        let numbering =
            if format.keeps_ids() { "" } else { "; its vertices count from 0, in the order of -o" };
        let text = format!(
            "{}, {} in {}{numbering}",
            self.output.display(),
            ByteSize(bytes),
            duration(seconds)
        );
        report(&self.common.graph, &graph, self.common.json, more, &line("wrote", text))
    }
}

impl Info {
    pub(super) fn execute(&self) -> Outcome {
        let driver = Driver::start(&self.common.machine, false)?;
        self.run(&driver).map_err(Failure::on(&self.common.graph))
    }

    fn run(&self, driver: &Driver) -> Result<()> {
        let (graph, _) = driver.load(&self.common, Residence::Auto)?;
        let (stats, hub) = (graph.stats(), graph.ids(&driver.rt)?.get(graph.stats().hub));
        let side = 8 * (stats.vertices + 1) + size_of::<VertexId>() * stats.arcs;
        let weight_bytes = stats.weights.map_or(0, |kind| kind.bytes()) * stats.arcs;
        let bytes = (side * (1 + usize::from(stats.directed)) + weight_bytes) as u64;
        let weights = stats.weights.map(|kind| kind.to_string());
        let more = json!({
            "degree": {"mean": stats.mean_degree(), "max": stats.max_degree, "max_at": id_json(hub)},
            "estimated_diameter": stats.diameter,
            "weights": weights,
            "bytes": bytes,
        });
        let greatest = grouped(stats.max_degree as u64);
        let text = line(
            "degree",
            format!("mean {:.1}, greatest {greatest} at vertex {hub}", stats.mean_degree()),
        ) + &line("diameter", format!("at least {}", grouped(stats.diameter as u64)))
            + &line("weights", weights.as_deref().unwrap_or("none"))
            + &line("size", format!("{} of edges and weights", ByteSize(bytes)));
        report(&self.common.graph, &graph, self.common.json, more, &text)
    }
}

impl Check {
    pub(super) fn execute(&self) -> Outcome {
        let driver = Driver::start(&self.machine, false)?;
        let checked = driver.timed("checking", || Ok(Graph::check(&driver.rt, &self.graph)?));
        let text = line("check", "ok: every checksum and invariant holds");
        let reported = checked.and_then(|(graph, _)| {
            report(&self.graph, &graph, self.json, json!({"ok": true}), &text)
        });
        reported.map_err(Failure::on(&self.graph))
    }
}
