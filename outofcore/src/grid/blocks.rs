//! The pages of the `grid` engine. Rows cut the sources and columns the targets, at the same
//! places, and a page has edges of one block, in order of source.
//!
//! An edge is one number: its source, less the page's first, above its target's place in the
//! column. Its weight follows. After the body stand the count of the edges, and their width.

use std::ops::Range;
use std::sync::Arc;

use tiergraph_alloc::Memory;
use tiergraph_graph::{Result, Stats};

use super::columns::{column_shift, columns};
use super::decode::{decode, is_in_order, likely_place};
use super::encode::BlockEncoder;
use crate::device::{PAGE, Page};
use crate::edges::Batch;
use crate::layout::{Encoder, Encoding, Entry, Stage};
use crate::vertices::Active;

#[derive(Debug)]
struct Blocks {
    vertices: usize,
    shift: u32,
}

/// The encoding as blocks, for a graph of `stats`.
pub(super) fn grid_blocks(stats: &Stats) -> Arc<dyn Encoding> {
    Arc::new(Blocks { vertices: stats.vertices, shift: column_shift(stats.vertices) })
}

impl Encoding for Blocks {
    fn name(&self) -> &'static str {
        "grid"
    }

    fn column_shift(&self) -> Option<u32> {
        Some(self.shift)
    }

    /// Each block may end with a page that is not full.
    fn most_bytes(&self, edges: usize, weight_bytes: usize) -> usize {
        let width = self.shift.div_ceil(4) as usize;
        edges * (width + weight_bytes) + columns(self.vertices).pow(2).min(edges) * PAGE
    }

    fn encoder_bytes(&self) -> usize {
        BlockEncoder::least_bytes(self.vertices)
    }

    fn encoder(&self, memory: &Memory, weight_bytes: usize) -> Result<Box<dyn Encoder>> {
        Ok(Box::new(BlockEncoder::new(memory, self.vertices, weight_bytes)?))
    }

    fn may_span(&self, first: u64, last: u64) -> bool {
        first >> self.shift == last >> self.shift
    }

    fn locate(
        &self,
        page: &Page,
        entry: &Entry,
        source: usize,
        weight_bytes: usize,
        stage: Stage,
    ) -> usize {
        match stage {
            Stage::Place => PAGE - 1,
            Stage::Edges => likely_place(page, entry, source, weight_bytes),
        }
    }

    fn admits(&self, page: &Page, entry: &Entry, weight_bytes: usize) -> bool {
        is_in_order(page, entry, self.shift, weight_bytes)
    }

    fn decode(
        &self,
        page: &Page,
        entry: &Entry,
        _: &Range<usize>,
        weight_bytes: usize,
        active: Active<'_>,
        batch: &mut Batch,
    ) -> bool {
        decode(page, entry, self.shift, weight_bytes, active, batch);
        true
    }
}
