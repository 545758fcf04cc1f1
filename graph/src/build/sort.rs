//! The second step of building: each bin is sorted, and its repeats are merged.

use tiergraph_alloc::{LargeArray, LargeVec, Memory, Placing, Pod};
use tiergraph_runtime::Runtime;

use super::assemble::{prefix_sums, split};
use super::bins::Bins;
use super::sort_key::Key;
use crate::{Csr, Offsets, Result, VertexId};

/// The part of each array that belongs to one bin.
struct Bin<'a, K> {
    sources: &'a [u16],
    targets: &'a mut [VertexId],
    keys: &'a mut [K],
    degrees: &'a mut [u64],
}

pub(super) fn sort<K: Key>(rt: &Runtime, bins: Bins<K>) -> Result<(Csr, LargeArray<K>)> {
    let Bins { vertices, shift, starts, mut sources, mut targets, mut keys, .. } = bins;
    let memory = rt.memory().for_edges(vertices);
    let mut offsets = memory.zeroed::<u64>(vertices + 1)?;
    let sizes = || starts.windows(2).map(|ends| ends[1] - ends[0]);
    let parts = split(&mut sources, sizes())
        .zip(split(&mut targets, sizes()))
        .zip(split(&mut keys, sizes()))
        .zip(offsets[..vertices].chunks_mut(1 << shift))
        .map(|(((sources, targets), keys), degrees)| Bin { sources, targets, keys, degrees });
    let mut scratch = rt.try_per_worker(|| LargeVec::new(&memory.for_worker()))?;
    let kept = rt.try_map_with("sort edges", parts, &mut scratch, |pairs, bin| bin.sort(pairs))?;
    drop((sources, scratch));
    prefix_sums(rt, &mut offsets)?;
    let targets = close_gaps(rt, &memory, targets, &starts, &kept)?;
    Ok((Csr::new(Offsets::new(offsets), targets), close_gaps(rt, &memory, keys, &starts, &kept)?))
}

impl<K: Key> Bin<'_, K> {
    /// Leaves the distinct edges at the front, in order, sets the degrees, and returns their sum.
    fn sort(self, scratch: &mut LargeVec<K::Pair>) -> Result<usize> {
        let Self { sources, targets, keys, degrees: cursors } = self;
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
        for cursor in cursors {
            let (list, first) = (&mut pairs[start..*cursor as usize], kept);
            list.sort_unstable();
            for (target, key) in list.iter().map(|&pair| K::unpair(pair)) {
                if kept == first || targets[kept - 1] != target {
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
    let total = kept.iter().sum();
    if items.len() <= total {
        return Ok(items);
    }
    let mut joined = memory.unspecified(total)?;
    rt.map(
        "close gaps",
        split(&mut joined, kept.iter().copied()).zip(starts),
        |(part, &start)| {
            part.copy_from_slice(&items[start..start + part.len()]);
        },
    )?;
    Ok(joined)
}
