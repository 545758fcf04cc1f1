//! A number for each vertex, from any file of results, or from a list of values.

mod frame;
#[cfg(feature = "parquet")]
mod parquet;
mod text;
mod values;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tiergraph_alloc::{LargeArray, Memory};
use tiergraph_runtime::Runtime;

pub(crate) use self::values::Lines;
use self::values::Vector;
use super::input::{Content, Input, shown};
use crate::scratch::Workspace;
use crate::{Error, Frame, Ids, LoadOptions, Result};

/// Where some ids, their values or both are listed.
#[derive(Clone)]
pub enum Listing {
    /// In a file.
    File(PathBuf),
    /// In the one or two columns of a frame.
    Frame(Arc<dyn Frame>),
}

impl Listing {
    /// What messages call it.
    pub fn name(&self) -> &Path {
        match self {
            Self::File(path) => shown(path),
            Self::Frame(frame) => frame.name().as_ref(),
        }
    }
}

/// [`Graph::read_vector`](crate::Graph::read_vector), for a graph of these `ids`.
pub(crate) fn read_vector(
    rt: &Runtime,
    ids: &Ids,
    vertices: usize,
    listing: &Listing,
    memory: &Memory,
    lines: Lines,
) -> Result<LargeArray<f64>> {
    let mut vector = Vector::new(rt, ids, vertices, memory, lines)?;
    let has_ids = match listing {
        Listing::File(path) => read_file(rt, path, &mut vector)?,
        Listing::Frame(frame) => frame::read(rt, &**frame, &mut vector)?,
    };
    if vector.count == 0 && lines == Lines::Ids {
        return Err(Error::invalid(listing.name(), None, "it lists no id"));
    }
    if vector.count == 0 || (!has_ids && vector.count != vertices) {
        let cause =
            format!("it has {} values, and the graph has {vertices} vertices", vector.count);
        return Err(Error::invalid(listing.name(), None, cause));
    }
    vector.finish(rt)
}

/// Says whether there were ids.
fn read_file(rt: &Runtime, path: &Path, vector: &mut Vector<'_>) -> Result<bool> {
    let workspace = Workspace::in_memory(rt, &[]);
    let input = Input::open(path, &workspace)?;
    match input.content(&LoadOptions::default())? {
        #[cfg(feature = "parquet")]
        Content::Parquet => parquet::read(rt, &workspace, input, vector),
        #[cfg(not(feature = "parquet"))]
        Content::Parquet => Err(crate::Format::Parquet.missing_feature(path)),
        _ => text::read(rt, input, vector),
    }
}
