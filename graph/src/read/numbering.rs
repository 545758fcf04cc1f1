//! From the user's ids to vertices, which are numbered in order of id.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::Path;

use tiergraph_alloc::{AtomicArray, LargeArray};
use tiergraph_runtime::Runtime;
use tiergraph_worklists::PerWorker;

use super::interner::{Interner, Names};
use super::log::{EdgeLog, Packed, Segment};
use crate::build::{Edge, Edges, Keys, check_vertex_count, prefix_sums};
use crate::ids::Table;
use crate::{Error, Ids, Result, Simd, VertexId, vectorized};

/// Numeric ids are ranked in a bitmap while it has at most this many bits for each edge, and so
/// is no larger than the edges. Sparser ones are hashed.
const BITS_PER_EDGE: u64 = 32;
/// Batches that the builder takes from one segment, so that each stays in the cache.
const BATCHES_PER_SEGMENT: usize = 16;

/// Numbers the vertices: `declared` ones from 1, or else the ids that occur.
pub(super) fn number(
    rt: &Runtime,
    path: &Path,
    mut logs: PerWorker<EdgeLog>,
    declared: Option<usize>,
    mirrored: bool,
) -> Result<(Ids, Edges<'static>)> {
    rt.on_each("seal", &mut logs, |_, log| log.seal())?;
    let segments = || logs.iter().flat_map(|log| &log.segments);
    let edges: usize = segments().map(|segment| segment.ends.len() / 2).sum();
    let greatest = segments().map(|segment| segment.greatest_end).max().unwrap_or(0);
    let has_names = segments().any(|segment| segment.interned);
    let check =
        |count: u64| check_vertex_count(count).map_err(|cause| Error::invalid(path, None, cause));
    let (vertices, ids) = match declared {
        Some(vertices) => {
            rewrite(rt, &mut logs, vertices, |_, id| id - 1)?;
            (vertices, Ids::counting(1, vertices))
        }
        None if !has_names && greatest / BITS_PER_EDGE <= edges as u64 => {
            by_rank(rt, &mut logs, greatest, check)?
        }
        None => by_sorting(rt, &mut logs, has_names, check)?,
    };
    let segments: Vec<Segment> = logs.into_values().flat_map(|log| log.segments).collect();
    let keys = segments.iter().map(|segment| segment.keys).max().unwrap_or(Keys::Absent);
    let batches = segments.len() * BATCHES_PER_SEGMENT;
    let batch = Box::new(move |number: usize, batch: &mut Vec<Edge>| {
        let (segment, part) =
            (&segments[number / BATCHES_PER_SEGMENT], number % BATCHES_PER_SEGMENT);
        let cut = |part: usize| segment.ends.len() / 2 * part / BATCHES_PER_SEGMENT;
        batch.extend((cut(part)..cut(part + 1)).map(|index| {
            let source = segment.ends.get(2 * index) as VertexId;
            let target = segment.ends.get(2 * index + 1) as VertexId;
            let own = if segment.keys == Keys::Absent { 0 } else { segment.weights.get(index) };
            Edge { source, target, key: keys.encode(segment.keys.decode(own)) }
        }));
    });
    Ok((ids, Edges { vertices, mirrored, keys, batches, batch }))
}

/// Replaces each end with `vertex(worker, end)`, which is below `vertices`.
fn rewrite(
    rt: &Runtime,
    logs: &mut PerWorker<EdgeLog>,
    vertices: usize,
    vertex: impl Fn(usize, u64) -> u64 + Sync,
) -> Result<()> {
    let simd = Simd::detect();
    rt.on_each("number vertices", logs, |worker, log| {
        for Segment { ends, .. } in &mut log.segments {
            match ends {
                Packed::U32(ends) if u32::try_from(vertices).is_ok() => vectorized!(
                    simd,
                    for end in ends.iter_mut() {
                        *end = vertex(worker, (*end).into()) as u32;
                    }
                ),
                _ => {
                    *ends = Packed::new(
                        &log.memory,
                        &ends.iter().map(|end| vertex(worker, end)).collect::<Vec<u64>>(),
                    )?
                }
            }
        }
        Ok(())
    })
}

