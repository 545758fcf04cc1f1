//! The second step of building: each bin is sorted, and its repeats are merged.

use tiergraph_alloc::{LargeArray, LargeVec, Memory, Placing, Pod};
use tiergraph_runtime::Runtime;

use super::assemble::{prefix_sums, split};
use super::bins::Bins;
use super::edges::Edge;
use super::entry::Entry;
use super::keys::Keys;
use super::sort_key::Key;
use crate::{Csr, Offsets, Result, VertexId};

/// The part of each array that belongs to one bin.
struct Bin<'a, K> {
    first: usize,
    sources: &'a [u16],
    targets: &'a mut [VertexId],
    keys: &'a mut [K],
    degrees: &'a mut [u64],
}

/// The edges and their keys. With `entry_keys`, the loops and repeats too, as entries.
pub(super) fn sort<K: Key>(
    rt: &Runtime,
    bins: Bins<K>,
    entry_keys: Option<Keys>,
) -> Result<(Csr, LargeArray<K>, LargeArray<Entry>)> {
    let Bins { vertices, shift, starts, mut sources, mut targets, mut keys, .. } = bins;
    let memory = rt.memory().for_edges(vertices);
    let mut offsets = memory.zeroed::<u64>(vertices + 1)?;
    let sizes = || starts.windows(2).map(|ends| ends[1] - ends[0]);
    let parts = split(&mut sources, sizes())
        .zip(split(&mut targets, sizes()))
        .zip(split(&mut keys, sizes()))
        .zip(offsets[..vertices].chunks_mut(1 << shift).zip((0..).step_by(1 << shift)))
        .map(|(((sources, targets), keys), (degrees, first))| Bin {
            first,
            sources,
            targets,
            keys,
            degrees,
        });
    let mut scratch = rt.try_per_worker(|| LargeVec::new(&memory.for_worker()))?;
    let sorted = rt.try_map_with("sort edges", parts, &mut scratch, |pairs, bin| {
        let mut entries = LargeVec::new(&memory.for_worker())?;
        let kept = bin.sort(pairs, |edge| {
            Ok(entry_keys.map_or(Ok(()), |keys| entries.push(Entry::of(edge, keys)))?)
        })?;
        Result::<_>::Ok((kept, entries))
    })?;
    drop((sources, scratch));
    let (kept, entries): (Vec<usize>, Vec<_>) = sorted.into_iter().unzip();
    let entries = concatenate(rt, &memory, entries.iter().map(|it| &it[..]))?;
    prefix_sums(rt, &mut offsets)?;
    let targets = close_gaps(rt, &memory, targets, &starts, &kept)?;
    let keys = close_gaps(rt, &memory, keys, &starts, &kept)?;
    Ok((Csr::new(Offsets::new(offsets), targets), keys, entries))
}

impl<K: Key> Bin<'_, K> {
    /// Leaves the distinct edges at the front, in order, sets the degrees, and returns their sum.
    /// Each loop and repeat goes to `dropped`.
    fn sort(
        self,
        scratch: &mut LargeVec<K::Pair>,
        mut dropped: impl FnMut(Edge) -> Result<()>,
    ) -> Result<usize> {
        let Self { first: first_source, sources, targets, keys, degrees: cursors } = self;
        sources.iter().for_each(|&source| cursors[usize::from(source)] += 1);
        cursors.iter_mut().fold(0, |start, cursor| start + std::mem::replace(cursor, start));
        scratch.clear();
        let pairs = scratch.grow(targets.len())?;
        for (index, (&source, &target)) in sources.iter().zip(&*targets).enumerate() {
            let cursor = &mut cursors[usize::from(source)];
            pairs[*cursor as usize] =
                K::pair(target, keys.get(index).copied().unwrap_or(K::narrow(0)));
            *cursor += 1;
        }
        let (mut start, mut kept) = (0, 0);
        for (cursor, source) in cursors.iter_mut().zip(first_source as VertexId..) {
            let (list, first, mut previous) = (&mut pairs[start..*cursor as usize], kept, source);
            list.sort_unstable();
            for (target, key) in list.iter().map(|&pair| K::unpair(pair)) {
                if target == source || target == std::mem::replace(&mut previous, target) {
                    dropped(Edge { source, target, key: key.to_u64() })?;
                } else {
                    targets[kept] = target;
                    if let Some(slot) = keys.get_mut(kept) {
                        *slot = key;
                    }
                    kept += 1;
                }
            }
            start = std::mem::replace(cursor, (kept - first) as u64) as usize;
        }
        Ok(kept)
    }
}

/// Joins the first `kept` items of each bin.
fn close_gaps<T: Pod + Send + Sync>(
    rt: &Runtime,
    memory: &Memory,
    items: LargeArray<T>,
    starts: &[usize],
    kept: &[usize],
) -> Result<LargeArray<T>> {
    if items.len() <= kept.iter().sum::<usize>() {
        return Ok(items);
    }
    concatenate(
        rt,
        memory,
        starts.iter().zip(kept).map(|(&start, &len)| &items[start..start + len]),
    )
}

fn concatenate<'a, T: Pod + Send + Sync>(
    rt: &Runtime,
    memory: &Memory,
    parts: impl Iterator<Item = &'a [T]> + Clone,
) -> Result<LargeArray<T>> {
    let parts = parts.filter(|part| !part.is_empty());
    let mut joined = memory.unspecified(parts.clone().map(<[T]>::len).sum())?;
    let places = split(&mut joined, parts.clone().map(<[T]>::len));
    rt.map("close gaps", places.zip(parts), |(place, part)| place.copy_from_slice(part))?;
    Ok(joined)
}
