//! Choosing the generator or the reader for some names.

use std::path::Path;

use tiergraph_runtime::Runtime;

use super::files::{self, Source};
use super::frame::EdgeFrame;
use super::input::{self, Content, Input};
use super::state::{BadWeights, ReadState, not_bipartite};
use super::text::{self, EarlierParts};
use super::{binary, frame, graphalytics, stored_part};
use crate::cause::Cause;
use crate::generate::Generator;
use crate::scratch::Workspace;
use crate::stored::{StoredFile, not_mappable};
use crate::unsorted::UnsortedGraph;
use crate::{Error, LoadOptions, Residence, Result};

/// What some names stand for.
pub(crate) enum Opened {
    Stored(Box<StoredFile>),
    Unsorted(Box<UnsortedGraph>),
}

impl Opened {
    /// The graph as `options` shape it. It must have been opened with those [for reading](LoadOptions::for_reading).
    pub(crate) fn reshaped(
        self,
        rt: &Runtime,
        workspace: &Workspace,
        options: &LoadOptions,
    ) -> Result<Self> {
        let unsorted = match self {
            Self::Stored(file) if options.reshapes(file.stats()) => {
                if options.residence == Residence::Mapped {
                    return Err(not_mappable(&file.path));
                }
                file.into_unsorted(rt, workspace, options.undirected)?
            }
            Self::Unsorted(unsorted) => *unsorted,
            stored => return Ok(stored),
        };
        Ok(Self::Unsorted(unsorted.reshaped(options).into()))
    }
}

pub(crate) fn open_frame(
    rt: &Runtime,
    workspace: &Workspace,
    edges: &EdgeFrame<'_>,
    options: &LoadOptions,
) -> Result<Opened> {
    let state = ReadState::new(rt, workspace, options, BadWeights::Fail);
    frame::read(state, edges).map(|unsorted| Opened::Unsorted(unsorted.into()))
}

pub(crate) fn open(
    rt: &Runtime,
    workspace: &Workspace,
    names: &[&Path],
    options: &LoadOptions,
    bad_weights: BadWeights,
) -> Result<Opened> {
    let generator = match names {
        [] => return Err(Error::invalid(Path::new("graph"), None, "no input was named")),
        [name] => Generator::parse(name)?,
        _ => None,
    };
    match generator {
        Some(_) if options.residence == Residence::Mapped => Err(not_mappable(names[0])),
        Some(_) if options.bipartite => Err(not_bipartite(names[0], "a generator")),
        Some(generator) => Ok(Opened::Unsorted(generator.generate(options).into())),
        None => read_files(rt, workspace, names, options, bad_weights),
    }
}

/// There is at least one name.
fn read_files(
    rt: &Runtime,
    workspace: &Workspace,
    names: &[&Path],
    options: &LoadOptions,
    bad_weights: BadWeights,
) -> Result<Opened> {
    let mut state = ReadState::new(rt, workspace, options, bad_weights);
    match files::resolve(names, options.format)? {
        Source::Parts(paths) => {
            state.parts = paths.len();
            let mut earlier = EarlierParts::default();
            for path in &paths {
                let input = state.open(path)?;
                match input.content(options)? {
                    Content::Stored if paths.len() == 1 => {
                        return stored(&state, input).map(|file| Opened::Stored(file.into()));
                    }
                    _ if options.residence == Residence::Mapped => return Err(not_mappable(path)),
                    Content::Stored => {
                        let file = stored(&state, input)?;
                        stored_part::read(&mut state, file)?
                    }
                    Content::Text | Content::Parquet if options.weight_type.is_some() => {
                        let remedy = "`weight_type` is for binary formats that do not";
                        let cause =
                            Cause::with_remedy("this format says what its weights are", remedy);
                        return Err(input.invalid(cause));
                    }
                    Content::Text => text::read(&mut state, &mut earlier, input)?,
                    Content::Binary => binary::read(&mut state, input)?,
                    #[cfg(feature = "parquet")]
                    Content::Parquet => super::parquet::read(&mut state, input)?,
                    #[cfg(not(feature = "parquet"))]
                    Content::Parquet => return Err(crate::Format::Parquet.missing_feature(path)),
                }
            }
        }
        _ if options.residence == Residence::Mapped => return Err(not_mappable(names[0])),
        Source::Graphalytics(set) => graphalytics::read(&mut state, &set)?,
        #[cfg(feature = "webgraph")]
        Source::WebGraph(graph, properties) => {
            super::webgraph::read(&mut state, &graph, &properties)?
        }
        #[cfg(not(feature = "webgraph"))]
        Source::WebGraph(graph, _) => return Err(crate::Format::Webgraph.missing_feature(&graph)),
    }
    state.finish(input::shown(names[0])).map(|unsorted| Opened::Unsorted(unsorted.into()))
}

fn stored(state: &ReadState<'_>, input: Input) -> Result<StoredFile> {
    let path = input.path.clone();
    if state.options.bipartite {
        return Err(not_bipartite(&path, "a stored graph"));
    }
    let file = input.into_file(state.workspace)?;
    StoredFile::open(state.rt, &path, file, state.options)
}
