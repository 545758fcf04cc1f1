//! Edges as an array of targets, one of sources or of offsets, and perhaps one of weights.

use std::ops::Range;

use tiergraph_runtime::{Min, Runtime};

use super::input::{Input, Summary, invalid};
use super::slice::{Indices, Weights};
use crate::build::{Edge, Keys};
use crate::{Result, VertexId};

pub(super) struct Columns<'a> {
    pub(super) sources: Sources<'a>,
    pub(super) targets: Indices<'a>,
    pub(super) weights: Option<Weights<'a>>,
}

#[derive(Clone, Copy)]
pub(super) enum Sources<'a> {
    /// One for each edge.
    Listed(Indices<'a>),
    /// Where the edges of each vertex start, and then their number.
    Offsets(Indices<'a>),
}

impl Columns<'_> {
    /// Fails unless each target has one source, and one weight if there are any.
    pub(super) fn check_shape(&self, rt: &Runtime) -> Result<()> {
        let check_length = |what: &str, length: usize| match self.len() {
            targets if targets == length => Ok(()),
            targets => {
                Err(invalid(self, format!("there are {length} {what}, and {targets} targets")))
            }
        };
        match self.sources {
            Sources::Listed(sources) => check_length("sources", sources.len())?,
            Sources::Offsets(offsets) => self.check_offsets(rt, offsets)?,
        }
        self.weights.map_or(Ok(()), |weights| check_length("weights", weights.len()))
    }

    fn check_offsets(&self, rt: &Runtime, offsets: Indices<'_>) -> Result<()> {
        let Some(last) = offsets.len().checked_sub(1) else {
            return Err(invalid(self, "there are no offsets; the first must be 0".to_owned()));
        };
        let first_fall = rt.reduce("check offsets", 0..last, Min, |block| {
            block.map(|at| at + 1).find(|&at| offsets.get(at) < offsets.get(at - 1))
        })?;
        let (position, fault) = match first_fall {
            _ if offsets.get(0) != 0 => (0, "and the first must be 0".to_owned()),
            Some(at) => (at, format!("which is less than the {} before it", offsets.get(at - 1))),
            None if offsets.get(last) == self.len() as i128 => return Ok(()),
            None => (last, format!("and the last must be the number of targets, {}", self.len())),
        };
        Err(invalid(self, format!("offsets[{position}] is {}, {fault}", offsets.get(position))))
    }

    /// The arrays that hold a vertex for each edge, with their names.
    fn ends(&self) -> impl Iterator<Item = (&'static str, Indices<'_>)> {
        let sources = match self.sources {
            Sources::Listed(sources) => Some(("sources", sources)),
            Sources::Offsets(_) => None,
        };
        sources.into_iter().chain([("targets", self.targets)])
    }
}

impl Input for Columns<'_> {
    fn name(&self) -> &'static str {
        match self.sources {
            Sources::Listed(_) => "arrays",
            Sources::Offsets(_) => "CSR arrays",
        }
    }

    fn len(&self) -> usize {
        self.targets.len()
    }

    fn summarize(&self, positions: Range<usize>) -> Summary {
        let mut summary = Summary::EMPTY;
        for (_, vertices) in self.ends() {
            vertices.for_each(positions.clone(), |(_, vertex)| summary.add_vertex(vertex));
        }
        if let Some(weights) = self.weights {
            weights.for_each(positions, |(_, weight)| summary.add_weight(weight));
        }
        summary
    }

    fn fault(&self, position: usize, vertices: u64) -> String {
        let mut ends = self.ends().map(|(name, all)| (name, all.get(position)));
        if let Some((name, vertex)) = ends.find(|end| !(0..vertices.into()).contains(&end.1)) {
            let last = vertices - 1;
            return format!(
                "{name}[{position}] is {vertex}, and a vertex must be from 0 to {last}"
            );
        }
        let mut weight = f64::NAN;
        if let Some(weights) = self.weights {
            weights.for_each(position..position + 1, |(_, it)| weight = it.to_f64());
        }
        format!("weights[{position}] is {weight}, and a weight must be finite or +inf")
    }

    fn append(&self, positions: Range<usize>, keys: Keys, batch: &mut Vec<Edge>) {
        let start = batch.len();
        batch.resize(start + positions.len(), Edge { source: 0, target: 0, key: 0 });
        let edges = &mut batch[start..];
        match self.sources {
            Sources::Listed(sources) => {
                sources.for_each(positions.clone(), |(at, it)| edges[at].source = it as VertexId)
            }
            Sources::Offsets(offsets) => set_sources(offsets, positions.start, edges),
        }
        self.targets.for_each(positions.clone(), |(at, it)| edges[at].target = it as VertexId);
        if let Some(weights) = self.weights {
            weights.for_each(positions, |(at, it)| edges[at].key = keys.encode(it));
        }
    }
}

/// Gives `edges`, of which the first is at `position`, the sources that valid `offsets` say.
fn set_sources(offsets: Indices<'_>, mut position: usize, mut edges: &mut [Edge]) {
    let start = |vertex: usize| offsets.get(vertex) as usize;
    let (mut vertex, mut above) = (0, offsets.len() - 1);
    while above - vertex > 1 {
        let middle = vertex.midpoint(above);
        *(if start(middle) <= position { &mut vertex } else { &mut above }) = middle;
    }
    while !edges.is_empty() {
        let (own, rest) = edges.split_at_mut(edges.len().min(start(vertex + 1) - position));
        own.iter_mut().for_each(|edge| edge.source = vertex as VertexId);
        (position, vertex, edges) = (position + own.len(), vertex + 1, rest);
    }
}