/// A vertex is the number of smaller ids that occur.
fn by_rank(
    rt: &Runtime,
    logs: &mut PerWorker<EdgeLog>,
    greatest: u64,
    check: impl Fn(u64) -> Result<usize>,
) -> Result<(usize, Ids)> {
    let words = greatest as usize / 64 + 1;
    let present: AtomicArray<u64> = rt.atomic_array(words, 0)?;
    rt.on_each("find vertices", logs, |_, log| {
        let present = present.cells();
        let note = |id: u64| {
            let (word, bit) = (&present[id as usize / 64], 1 << (id % 64));
            if word.load() & bit == 0 {
                word.or(bit);
            }
        };
        for segment in &log.segments {
            match &segment.ends {
                Packed::U32(ends) => ends.iter().for_each(|&id| note(id.into())),
                ends => ends.iter().for_each(note),
            }
        }
        Ok::<(), Error>(())
    })?;
    let present = LargeArray::from(present);
    let mut before =
        rt.array_from(words + 1, |word| present.get(word).map_or(0, |it| it.count_ones().into()))?;
    prefix_sums(rt, &mut before)?;
    let vertices = check(before[words])?;
    let rank = |id: u64| {
        before[id as usize / 64]
            + u64::from((present[id as usize / 64] & ((1 << (id % 64)) - 1)).count_ones())
    };
    let first = greatest + 1 - vertices as u64;
    if rank(first) == 0 {
        if first > 0 {
            rewrite(rt, logs, vertices, |_, id| id - first)?;
        }
        return Ok((vertices, Ids::counting(first, vertices)));
    }
    rewrite(rt, logs, vertices, |_, id| rank(id))?;
    let numbers = rt.atomic_array(vertices, 0)?;
    rt.do_all("list ids", 0..words, |word| {
        let bits = tiergraph_worklists::Ones::new(0, present[word]);
        bits.zip(before[word]..)
            .for_each(|(bit, vertex)| numbers[vertex].store(64 * word as u64 + u64::from(bit)));
    })?;
    Ok((vertices, Ids(Table::Numbers(numbers.into()))))
}

/// Each worker sorts its distinct ids as bytes, and the lists are merged. Where all ids are
/// numbers, their bytes are big-endian, and so sort by value.
fn by_sorting(
    rt: &Runtime,
    logs: &mut PerWorker<EdgeLog>,
    has_names: bool,
    check: impl Fn(u64) -> Result<usize>,
) -> Result<(usize, Ids)> {
    let memory = rt.memory();
    let sorted = rt.map("sort ids", logs.iter_mut(), |log| sorted_names(log, has_names))?;
    let sorted = sorted.into_iter().collect::<Result<Vec<_>>>()?;
    let vertex_of = sorted.iter().map(|(_, order)| memory.zeroed::<VertexId>(order.len()));
    let mut vertex_of = vertex_of.collect::<Result<Vec<_>, _>>()?;
    let entry = |worker: usize, index: usize| {
        let (names, order) = &sorted[worker];
        order.get(index).map(|&number| Reverse((names.get(number), worker, index)))
    };
    let mut heads: BinaryHeap<_> =
        (0..sorted.len()).filter_map(|worker| entry(worker, 0)).collect();
    let (mut all, mut last) = (Names::new(&memory)?, None);
    while let Some(Reverse((name, worker, index))) = heads.pop() {
        if last.replace(name) != Some(name) {
            all.push(name)?;
        }
        vertex_of[worker][sorted[worker].1[index] as usize] = (all.count() - 1) as VertexId;
        heads.extend(entry(worker, index + 1));
    }
    let vertices = check(all.count())?;
    rewrite(rt, logs, vertices, |worker, number| vertex_of[worker][number as usize].into())?;
    let table = if has_names {
        Table::Names { starts: all.starts.into(), text: all.text.into() }
    } else {
        let (numbers, _) = all.text.as_chunks();
        Table::Numbers(rt.array_from(vertices, |vertex| u64::from_be_bytes(numbers[vertex]))?)
    };
    Ok((vertices, Ids(table)))
}

/// Interns every end of `log`, and returns the names with their numbers in order of name.
fn sorted_names(log: &mut EdgeLog, as_text: bool) -> Result<(Names, LargeArray<u64>)> {
    let mut interner = log.interner.take().map_or_else(|| Interner::new(&log.memory), Ok)?;
    for segment in log.segments.iter_mut().filter(|segment| !segment.interned) {
        let intern = |id: u64| match as_text {
            true => interner.intern(itoa::Buffer::new().format(id).as_bytes()),
            false => interner.intern(&id.to_be_bytes()),
        };
        let numbers = segment.ends.iter().map(intern).collect::<Result<Vec<u64>, _>>()?;
        segment.ends = Packed::new(&log.memory, &numbers)?;
    }
    let names = interner.into_names();
    let mut order = log.memory.zeroed(names.count() as usize)?;
    order.iter_mut().zip(0..).for_each(|(slot, number)| *slot = number);
    order.sort_unstable_by_key(|&number| names.get(number));
    Ok((names, order))
}
