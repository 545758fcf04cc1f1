//! `import`: storing a graph as a `.tg`.

use std::path::{Path, PathBuf};

use bytesize::ByteSize;
use clap::Args;
use serde_json::json;
use tiergraph_algorithms::Result;
use tiergraph_graph::{Imported, Source, paths, refuse_overwriting};

use crate::driver::Driver;
use crate::failure::{Failure, Outcome};
use crate::options::{MachineArgs, ReadArgs};
use crate::text::{duration, line, print};

#[derive(Debug, Args)]
#[command(override_usage = "tiergraph import [OPTIONS] <INPUT>... <OUT.tg>")]
pub(crate) struct Import {
    /// The input, and last the file to write. An input is a file in any supported format, - for
    /// standard input, a generator, or the files or the folder that a graph is split over, of which some
    /// may be .tg files
    // As two arguments, clap would allow no flag between them.
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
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

impl Import {
    pub(crate) fn execute(&self) -> Outcome {
        let Some((output, inputs @ [first, ..])) = self.paths.split_last() else {
            return Err(Failure::Usage("import needs an input, and then OUT.tg".to_owned()));
        };
        let failed = Failure::on(first);
        refuse_overwriting(output, inputs).map_err(|error| failed(error.into()))?;
        // Someone who forgets OUT.tg must not lose their last input.
        let is_named_well = output.extension().is_some_and(|it| it == "tg");
        if !is_named_well && (output.exists() || output == Path::new("-")) {
            let name = output.display();
            return Err(Failure::Usage(format!(
                "{name}: refusing to write over this; name the output .tg"
            )));
        }
        let driver = Driver::start(&self.machine, false)?;
        self.run(&driver, inputs, output).map_err(failed)
    }

    fn run(&self, driver: &Driver, inputs: &[PathBuf], output: &Path) -> Result<()> {
        let (rt, options) = (&driver.rt, &self.read.options());
        let (kept, names) = (self.read.kept(), &paths(inputs));
        let (imported, seconds) = driver.timed("importing", || {
            kept.import(rt, Source::Named(names), output, options, self.reorder)
        })?;
        driver.warn_of(&imported.origin);
        let Imported { bytes_read, file_bytes, scratch_bytes, .. } = imported;
        let [loading, reordering] =
            [imported.loading, imported.reordering].map(|it| it.as_secs_f64());
        let (about, storing) =
            (driver.about(&imported.stats, &imported.origin), seconds - loading - reordering);
        let peak_bytes = driver.rt.memory().peak_bytes();
        let more = json!({
            "seconds": {"load": loading, "reorder": reordering, "store": storing},
            "memory": {"peak_bytes": peak_bytes},
            "io": {"bytes_read": bytes_read, "bytes_written": file_bytes + scratch_bytes, "scratch_bytes": scratch_bytes},
        });
        let stored = format!(
            "{} in {}, after {} to load",
            ByteSize(file_bytes),
            duration(storing),
            duration(loading)
        );
        let spilled = format!(
            "{} written, with a peak of {} in memory",
            ByteSize(scratch_bytes),
            ByteSize(peak_bytes)
        );
        let lines = [
            self.reorder.then(|| line("reordered", format!("in {}", duration(reordering)))),
            Some(line("stored", stored)),
            (scratch_bytes > 0).then(|| line("scratch", spilled)),
        ];
        print(&about.report(
            output,
            self.json,
            more,
            &lines.into_iter().flatten().collect::<String>(),
        ))
    }
}
