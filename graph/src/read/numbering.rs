//! From the user's ids to vertices, which are numbered in order of id.

use std::ops::Range;
use std::path::Path;

use tiergraph_alloc::{AtomicArray, LargeArray};
use tiergraph_runtime::Runtime;
use tiergraph_worklists::{Ones, PerWorker};

use super::log::{BlockNumber, EdgeLog, InternedEdges, Segment};
use super::names::{self, Dictionary};
use crate::build::{BATCH, Edge, Edges, Keys, check_vertex_count, prefix_sums};
use crate::scratch::{SpillArray, SpillIds, Workspace};
use crate::{Error, Result, VertexId};

/// Numeric ids are ranked in a bitmap while it has at most this many bits for each edge, and so
/// is no larger than the edges. Sparser ones are hashed.
const BITS_PER_EDGE: u64 = 32;
/// The words of that bitmap whose ids are listed at a time.
const WORDS: usize = 512;

/// The vertices of a format that declares them. Their ids count up from the first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Declared {
    pub(super) first: u64,
    pub(super) count: usize,
}

/// Edges whose ends are vertices, which count from `first`.
pub(super) struct Numbered {
    pub(super) ids: SpillIds,
    pub(super) segments: Vec<Segment>,
    pub(super) first: u64,
}

impl Numbered {
    pub(super) fn into_edges(self) -> (SpillIds, Edges<'static>) {
        let edges = replay(self.segments, self.ids.len(), self.first);
        (self.ids, edges)
    }
}

/// Numbers the vertices: the `declared` ones, or else the ids that occur.
pub(super) fn number(
    rt: &Runtime,
    workspace: &Workspace,
    path: &Path,
    mut logs: PerWorker<EdgeLog>,
    declared: Option<Declared>,
) -> Result<Numbered> {
    rt.on_each("close logs", &mut logs, |_, log| log.close())?;
    workspace.trim_heap();
    let mut segments: Vec<Segment> = logs.iter_mut().flat_map(EdgeLog::take_plain).collect();
    let edges: usize = segments.iter().map(Segment::len).sum();
    let greatest = segments.iter().map(|segment| segment.greatest_end).max().unwrap_or(0);
    let has_names = logs.iter().any(|log| log.has_sides || !log.groups.is_empty());
    // The bitmap and its counts take two bits for each possible id.
    let is_dense =
        greatest / BITS_PER_EDGE <= edges as u64 && greatest / 4 <= workspace.share(2) as u64;
    let numbering = Numbering { rt, workspace, path };
    let (ids, first) = match declared {
        Some(Declared { first, count }) => (SpillIds::Counting { first, count }, first),
        None if !has_names && is_dense => numbering.by_rank(&mut segments, greatest)?,
        None => (numbering.by_sorting(&mut segments, logs, has_names)?, 0),
    };
    Ok(Numbered { ids, segments, first })
}

/// The edges of `segments`, whose ends count from `first`. They keep the order of the input, since
/// most files are sorted, and their lists then need no sorting.
fn replay(segments: Vec<Segment>, vertices: usize, first: u64) -> Edges<'static> {
    let keys = segments.iter().map(|it| it.weights.keys).max().unwrap_or(Keys::Absent);
    let count = segments.iter().map(Segment::len).sum();
    let mut places: Vec<(BlockNumber, usize, Range<usize>)> = Vec::new();
    for (index, segment) in segments.iter().enumerate() {
        for (block, edges) in segment.blocks() {
            let batch = |start: usize| (block, index, start..edges.end.min(start + BATCH));
            places.extend(edges.clone().step_by(BATCH).map(batch));
        }
    }
    places.sort_by_key(|place| place.0);
    let batches = places.len();
    let batch = Box::new(move |number: usize, batch: &mut Vec<Edge>| {
        let (_, index, Range { start, end }) = places[number];
        let (ends, weights) =
            (segments[index].ends.view(2 * start..2 * end)?, &segments[index].weights);
        let (before, vertex) = (batch.len(), move |id: u64| (id - first) as VertexId);
        ends.extend_with_pairs(batch, move |[source, target]| Edge {
            source: vertex(source),
            target: vertex(target),
            key: 0,
        });
        if keys != Keys::Absent {
            weights.weigh(start..end, keys, &mut batch[before..])?;
        }
        Ok(())
    });
    Edges::new(vertices, count, keys, batches, batch)
}

