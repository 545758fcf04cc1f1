//! LDBC Graphalytics: a file of vertices, one of edges, and their properties.

use std::path::PathBuf;

use super::declared_rows::Place;
use super::state::ReadState;
use super::text::{self, Text};
use crate::defaults::Defaults;
use crate::notation::properties::Properties;
use crate::{Error, LoadOptions, Result};

pub(super) struct Set {
    pub(super) vertices: PathBuf,
    pub(super) edges: PathBuf,
    /// Without them the graph is directed, and a third column is the weight.
    pub(super) properties: Option<Properties>,
}

pub(super) fn read(state: &mut ReadState<'_>, set: &Set) -> Result<()> {
    let mut options =
        LoadOptions { header: Some(false), separator: Some(b' '), ..state.options.clone() };
    let (mut undirected, mut vertices) = (false, None);
    if let Some(properties) = &set.properties {
        state.sources.push(properties.path.clone());
        undirected = match properties.get("directed").map(str::to_ascii_lowercase).as_deref() {
            Some("true") => false,
            Some("false") => true,
            _ => return Err(properties.invalid("it must say `directed = true` or `false`")),
        };
        vertices = properties.count("meta.vertices")?;
        if let Some(rows) = properties.count("meta.edges")? {
            state.declared_rows.add(&set.edges, rows, Place::Header);
        }
        state.defaults =
            Defaults::new(|key| properties.get(key)).map_err(|it| properties.invalid(it))?;
        options.weight_column = weight_column(properties, options.weight_column);
    }
    let format =
        if set.properties.is_some() { "Graphalytics" } else { "Graphalytics, with no .properties" };
    state.describe(&set.edges, format.to_owned(), undirected)?;

    let vertex_file = Text::new(state.open(&set.vertices)?, &options)?;
    text::adjacency::read_heads(state, vertex_file)?;
    state.vertex_file = Some(set.vertices.clone());
    if let Some(declared) = vertices.filter(|&declared| declared != state.listed) {
        let cause =
            format!("the properties declare {declared} vertices, and it has {}", state.listed);
        return Err(Error::invalid(&set.vertices, None, cause));
    }
    let edges = Text::new(state.open(&set.edges)?, &options)?;
    text::edge_list::read_fixed(state, edges, &options)
}

/// The number of the column of the property that is `chosen`, or else of the one that sssp uses.
fn weight_column(properties: &Properties, chosen: Option<String>) -> Option<String> {
    let wanted = chosen.as_deref().or(properties.get("sssp.weight-property")).unwrap_or("weight");
    let mut names = properties.get("edge-properties.names").unwrap_or_default().split(',');
    names.position(|name| name.trim() == wanted).map(|at| (at + 3).to_string()).or(chosen)
}
