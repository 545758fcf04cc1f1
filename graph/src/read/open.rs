//! Choosing the generator or the reader for some names.

use std::path::Path;

use tiergraph_runtime::Runtime;

use super::files::{self, Source};
use super::input::{self, Content, Input};
use super::intake::{Intake, Weighing};
use super::text::{self, Precedent};
use super::{binary, graphalytics};
use crate::draft::Draft;
use crate::generate::Generator;
use crate::scratch::Workspace;
use crate::stored::{StoredFile, not_mappable};
use crate::{Error, LoadOptions, Residence, Result};

/// What some names stand for.
pub(crate) enum Opened {
    Stored(Box<StoredFile>),
    Draft(Box<Draft>),
}

pub(crate) fn open(
    rt: &Runtime,
    workspace: &Workspace,
    names: &[&Path],
    options: &LoadOptions,
    weighing: Weighing,
) -> Result<Opened> {
    let generator = match names {
        [] => return Err(Error::invalid(Path::new("graph"), None, "no input was named")),
        [name] => Generator::parse(name)?,
        _ => None,
    };
    match generator {
        Some(_) if options.residence == Residence::Mapped => Err(not_mappable(names[0])),
        Some(generator) => Ok(Opened::Draft(generator.draft(options).into())),
        None => read_files(rt, workspace, names, options, weighing),
    }
}

/// There is at least one name.
fn read_files(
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
            let mut earlier = Precedent::default();
            for path in &paths {
                let input = intake.open(path)?;
                match input.content(options)? {
                    Content::Stored => return stored(&intake, input),
                    _ if options.residence == Residence::Mapped => return Err(not_mappable(path)),
                    Content::Text => text::read(&mut intake, &mut earlier, input)?,
                    Content::Binary => binary::read(&mut intake, input)?,
                    #[cfg(feature = "parquet")]
                    Content::Parquet => super::parquet::read(&mut intake, input)?,
                    #[cfg(not(feature = "parquet"))]
                    Content::Parquet => return Err(crate::Format::Parquet.left_out(path)),
                }
            }
        }
        _ if options.residence == Residence::Mapped => return Err(not_mappable(names[0])),
        Source::Graphalytics(set) => graphalytics::read(&mut intake, &set)?,
        #[cfg(feature = "webgraph")]
        Source::WebGraph(graph, properties) => {
            super::webgraph::read(&mut intake, &graph, &properties)?
        }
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
