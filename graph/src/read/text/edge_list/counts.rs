//! A first row that may state the counts of the rest, and be no edge.
//!
//! Only the whole file shows which it is. So such a row is held back until the others have been read.

use std::path::Path;

use super::sample::{Row, Sample};
use crate::cause::Cause;
use crate::notation::escape::shown;
use crate::notation::numbers::plain_number;
use crate::read::log::EdgeLog;
use crate::read::state::{Meaning, ReadState};
use crate::read::text::layout::Layout;
use crate::read::text::rows;
use crate::{Error, Format, Result};

/// Below so many rows, a first row that looks like the others has their count by accident.
const FEWEST_ROWS: u64 = 3;
/// Below so many rows, it may have the two greatest ids by accident.
const SOME_ROWS: u64 = 20;
/// The vertices without an edge are not many times the others.
const SPARSEST: u64 = 4;

pub(super) struct Counts {
    /// The greatest source and the greatest target, or one more.
    vertices: [u64; 2],
    /// A lone number has none, and counts either the vertices or the edges.
    edges: Option<u64>,
    /// It is the size of a matrix: rows, columns and entries.
    is_size: bool,
    /// It is not as wide as the others, or the name of the file calls for it.
    is_set_off: bool,
    /// The rows of the sample that it takes.
    pub(super) rows: usize,
    /// The row, if it could be an edge.
    edge: Option<Vec<u8>>,
}

fn numbers(row: &Row<'_>) -> Option<Vec<u64>> {
    (0..row.width().min(4)).map(|column| plain_number(row.get(column))).collect()
}

impl Counts {
    /// The counts that the first rows of the file at `path` would be, unless the others rule that out.
    pub(super) fn of(sample: Sample<'_, '_>, path: &Path) -> Option<Self> {
        let (top, next) = (sample.0.first()?, sample.0.get(1)?);
        let rows = 1 + usize::from(top.width() == 1 && next.width() == 1);
        let (mut stated, body) = (numbers(top)?, sample.below(rows - 1));
        stated.extend(if rows == 2 { numbers(next)? } else { Vec::new() });
        let is_set_off =
            top.width() != body.usual_width() || Format::of_path(path) == Some(Format::Mtx);
        let edge = (top.width() > 1).then(|| top.text.to_vec());
        let holds = |vertices: [u64; 2], edges: u64| {
            let is_within =
                |end: usize| body.column(end).all(|id| plain_number(id) <= Some(vertices[end]));
            edges.saturating_mul(2) >= body.0.len() as u64 && (0..2).all(is_within)
        };
        let (vertices, edges, is_size) = match stated[..] {
            _ if body.usual_width() < 2 => return None,
            [count] => ([count; 2], None, false),
            [vertices, edges] if edge.is_none() || holds([vertices; 2], edges) => {
                ([vertices; 2], Some(edges), false)
            }
            [height, width, entries] if holds([height, width], entries) => {
                ([height, width], Some(entries), true)
            }
            [vertices, edges, _] if edges > vertices && holds([vertices; 2], edges) => {
                ([vertices; 2], Some(edges), false)
            }
            _ => return None,
        };
        Some(Self { vertices, edges, is_size, is_set_off, rows, edge })
    }

    /// Takes the row as counts or as an edge, now that so many `rows` have followed it.
    pub(super) fn settle(
        self,
        state: &mut ReadState<'_>,
        layout: &Layout,
        path: &Path,
        rows: u64,
    ) -> Result<()> {
        let (most, range) =
            (self.vertices[0].max(self.vertices[1]), EdgeLog::id_range(&mut state.logs)?);
        let first = range.map_or(1, |[least, _]| least.min(1));
        let fits = range.is_none_or(|[_, greatest]| {
            greatest - first < most && (self.is_set_off || most / SPARSEST <= greatest)
        });
        let is_rectangle = self.vertices[0] != self.vertices[1];
        // As an edge, it would be a loop, or lead past all other ids.
        let is_evident =
            self.is_set_off || if self.is_size { !is_rectangle } else { self.edges > Some(most) };
        let is_met = match self.edges {
            None => true,
            // Each edge may stand both ways.
            Some(edges) => {
                rows == edges || (rows == edges.saturating_mul(2) && !self.is_size && is_evident)
            }
        };
        let is_few = !self.is_set_off && rows < FEWEST_ROWS;
        let is_enough = self.is_set_off
            || if is_rectangle { rows >= SOME_ROWS } else { self.is_size || !is_few };
        let counts_edges = self.edges.is_none() && rows == most;
        let either =
            "use `header = true` if it holds counts, and `header = false` if it is an edge";
        match &self.edge {
            _ if counts_edges || (fits && is_met && is_enough) => {
                state.note("the first row holds counts")
            }
            None => {
                let problem = format!(
                    "it starts with counts that do not go with its {rows} rows, and may be cut short"
                );
                let cause =
                    Cause::with_numbers(problem, "`skip_lines = {}` ignores them", &[&[self.rows]]);
                return Err(Error::invalid(path, None, cause));
            }
            Some(edge) => {
                if fits && is_evident && (self.is_set_off || rows >= SOME_ROWS) {
                    let problem = format!(
                        "the first row, {}, is taken for an edge, since {rows} rows follow",
                        shown(edge)
                    );
                    state.warn(Cause::with_remedy(problem, either));
                }
                return rows::read_one(state, layout, path, edge);
            }
        }
        if let Some(edge) = self.edge.filter(|_| !is_evident || is_few) {
            let problem =
                format!("the first row, {}, is taken for the counts of the others", shown(&edge));
            state.warn(Cause::with_remedy(problem, either));
        }
        if range.is_none() || counts_edges || state.parts > 1 {
            return Ok(());
        }
        if self.is_size {
            state.meaning = Meaning::Entries;
            state.allow_bipartite(is_rectangle);
        }
        state.declare(path, first, self.vertices)
    }
}