struct Numbering<'a> {
    rt: &'a Runtime,
    workspace: &'a Workspace,
    path: &'a Path,
}

impl Numbering<'_> {
    fn check(&self, vertices: u64) -> Result<usize> {
        check_vertex_count(vertices).map_err(|cause| Error::invalid(self.path, None, cause))
    }

    fn each<P>(
        &self,
        name: &'static str,
        parts: impl Iterator<Item = P> + Send,
        task: impl Fn(P) -> Result<()> + Sync,
    ) -> Result<()> {
        self.workspace.each(self.rt, name, parts, &mut self.rt.per_worker(|| ()), |(), it| task(it))
    }

    /// A vertex is the number of smaller ids that occur. Also returns what the ends count from.
    fn by_rank(&self, segments: &mut [Segment], greatest: u64) -> Result<(SpillIds, u64)> {
        let (&Self { rt, workspace, .. }, words) = (self, greatest as usize / 64 + 1);
        let present: AtomicArray<u64> = rt.atomic_array(words, 0)?;
        self.each("find vertices", segments.iter(), |segment| {
            let present = present.cells();
            segment.ends.for_each(|id| {
                let (word, bit) = (&present[id as usize / 64], 1 << (id % 64));
                if word.load() & bit == 0 {
                    word.or(bit);
                }
            })
        })?;
        let present = LargeArray::from(present);
        let ones = |word: usize| present.get(word).map_or(0, |it| it.count_ones().into());
        let mut before = rt.array_from(words + 1, ones)?;
        prefix_sums(rt, &mut before)?;
        let count = self.check(before[words])?;
        let rank = |id: u64| {
            let (word, below) = (id as usize / 64, (1 << (id % 64)) - 1);
            before[word] + u64::from((present[word] & below).count_ones())
        };
        let first = greatest + 1 - count as u64;
        if rank(first) == 0 {
            return Ok((SpillIds::Counting { first, count }, first));
        }
        self.each("number vertices", segments.iter_mut(), |segment| {
            segment.ends.replace(workspace, count, rank)
        })?;
        let part = |number: usize| number * WORDS..words.min((number + 1) * WORDS);
        let size = |words: Range<usize>| (before[words.end] - before[words.start]) as usize;
        let sizes: Vec<usize> = (0..words.div_ceil(WORDS)).map(part).map(size).collect();
        let numbers = SpillArray::of_parts(rt, workspace, &sizes, |number, append| {
            let ids =
                |at| Ones::new(0, present[at]).map(move |bit| 64 * at as u64 + u64::from(bit));
            append(&Vec::from_iter(part(number).flat_map(ids)))
        })?;
        Ok((SpillIds::Numbers(numbers), 0))
    }

    /// Every id becomes a name in the dictionary of some group, and the dictionaries are merged.
    /// Leaves all the edges in `segments`.
    fn by_sorting(
        &self,
        segments: &mut Vec<Segment>,
        mut logs: PerWorker<EdgeLog>,
        as_text: bool,
    ) -> Result<SpillIds> {
        let &Self { rt, workspace, .. } = self;
        let stage = rt.monitor().stage("sorting ids", segments.len() as u64);
        workspace.each(rt, "name ids", segments.drain(..), &mut logs, |log, segment| {
            log.push_segment(&segment, as_text).map(|()| stage.advance(1))
        })?;
        rt.on_each("close logs", &mut logs, |_, log| log.close())?;
        drop(stage);
        let mut groups: Vec<InternedEdges> =
            logs.into_values().flat_map(|log| log.groups).collect();
        let dictionaries: Vec<&Dictionary> = groups.iter().map(|it| &it.dictionary).collect();
        let (ids, vertices) = names::merge(rt, workspace, &dictionaries, as_text)?;
        let count = self.check(ids.len() as u64)?;
        workspace.trim_heap();
        self.each("number vertices", groups.iter_mut().zip(vertices), |(group, vertices)| {
            let table = group.dictionary.table(workspace, &vertices)?;
            group.segments.iter_mut().try_for_each(|segment| {
                segment.ends.replace(workspace, count, |number| table[number as usize].into())
            })
        })?;
        segments.extend(groups.into_iter().flat_map(|group| group.segments));
        Ok(ids)
    }
}
