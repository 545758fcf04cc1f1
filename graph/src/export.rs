//! Writing a graph for other systems.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use bytemuck::cast_slice;
use tiergraph_runtime::{Max, Runtime};

use crate::{
    Csr, Error, Graph, Id, Ids, Replacement, Result, VertexId, Weights, build, with_weights,
};

type Out<'a> = BufWriter<&'a File>;

/// A format that [`Graph::export`] writes. Each is named after its extension.
///
/// The binary ones have no room for ids: they number the vertices from 0, in order.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantNames,
)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// An edge list as SNAP's, with weights if the graph has any. A comment marks an undirected
    /// graph, whose edges stand once. As in any edge list, isolated vertices are lost.
    Txt,
    /// An edge list with no comment, in which an undirected edge stands both ways.
    El,
    /// The same, with weights.
    Wel,
    /// GAP's binary format.
    Sg,
    /// The same, with weights.
    Wsg,
    /// Galois's binary format, with weights if the graph has any.
    Gr,
    /// GBBS's binary format.
    Gbbs,
    /// The same, with weights.
    Wgbbs,
}

impl Format {
    /// Whether the format names vertices by the user's ids.
    pub fn keeps_ids(self) -> bool {
        matches!(self, Self::Txt | Self::El | Self::Wel)
    }
}

/// The edges of one direction, with their weights if those are to be written.
#[derive(Clone, Copy)]
struct Side<'a> {
    edges: &'a Csr,
    weighted: bool,
    weights: Option<&'a Weights>,
}

impl Graph {
    /// Writes the graph in `format`, and returns its size. The file appears whole or not at all.
    /// A weight or a count that the format cannot hold exactly is an error.
    pub fn export(&self, rt: &Runtime, path: impl AsRef<Path>, format: Format) -> Result<u64> {
        use Format::{El, Gbbs, Gr, Sg, Txt, Wel, Wgbbs, Wsg};
        let (path, stats) = (path.as_ref(), self.stats());
        let replacement = Replacement::begin(path)?;
        let weighted = matches!(format, Wel | Wsg | Wgbbs)
            || (matches!(format, Gr | Txt) && stats.weights.is_some());
        let weights = if weighted { self.weights(rt)? } else { None };
        let forward = Side { edges: self.outgoing(rt)?, weighted, weights };
        let unfit =
            |what: String| Err(Error::invalid(path, None, format!(".{format} cannot hold {what}")));
        let most = if matches!(format, Sg | Wsg) { i32::MAX as u32 } else { u32::MAX };
        if !format.keeps_ids() && stats.vertices > most as usize {
            return unfit(format!("{} vertices", stats.vertices));
        }
        let least = if format == Gr { 0 } else { i32::MIN };
        if !format.keeps_ids()
            && let Some(weight) = forward.unfit_weight(rt, least)?
        {
            return unfit(format!("the weight {weight}; use --no-weights"));
        }
        let has_transpose = stats.directed && matches!(format, Sg | Wsg | Gbbs | Wgbbs);
        let reversed =
            has_transpose.then(|| build::transpose(rt, forward.edges, weights)).transpose()?;
        let backward = reversed.as_ref().map(|it| Side {
            edges: &it.edges,
            weighted,
            weights: it.weights.as_ref(),
        });
        let (mut sides, ids) = ([forward].into_iter().chain(backward), self.ids(rt)?);

        let _writing = rt.monitor().stage("writing", 0);
        let mut out = BufWriter::with_capacity(1 << 20, replacement.file());
        let [vertices, arcs] = [stats.vertices as u64, stats.arcs as u64];
        let written = match format {
            Txt | El | Wel => forward.write_lines(&mut out, ids, stats.directed || format != Txt),
            Sg | Wsg => out
                .write_all(&[stats.directed.into()])
                .and_then(|()| out.write_all(cast_slice(&[arcs, vertices])))
                .and_then(|()| {
                    sides.try_for_each(|side| {
                        side.write_rows(&mut out, |target, weight| [target, weight])
                    })
                }),
            Gbbs | Wgbbs => sides.try_for_each(|side| {
                let bytes = 8 * (vertices + 4) + arcs * if weighted { 8 } else { 4 };
                out.write_all(cast_slice(&[vertices, arcs, bytes]))?;
                // GBBS maps these as `std::tuple`, which libstdc++ lays out in reverse.
                side.write_rows(&mut out, |target, weight| [weight, target])
            }),
            Gr => forward.write_galois(&mut out),
        };
        let length =
            written.and_then(|()| out.flush()).and_then(|()| replacement.file().metadata());
        drop(out);
        let length = length.map_err(Error::io(path))?.len();
        self.check_unchanged()?;
        replacement.commit().map(|()| length)
    }
}

