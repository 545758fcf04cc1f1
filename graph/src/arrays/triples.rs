//! Edges as `(source, target, weight)`.

use std::ops::Range;

use super::input::{Input, Summary};
use crate::VertexId;
use crate::build::{Edge, Keys, Number};

pub(super) struct Triples<'a>(pub(super) &'a [(VertexId, VertexId, f64)]);

impl Input for Triples<'_> {
    fn name(&self) -> &'static str {
        "edges"
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn summarize(&self, positions: Range<usize>) -> Summary {
        let mut summary = Summary::EMPTY;
        for &(source, target, weight) in &self.0[positions] {
            summary.add_vertex(source.max(target).into());
            summary.add_weight(Number::new(weight));
        }
        summary
    }

    fn fault(&self, position: usize, vertices: u64) -> String {
        let (source, target, weight) = self.0[position];
        format!("{source} -> {target} of weight {weight} cannot be among {vertices} vertices")
    }

    fn append(&self, positions: Range<usize>, keys: Keys, batch: &mut Vec<Edge>) {
        batch.extend(self.0[positions].iter().map(|&(source, target, weight)| Edge {
            source,
            target,
            key: keys.encode(Number::new(weight)),
        }));
    }
}
