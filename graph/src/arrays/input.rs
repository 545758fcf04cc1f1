//! Building from edges that lie in the caller's memory: one parallel pass checks them, and the
//! builder then reads them where they are, a batch at a time.

use std::ops::Range;
use std::path::Path;

use tiergraph_alloc::Placing;
use tiergraph_runtime::{Max, Min, Runtime};

use crate::build::{BATCH, Edge, Edges, Keys, MOST_VERTICES, Number, check_vertex_count};
use crate::weights::is_weight;
use crate::{Error, Graph, Ids, Origin, Result};

/// Edges that can be read at any position.
pub(super) trait Input: Sync {
    /// What messages and the graph's origin call it.
    fn name(&self) -> &'static str;

    fn len(&self) -> usize;

    fn summarize(&self, positions: Range<usize>) -> Summary;

    /// What is wrong with the edge at `position`, in a graph of at most `vertices`.
    fn fault(&self, position: usize, vertices: u64) -> String;

    /// Appends the edges at `positions`, which are valid.
    fn append(&self, positions: Range<usize>, keys: Keys, batch: &mut Vec<Edge>);
}

/// What must be known of some edges before they are built.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    greatest_vertex: u64,
    /// Absent while every weight is 1.
    keys: Keys,
    has_valid_weights: bool,
}

impl Summary {
    pub(super) const EMPTY: Self =
        Self { greatest_vertex: 0, keys: Keys::Absent, has_valid_weights: true };

    #[inline]
    pub(super) fn add_vertex(&mut self, vertex: u64) {
        self.greatest_vertex = self.greatest_vertex.max(vertex);
    }

    #[inline]
    pub(super) fn add_weight(&mut self, weight: Number) {
        match weight {
            Number::Integer(1) => {}
            Number::Integer(it) => self.keys = self.keys.max(Keys::Integers { at_most: it.max(1) }),
            Number::Real(it) => {
                self.keys = Keys::Reals;
                self.has_valid_weights &= is_weight(it);
            }
        }
    }
}

pub(super) fn invalid(input: &dyn Input, cause: String) -> Error {
    Error::invalid(Path::new(input.name()), None, cause)
}

/// Unless the `vertices` are given, the greatest that occurs is the last.
pub(super) fn build(
    rt: &Runtime,
    input: &dyn Input,
    vertices: Option<usize>,
    undirected: bool,
) -> Result<Graph> {
    let check = |count: u64| check_vertex_count(count).map_err(|cause| invalid(input, cause));
    let bound = vertices.map_or(Ok(MOST_VERTICES as usize), |it| check(it as u64))? as u64;
    let (count, is_valid) =
        (input.len(), |it: Summary| it.greatest_vertex < bound && it.has_valid_weights);
    let (first_invalid, (greatest, keys)) =
        rt.reduce("check edges", 0..count, (Min, (Max, Max)), |mut block| {
            let summary = input.summarize(block.clone());
            let find = || block.find(|&at| !is_valid(input.summarize(at..at + 1)));
            let first_invalid = (!is_valid(summary)).then(find).flatten();
            (first_invalid, (Some(summary.greatest_vertex), Some(summary.keys)))
        })?;
    if let Some(position) = first_invalid {
        return Err(invalid(input, input.fault(position, bound)));
    }
    let vertices = vertices.map_or_else(|| check(greatest.map_or(0, |it| it + 1)), Ok)?;
    // One wrong id can ask for more offsets than fit. Fail now, and not after the edges are binned.
    drop(rt.memory().for_edges(vertices).unspecified::<u64>(vertices + 1)?);

    let keys = keys.unwrap_or(Keys::Absent);
    let batch = Box::new(move |number: usize, batch: &mut Vec<Edge>| {
        input.append(number * BATCH..count.min((number + 1) * BATCH), keys, batch);
        Ok(())
    });
    let edges =
        Edges { undirected, ..Edges::new(vertices, count, keys, count.div_ceil(BATCH), batch) };
    let (ids, origin) = (Ids::counting(0, vertices), Origin::new(input.name().to_owned()));
    Graph::resident(rt, edges.build(rt)?, !undirected, ids, origin)
}