/// A vertex of a graph that the binary formats can hold.
fn narrow(vertex: VertexId) -> u32 {
    vertex as usize as u32
}

impl Side<'_> {
    fn weight(&self, position: usize) -> f64 {
        self.weights.map_or(1.0, |all| all.get(position))
    }

    /// Some weight that is not a whole number of 32 bits from `least` up.
    fn unfit_weight(&self, rt: &Runtime, least: i32) -> Result<Option<f64>> {
        let range = f64::from(least)..=f64::from(least) + f64::from(u32::MAX);
        let positions = 0..self.weights.map_or(0, |_| self.edges.targets().len());
        Ok(rt.reduce("check weights", positions, Max, |block| {
            block
                .map(|at| self.weight(at))
                .find(|&it| it as i64 as f64 != it || !range.contains(&it))
        })?)
    }

    fn weight_bits(&self, position: usize) -> u32 {
        self.weight(position) as i64 as u32
    }

    /// The offsets, and then the targets, each as `pair` joins it with its weight.
    fn write_rows(&self, out: &mut Out<'_>, pair: impl Fn(u32, u32) -> [u32; 2]) -> io::Result<()> {
        out.write_all(cast_slice(self.edges.offsets().as_slice()))?;
        if !self.weighted {
            return self.write_targets(out);
        }
        let mut pairs = self
            .edges
            .targets()
            .iter()
            .enumerate()
            .map(|(at, &target)| pair(narrow(target), self.weight_bits(at)));
        pairs.try_for_each(|pair| out.write_all(cast_slice(&pair)))
    }

    /// The targets in 32 bits each, whatever this build holds them in.
    fn write_targets(&self, out: &mut Out<'_>) -> io::Result<()> {
        self.edges.targets().chunks(1 << 16).try_for_each(|part| {
            out.write_all(cast_slice(&part.iter().map(|&it| narrow(it)).collect::<Vec<u32>>()))
        })
    }

    fn write_galois(&self, out: &mut Out<'_>) -> io::Result<()> {
        let (vertices, arcs) = (self.edges.vertex_count(), self.edges.targets().len());
        out.write_all(cast_slice(&[1, 4 * usize::from(self.weighted), vertices, arcs]))?;
        out.write_all(cast_slice(&self.edges.offsets().as_slice()[1..]))?;
        self.write_targets(out)?;
        out.write_all(&[0; 4][..4 * (arcs % 2)])?;
        (0..if self.weighted { arcs } else { 0 })
            .try_for_each(|at| out.write_all(&self.weight_bits(at).to_le_bytes()))
    }

    /// A line for each edge. Names get a header and quotes, so that none can be taken for a
    /// header, a comment or two fields.
    fn write_lines(&self, out: &mut Out<'_>, ids: &Ids, directed: bool) -> io::Result<()> {
        if !directed {
            writeln!(out, "# Undirected graph")?;
        }
        if matches!(ids.get(0), Id::Name(_)) {
            writeln!(out, "source target{}", if self.weighted { " weight" } else { "" })?;
        }
        let write_id = |out: &mut Out<'_>, vertex: VertexId| match ids.get(vertex) {
            Id::Number(number) => out.write_all(itoa::Buffer::new().format(number).as_bytes()),
            Id::Name(name) => write!(out, "\"{}\"", name.replace('"', "\"\"")),
        };
        for source in self.edges.vertices() {
            let edges = self.edges.neighbors(source).iter().zip(self.edges.offsets().edges(source));
            for (&target, position) in edges.filter(|&(&target, _)| directed || source < target) {
                write_id(out, source)?;
                out.write_all(b" ")?;
                write_id(out, target)?;
                match (self.weighted, self.weights) {
                    (false, _) => out.write_all(b"\n"),
                    (true, None) => out.write_all(b" 1\n"),
                    (true, Some(Weights::F32(all))) => {
                        writeln!(out, " {}", f64::from(all[position]))
                    }
                    (true, Some(all)) => {
                        with_weights!(all, |all| writeln!(out, " {}", all[position]))
                    }
                }?;
            }
        }
        Ok(())
    }
}
