//! The binary formats of Galois, GAP and GBBS.
//!
//! None has a magic number, so a file is one of them if its header predicts its length.

use std::fs::File;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;

use bytemuck::{Pod, pod_read_unaligned};

use super::csr::{self, Rows};
use super::edge_data::EdgeData;
use super::input::Input;
use super::pairs;
use super::state::ReadState;
use crate::cause::Cause;
use crate::error::Fault;
use crate::{Error, ErrorExt, Format, NumberType, Result};

/// Little-endian integers that lie at equal distances in the file.
#[derive(Clone, Copy)]
struct Column {
    start: usize,
    stride: usize,
    width: usize,
}

impl Column {
    fn dense(start: usize, width: usize) -> Self {
        Self { start, stride: width, width }
    }

    fn values<T: Pod + Into<u64>>(self, bytes: &[u8]) -> Vec<u64> {
        let value = |at: &[u8]| pod_read_unaligned::<T>(&at[..size_of::<T>()]).into();
        bytes.chunks_exact(self.stride).map(value).collect()
    }

    fn of<'a>(self, file: &'a File, path: &'a Path) -> csr::Column<'a, u64> {
        Box::new(move |range: Range<usize>| {
            let mut bytes = vec![0; range.len() * self.stride];
            let stored = bytes.len() - (self.stride - self.width);
            let start = (self.start + range.start * self.stride) as u64;
            file.read_exact_at(&mut bytes[..stored], start).map_err(Error::io(path))?;
            Ok(match self.width {
                1 => self.values::<u8>(&bytes),
                2 => self.values::<u16>(&bytes),
                4 => self.values::<u32>(&bytes),
                _ => self.values::<u64>(&bytes),
            })
        })
    }
}

/// One reading of a header.
struct Shape {
    format: Format,
    name: &'static str,
    length: u64,
    directed: bool,
    vertices: usize,
    arcs: usize,
    /// Where the edges of each vertex end.
    ends: Column,
    targets: Column,
    weights: Option<Column>,
    usual_type: NumberType,
}

/// The count at `offset` of `head`, if a real file could have it.
fn count(head: &[u8], offset: usize) -> Option<usize> {
    Some(u64::from_le_bytes(*head.get(offset..)?.first_chunk()?) as usize)
        .filter(|&it| it < 1 << 48)
}

/// Version, bytes for each weight, vertices, arcs; end offsets; targets; padding; weights.
fn galois(head: &[u8], padded: bool) -> Option<Shape> {
    let (version @ (1 | 2), weight @ (0 | 1 | 2 | 4 | 8)) = (count(head, 0)?, count(head, 8)?)
    else {
        return None;
    };
    let (vertices, arcs) = (count(head, 16)?, count(head, 24)?);
    let targets = Column::dense(32 + 8 * vertices, 4 * version);
    let weights = targets.start + targets.width * (arcs + if padded { arcs % 2 } else { 0 });
    Some(Shape {
        format: Format::Gr,
        name: "Galois .gr",
        length: (weights + weight * arcs) as u64,
        directed: true,
        vertices,
        arcs,
        ends: Column::dense(32, 8),
        targets,
        weights: (weight > 0).then(|| Column::dense(weights, weight)),
        usual_type: match weight {
            1 => NumberType::U8,
            2 => NumberType::U16,
            4 => NumberType::U32,
            _ => NumberType::U64,
        },
    })
    // Version 1 always pads before weights.
    .filter(|_| padded || version == 2 || weight == 0)
}

/// Directed, arcs, vertices; start offsets; targets, each with its weight; then the transpose.
fn gap(head: &[u8], weighted: bool) -> Option<Shape> {
    let (&directed @ (0 | 1), 0) = (head.first()?, count(head, 17)?) else { return None };
    let (arcs, vertices, stride) = (count(head, 1)?, count(head, 9)?, if weighted { 8 } else { 4 });
    let targets = Column { start: 25 + 8 * vertices, stride, width: 4 };
    Some(Shape {
        format: if weighted { Format::Wsg } else { Format::Sg },
        name: if weighted { "GAP .wsg" } else { "GAP .sg" },
        length: 17 + (1 + u64::from(directed)) * (8 * (vertices + 1) + stride * arcs) as u64,
        directed: directed == 1,
        vertices,
        arcs,
        ends: Column::dense(25, 8),
        targets,
        weights: weighted.then_some(Column { start: targets.start + 4, ..targets }),
        usual_type: NumberType::I32,
    })
}

