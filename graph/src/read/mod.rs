//! Readers. Each puts edges, in the user's ids, into the logs of an [`Intake`].
//!
//! The format is told from the content. A name only finds the other files of a set, or settles
//! what the content leaves open.

mod binary;
mod columns;
mod csr;
mod files;
mod graphalytics;
mod ids;
mod input;
mod intake;
mod log;
mod pairs;
#[cfg(feature = "parquet")]
mod parquet;
mod text;
mod vector;
#[cfg(feature = "webgraph")]
mod webgraph;

use std::path::Path;

use tiergraph_runtime::Runtime;

use self::files::Source;
pub(crate) use self::files::with_suffix;
use self::input::{Content, Input};
use self::intake::Intake;
#[cfg(feature = "parquet")]
pub(crate) use self::parquet::DIRECTED_KEY;
pub(crate) use self::text::is_missing;
use crate::load::Opened;
use crate::scratch::Workspace;
use crate::stored::{StoredFile, not_mappable};
use crate::{LoadOptions, Residence, Result};

/// When a value that is no weight, in a column of weights, is an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Weighing {
    #[default]
    Now,
    /// Once someone asks for the weights.
    Later,
}

/// Reads the graph that `names` stand for, of which there is at least one.
pub(crate) fn read(
    rt: &Runtime,
    workspace: &Workspace,
    names: &[&Path],
    options: &LoadOptions,
    weighing: Weighing,
) -> Result<Opened> {
    let mut intake = Intake::new(rt, workspace, options, weighing);
    match files::resolve(names, options.format)? {
        Source::Parts(paths) => {
            intake.parts = paths.len();
            for path in &paths {
                let input = intake.open(path)?;
                match input.content(options)? {
                    Content::Stored => return stored(&intake, input),
                    _ if options.residence == Residence::Mapped => return Err(not_mappable(path)),
                    Content::Text => text::read(&mut intake, input)?,
                    Content::Binary => binary::read(&mut intake, input)?,
                    #[cfg(feature = "parquet")]
                    Content::Parquet => parquet::read(&mut intake, input)?,
                    #[cfg(not(feature = "parquet"))]
                    Content::Parquet => return Err(crate::Format::Parquet.left_out(path)),
                }
            }
        }
        _ if options.residence == Residence::Mapped => return Err(not_mappable(names[0])),
        Source::Graphalytics(set) => graphalytics::read(&mut intake, &set)?,
        #[cfg(feature = "webgraph")]
        Source::WebGraph(graph, properties) => webgraph::read(&mut intake, &graph, &properties)?,
        #[cfg(not(feature = "webgraph"))]
        Source::WebGraph(graph, _) => return Err(crate::Format::Webgraph.left_out(&graph)),
    }
    intake.finish(input::shown(names[0])).map(|draft| Opened::Draft(draft.into()))
}

fn stored(intake: &Intake<'_>, input: Input) -> Result<Opened> {
    let path = input.path.clone();
    intake.require_alone(&path)?;
    let file = input.into_file(intake.workspace)?;
    let file = StoredFile::open(intake.rt, &path, file, intake.options)?;
    match intake.options.undirected && file.stats().directed {
        true => Ok(Opened::Draft(file.mirrored(intake.rt, intake.workspace)?.into())),
        false => Ok(Opened::Stored(file.into())),
    }
}
