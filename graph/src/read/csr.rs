//! Files that hold compressed sparse rows: a column of offsets, one of targets, and one of weights.

use std::ops::Range;
use std::path::Path;

use tiergraph_worklists::PerWorker;

use super::numbering::Declared;
use super::state::ReadState;
use super::symmetry::Symmetry;
use crate::build::{Number, check_vertex_count};
use crate::{Error, Result};

/// The most vertices and edges in one task.
const VERTICES: usize = 1 << 12;
const EDGES: usize = 1 << 15;

/// Gives the values in a range of a column.
pub(super) type Column<'a, T> = Box<dyn Fn(Range<usize>) -> Result<Vec<T>> + Sync + 'a>;

pub(super) struct Rows<'a> {
    pub(super) vertices: u64,
    pub(super) arcs: usize,
    /// Where the edges of each vertex end.
    pub(super) ends: Column<'a, u64>,
    pub(super) targets: Column<'a, u64>,
    pub(super) weights: Option<Column<'a, Number>>,
    /// Each edge stands both ways.
    pub(super) undirected: bool,
}

impl Rows<'_> {
    pub(super) fn read(self, state: &mut ReadState<'_>, path: &Path, format: &str) -> Result<()> {
        let invalid = |cause: String| Error::invalid(path, None, cause);
        let count = check_vertex_count(self.vertices).map_err(invalid)?;
        state.describe(path, format.to_owned(), self.undirected)?;
        state.declared = Some(Declared { first: 0, count });
        let weights = self.weights.as_ref().filter(|_| !state.options.no_weights);
        let tasks = self.blocks(count, path)?.into_iter().flat_map(|(vertices, edges)| {
            let end = edges.end;
            edges.step_by(EDGES).map(move |first| (vertices.clone(), first..end.min(first + EDGES)))
        });
        let stage = state.rt.monitor().stage("reading", self.arcs as u64);
        let mut states: PerWorker<_> =
            state.logs.iter_mut().map(|log| (log, Symmetry::default())).collect();
        state.workspace.each(
            state.rt,
            "read rows",
            tasks,
            &mut states,
            |(log, symmetry), (vertices, edges)| {
                let (ends, targets) =
                    ((self.ends)(vertices.clone())?, (self.targets)(edges.clone())?);
                let weights = weights.map(|column| column(edges.clone())).transpose()?;
                let mut row = 0;
                for (index, (position, &target)) in edges.zip(&targets).enumerate() {
                    while ends.get(row).is_some_and(|&end| end <= position as u64) {
                        row += 1;
                    }
                    if target >= self.vertices || row == ends.len() {
                        return Err(invalid(format!(
                            "edge {position} leads to vertex {target}, of only {count}"
                        )));
                    }
                    let (pair, weight) = (
                        [(vertices.start + row) as u64, target],
                        weights.as_ref().map(|it| it[index]),
                    );
                    if self.undirected {
                        symmetry.push(log, pair, weight)
                    } else {
                        log.push(pair, weight)
                    }?;
                }
                stage.advance(targets.len() as u64);
                Ok(())
            },
        )?;
        let mut total = Symmetry::default();
        states.iter().for_each(|(_, symmetry)| total += symmetry);
        total.check(path)
    }

    /// Checks the offsets, and cuts the vertices into blocks, each with its edges.
    fn blocks(&self, count: usize, path: &Path) -> Result<Vec<(Range<usize>, Range<usize>)>> {
        let (mut blocks, mut start) = (Vec::new(), 0);
        for first in (0..count).step_by(VERTICES) {
            let vertices = first..count.min(first + VERTICES);
            let ends = (self.ends)(vertices.clone())?;
            let end = ends[ends.len() - 1] as usize;
            if !ends.is_sorted()
                || (ends[0] as usize) < start
                || (vertices.end == count && end != self.arcs)
            {
                let cause =
                    format!("the offsets do not rise to the {} edges of the header", self.arcs);
                return Err(Error::invalid(path, None, cause));
            }
            blocks.push((vertices, start..end));
            start = end;
        }
        Ok(blocks)
    }
}
