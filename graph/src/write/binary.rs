//! The binary formats of GAP, GBBS, Galois and GridGraph, which number the vertices from 0.

use bytemuck::cast_slice;

use super::export::Export;
use super::sink::Sink;
use crate::{Csr, Result, VertexId, Weights, build};

/// A vertex of a graph that these formats can hold.
fn narrow(vertex: VertexId) -> u32 {
    vertex as usize as u32
}

fn weight(weights: Option<&Weights>, position: usize) -> f64 {
    weights.map_or(1.0, |all| all.get(position))
}

impl Export<'_> {
    pub(super) fn gap(&self, sink: &mut Sink<'_>) -> Result<()> {
        sink.put([u8::from(self.stats.directed)])?;
        sink.put(cast_slice(&[self.stats.arcs, self.stats.vertices]))?;
        self.sides(sink, &[], |target, weight| [target, weight])
    }

    pub(super) fn gbbs(&self, sink: &mut Sink<'_>) -> Result<()> {
        let (vertices, arcs) = (self.stats.vertices, self.stats.arcs);
        let bytes = 8 * (vertices + 4) + arcs * if self.weighted { 8 } else { 4 };
        // GBBS maps these as `std::tuple`, which libstdc++ lays out in reverse.
        self.sides(sink, &[vertices, arcs, bytes], |target, weight| [weight, target])
    }

    /// The edges, and then their transpose if they are directed: each time the `header`, the
    /// offsets, and the targets, which `pair` joins with their weights.
    fn sides(
        &self,
        sink: &mut Sink<'_>,
        header: &[usize],
        pair: fn(u32, u32) -> [u32; 2],
    ) -> Result<()> {
        let rt = sink.rt;
        let mut side = |edges: &Csr, weights: Option<&Weights>| {
            sink.put(cast_slice(header))?;
            sink.put(cast_slice(edges.offsets().as_slice()))?;
            let target = |position: usize| narrow(edges.targets()[position]);
            match self.weighted {
                true => self.words(sink, |at| pair(target(at), weight(weights, at) as i32 as u32)),
                false => self.words(sink, |at| [target(at)]),
            }
        };
        side(self.edges, self.weights)?;
        let reversed = self.stats.directed.then(|| build::transpose(rt, self.edges, self.weights));
        reversed.transpose()?.map_or(Ok(()), |it| side(&it.edges, it.weights.as_ref()))
    }

    /// Writes the words of each position of an edge.
    fn words<const N: usize>(
        &self,
        sink: &mut Sink<'_>,
        words: impl Fn(usize) -> [u32; N] + Sync,
    ) -> Result<()> {
        sink.put_rows(self.stats.arcs, |positions, out| {
            positions.for_each(|at| out.extend_from_slice(cast_slice(&words(at))));
        })
    }

    pub(super) fn galois(&self, sink: &mut Sink<'_>) -> Result<()> {
        let (vertices, arcs) = (self.stats.vertices, self.stats.arcs);
        sink.put(cast_slice(&[1, 4 * usize::from(self.weighted), vertices, arcs]))?;
        sink.put(cast_slice(&self.edges.offsets().as_slice()[1..]))?;
        self.words(sink, |at| [narrow(self.edges.targets()[at])])?;
        sink.put(&[0; 4][..4 * (arcs % 2)])?;
        if self.weighted {
            self.words(sink, |at| [weight(self.weights, at) as u32])
        } else {
            Ok(())
        }
    }

    pub(super) fn pairs(&self, sink: &mut Sink<'_>) -> Result<()> {
        sink.put_rows(self.stats.arcs, |rows, out| {
            for (source, positions) in self.edges.offsets().within(rows) {
                for at in positions {
                    let bits = (weight(self.weights, at) as f32).to_bits();
                    let words = [narrow(source), narrow(self.edges.targets()[at]), bits];
                    out.extend_from_slice(cast_slice(&words[..2 + usize::from(self.weighted)]));
                }
            }
        })
    }
}
