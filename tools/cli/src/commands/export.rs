//! `export`: writing a graph in the format of another system.

use std::path::{Path, PathBuf};

use bytesize::ByteSize;
use clap::Args;
use serde_json::json;
use strum::VariantNames;
use tiergraph_algorithms::Result;
use tiergraph_graph::{Format, Graph, GraphExt, Residence, is_standard_output, refuse_overwriting};
use tiergraph_runtime::Runtime;

use crate::driver::Driver;
use crate::failure::{Failure, Outcome};
use crate::options::{self, GraphArgs};
use crate::text::{duration, line, print_beside};

#[derive(Debug, Args)]
#[command(mut_arg("input_format", |it| it.long("input-format").alias(None)))]
pub(crate) struct Export {
    #[command(flatten)]
    common: GraphArgs,
    /// The file to write, which .gz, .zst, .bz2 or .xz compresses; - is standard output
    #[arg(value_name = "OUT", help_heading = None::<&str>)]
    output: PathBuf,
    #[arg(long, value_name = "NAME", value_parser = options::format, help_heading = None::<&str>,
          help = format!("The format, if the extension does not name it: {}", written_formats()))]
    format: Option<Format>,
}

fn written_formats() -> String {
    let is_written = |name: &&str| name.parse().is_ok_and(Format::is_written);
    Format::VARIANTS.iter().copied().filter(is_written).collect::<Vec<&str>>().join(", ")
}

/// The format that is `named`, or else that of the extension of `output`. An error lists all.
pub fn format_to_export(named: Option<Format>, output: &Path) -> Result<Format, String> {
    named.or(Format::of_path(output)).filter(|it| it.is_written()).ok_or_else(written_formats)
}

impl Export {
    pub(crate) fn execute(&self) -> Outcome {
        let failed = Failure::on(&self.common.graph);
        refuse_overwriting(&self.output, &[&self.common.graph])
            .map_err(|error| failed(error.into()))?;
        let format = format_to_export(self.format, &self.output).map_err(|all| {
            let name = self.output.display();
            Failure::Usage(format!("{name}: the extension, or --format, must be one of {all}"))
        })?;
        self.run(&Driver::start(&self.common.machine, false)?, format).map_err(failed)
    }

    fn run(&self, driver: &Driver, format: Format) -> Result<()> {
        let (graph, _) = driver.load(&self.common, Residence::Auto, true)?;
        let (bytes, seconds) =
            driver.timed("exporting", || Ok(graph.export(&driver.rt, &self.output, format)?))?;
        let losses = losses(&driver.rt, &graph, format)?;
        let more = json!({"io": {"bytes_read": graph.bytes_read(), "bytes_written": bytes},
                          "memory": {"peak_bytes": driver.rt.memory().peak_bytes()}, "losses": losses});
        let wrote =
            format!("{}, {} in {}", self.output.display(), ByteSize(bytes), duration(seconds));
        let text =
            line("wrote", [wrote].into_iter().chain(losses).collect::<Vec<String>>().join("; "));
        print_beside(
            is_standard_output(&self.output),
            &driver.about_graph(&graph).report(&self.common.graph, self.common.json, more, &text),
        )
    }
}

/// What `graph` has and `format` does not keep.
pub fn losses(rt: &Runtime, graph: &Graph, format: Format) -> Result<Vec<String>> {
    let first = usize::from(matches!(
        format,
        Format::Mtx | Format::Dimacs | Format::Metis | Format::Konect
    ));
    let isolated = if format.keeps_isolated_vertices() { 0 } else { graph.count_isolated(rt)? };
    let losses = [
        (!format.keeps_ids(), format!("its vertices count from {first}, in the order of results")),
        (
            graph.stats().weights.is_some() && !format.keeps_weights(),
            "it has no weights".to_owned(),
        ),
        (isolated > 0, format!("vertices without an edge are left out: {isolated}")),
    ];
    Ok(losses.into_iter().filter(|loss| loss.0).map(|loss| loss.1).collect())
}
