//! Readers. The format is told from the content, never from the name.

mod binary;
mod blocks;
mod dimacs;
mod edge_list;
mod fields;
mod input;
mod interner;
mod log;
mod matrix_market;
mod numbering;
mod rows;
mod text;

use std::path::Path;

use tiergraph_runtime::Runtime;

use self::input::{Content, Input};
use self::log::EdgeLog;
use self::rows::Layout;
use self::text::Text;
use crate::stored::{StoredFile, not_mappable};
use crate::{Error, Graph, Id, LoadOptions, Residence, Result};

/// Reads one file of any format, or several edge lists, of which there is at least one.
pub(crate) fn read(rt: &Runtime, paths: &[&Path], options: &LoadOptions) -> Result<Graph> {
    let alone = |path: &Path| match paths.len() {
        1 => Ok(()),
        _ => Err(Error::invalid(path, None, "only edge lists can be joined into one graph")),
    };
    let mut logs = rt.per_worker(|| EdgeLog::new(rt.memory()));
    let mut first: Option<Layout> = None;
    for &path in paths {
        let input = Input::open(path)?;
        match input.content()? {
            Content::Stored => {
                alone(path)?;
                return StoredFile::open(rt, path, input.into_file()?, options).map(Graph::stored);
            }
            _ if options.residence == Residence::Mapped => return Err(not_mappable(path)),
            Content::Binary => return alone(path).and_then(|()| binary::read(rt, input, options)),
            Content::Text => {}
        }
        let mut text = Text::new(input)?;
        let mut layout = if matrix_market::opens(text.ahead()) {
            alone(path).and_then(|()| matrix_market::layout(&mut text))?
        } else if dimacs::opens(text.ahead()) {
            alone(path).and_then(|()| dimacs::layout(&mut text))?
        } else {
            edge_list::layout(&mut text)?
        };
        layout.weight = layout.weight.filter(|_| !options.no_weights);
        blocks::read(rt, text, &layout, &mut logs)?;
        first.get_or_insert(layout);
    }
    let Layout { declared, undirected, format, .. } = first.unwrap_or_default();
    let directed = !(undirected || options.undirected);
    let (ids, edges) =
        numbering::number(rt, paths[0], logs, declared.map(|it| it.vertices), !directed)?;
    // One stray word turns every id into text, so people are told.
    let format = if matches!(ids.get(0), Id::Name(_)) { format + "; ids are text" } else { format };
    Graph::resident(rt, edges.build(rt)?, directed, ids, format)
}
