//! Galois's `.gr`, and GAP's `.sg` and `.wsg`.
//!
//! Neither has a magic number, so a file is one of them if its header predicts its length.

use std::os::unix::fs::FileExt;

use tiergraph_alloc::HUGE_PAGE;
use tiergraph_runtime::{Min, Runtime};

use super::input::Input;
use crate::build::{self, Edge, Keys, Number};
use crate::{Error, Graph, Ids, LoadOptions, Offsets, Result, VertexId};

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

    #[inline]
    fn get(self, bytes: &[u8], index: usize) -> u64 {
        let at = &bytes[self.start + index * self.stride..];
        match self.width {
            4 => bytemuck::pod_read_unaligned::<u32>(&at[..4]).into(),
            _ => bytemuck::pod_read_unaligned(&at[..8]),
        }
    }
}

/// One reading of a header.
struct Shape {
    format: &'static str,
    length: u64,
    directed: bool,
    vertices: usize,
    arcs: usize,
    /// Where the edges of each vertex end.
    ends: Column,
    targets: Column,
    weights: Option<Column>,
    signed_weights: bool,
}

/// The count at `offset` of `head`, if a real file could have it.
fn count(head: &[u8], offset: usize) -> Option<usize> {
    Some(u64::from_le_bytes(*head.get(offset..)?.first_chunk()?) as usize)
        .filter(|&it| it < 1 << 48)
}

/// Version, bytes for each weight, vertices, arcs; end offsets; targets; padding; weights.
fn galois(head: &[u8], padded: bool) -> Option<Shape> {
    let (version @ (1 | 2), weight @ (0 | 4 | 8)) = (count(head, 0)?, count(head, 8)?) else {
        return None;
    };
    let (vertices, arcs) = (count(head, 16)?, count(head, 24)?);
    let targets = Column::dense(32 + 8 * vertices, 4 * version);
    let weights = targets.start + targets.width * (arcs + if padded { arcs % 2 } else { 0 });
    Some(Shape {
        format: "Galois .gr",
        length: (weights + weight * arcs) as u64,
        directed: true,
        vertices,
        arcs,
        ends: Column::dense(32, 8),
        targets,
        weights: (weight > 0).then(|| Column::dense(weights, weight)),
        signed_weights: false,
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
        format: if weighted { "GAP .wsg" } else { "GAP .sg" },
        length: 17 + (1 + u64::from(directed)) * (8 * (vertices + 1) + stride * arcs) as u64,
        directed: directed == 1,
        vertices,
        arcs,
        ends: Column::dense(25, 8),
        targets,
        weights: weighted.then_some(Column { start: targets.start + 4, ..targets }),
        signed_weights: true,
    })
}

pub(super) fn read(rt: &Runtime, input: Input, options: &LoadOptions) -> Result<Graph> {
    let (path, head) = (input.path.clone(), input.head.clone());
    let invalid = |cause: String| Error::invalid(&path, None, cause);
    let readings = [galois(&head, true), galois(&head, false), gap(&head, false), gap(&head, true)];
    let Some((format, expected)) =
        readings.iter().flatten().map(|it| (it.format, it.length)).next()
    else {
        return Err(invalid(
            "this is neither text nor a binary graph format that tiergraph reads".to_owned(),
        ));
    };
    let file = input.into_file()?;
    let length = file.metadata().map_err(Error::io(&path))?.len();
    let shape = readings.into_iter().flatten().find(|shape| shape.length == length).ok_or_else(|| {
        invalid(format!("cut short or damaged: as {format} it would have {expected} bytes, and it has {length}"))
    })?;
    let vertices = build::check_vertex_count(shape.vertices as u64).map_err(invalid)?;

    let memory = rt.memory().for_edges(vertices);
    let mut bytes = memory.unspecified::<u8>(length as usize)?;
    let pages = bytes.chunks_mut(HUGE_PAGE).zip((0..).step_by(HUGE_PAGE));
    rt.try_map("read", pages, |(page, at)| file.read_exact_at(page, at).map_err(Error::io(&path)))?;
    let starts = rt.array_in(&memory, vertices + 1, |v| {
        v.checked_sub(1).map_or(0, |v| shape.ends.get(&bytes, v))
    })?;
    if !starts.is_sorted() || starts[vertices] != shape.arcs as u64 {
        return Err(invalid(format!(
            "the offsets do not rise to the {} edges of the header",
            shape.arcs
        )));
    }
    let target = |position: usize| shape.targets.get(&bytes, position);
    let stray = rt.reduce("check targets", 0..shape.arcs, Min, |mut block| {
        block.find(|&at| target(at) >= vertices as u64)
    })?;
    if let Some(at) = stray {
        return Err(invalid(format!(
            "edge {at} leads to vertex {}, of only {vertices}",
            target(at)
        )));
    }

    let weights = shape.weights.filter(|_| !options.no_weights);
    let weight = |position: usize| match weights.map_or(1, |column| column.get(&bytes, position)) {
        raw if shape.signed_weights => Number::new((raw as i32).into()),
        raw => Number::Integer(raw),
    };
    let weighted = 0..weights.map_or(0, |_| shape.arcs);
    let keys = rt.reduce("weight type", weighted, tiergraph_runtime::Max, |block| {
        block.map(|at| weight(at).keys()).max()
    })?;
    let (keys, offsets) = (keys.unwrap_or(Keys::Absent), Offsets::new(starts));
    let edge =
        |source, at| Edge { source, target: target(at) as VertexId, key: keys.encode(weight(at)) };
    let mut edges = build::from_rows(&offsets, keys, edge);
    edges.mirrored = shape.directed && options.undirected;
    let built = edges.build(rt)?;
    if !shape.directed {
        let (forward, backward) = build::fingerprints(rt, &built.edges, built.weights.as_ref())?;
        if forward != backward {
            return Err(invalid(
                "it is marked as undirected, but some edge has no reverse".to_owned(),
            ));
        }
    }
    let directed = shape.directed && !options.undirected;
    Graph::resident(rt, built, directed, Ids::counting(0, vertices), shape.format.to_owned())
}