/// Vertices, arcs, bytes so far; start offsets; targets, each after its weight; then the transpose.
fn gbbs(head: &[u8], weighted: bool, directed: bool) -> Option<Shape> {
    let (vertices, arcs, stride) = (count(head, 0)?, count(head, 8)?, if weighted { 8 } else { 4 });
    let entries = Column { start: 8 * (vertices + 4), stride, width: 4 };
    let side = count(head, 16).filter(|&bytes| bytes == entries.start + stride * arcs)?;
    (count(head, 24)? == 0).then_some(Shape {
        format: if weighted { Format::Wgbbs } else { Format::Gbbs },
        name: "GBBS binary",
        length: (side << usize::from(directed)) as u64,
        directed,
        vertices,
        arcs,
        ends: Column::dense(32, 8),
        targets: Column { start: entries.start + stride - 4, ..entries },
        weights: weighted.then_some(entries),
        usual_type: NumberType::I32,
    })
}

pub(super) fn read(state: &mut ReadState<'_>, input: Input) -> Result<()> {
    let (path, head) = (&input.path.clone(), &input.head[..]);
    // A file that is cut within its header is still no list of pairs.
    let head = &[head, &[0; 32][..]].concat();
    // Raw pairs can start as any header does.
    let chosen = state.options.format.or(pairs::named(path));
    let both = |reading: &dyn Fn(bool) -> Option<Shape>| [reading(false), reading(true)];
    let readings: Vec<Shape> = [
        both(&|directed| gbbs(head, false, directed)),
        both(&|directed| gbbs(head, true, directed)),
        both(&|bare| galois(head, !bare)),
        both(&|weighted| gap(head, weighted)),
    ]
    .into_iter()
    .flatten()
    .flatten()
    .filter(|shape| chosen.is_none_or(|format| format == shape.format))
    .collect();
    let (name, expected) = match (readings.first(), chosen) {
        (Some(shape), _) => (shape.name, shape.length),
        (None, None | Some(Format::Pairs | Format::Wpairs)) => return pairs::read(state, input),
        (None, Some(format)) => {
            let cause = format!("this is no header of the format {format}");
            return Err(Error::invalid(path, None, cause));
        }
    };
    state.require_alone(path)?;
    let file = &input.into_file(state.workspace)?;
    let length = file.metadata().map_err(Error::io(path))?.len();
    let shape = readings.into_iter().find(|shape| shape.length == length).ok_or_else(|| {
        let problem = format!(
            "cut short or damaged: as {name} it would have {expected} bytes, and it has {length}"
        );
        let cause = Cause::with_remedy(problem, "if it is in another format, use `format`");
        Error::invalid(path, None, cause)
    })?;
    let asked = state.options.weight_type.filter(|_| shape.weights.is_some());
    let data =
        &EdgeData::new(shape.usual_type, asked).map_err(|it| Error::invalid(path, None, it))?;
    let weights = shape.weights.map(|column| column.of(file, path));
    let rows = Rows {
        vertices: shape.vertices as u64,
        arcs: shape.arcs,
        ends: shape.ends.of(file, path),
        targets: shape.targets.of(file, path),
        weights: weights
            .map(|bits| Box::new(move |range| Ok(data.decode(bits(range)?.iter().copied()))) as _),
        undirected: !shape.directed,
    };
    rows.read(state, path, shape.name)?;
    data.fault().map_or(Ok(()), |cause| {
        state.reject_weights(Fault { path: path.clone(), line: None, cause })
    })
}
