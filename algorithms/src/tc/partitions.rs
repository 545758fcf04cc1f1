//! Counting within a budget (Hu, Tao and Chung, "Massive Graph Triangulation"). A triangle is found
//! at its first vertex, in the list of its middle one. As many lists as fit are held, all lists
//! stream by them, and so on until each has been held once.

use std::ops::Range;

use tiergraph_alloc::{AtomicArray, HUGE_PAGE};
use tiergraph_graph::{Graph, Simd, VertexId, vectorized};
use tiergraph_outofcore::{Along, Demand, Engine, EngineExt, Scan};
use tiergraph_runtime::{Blocks, Sum};

use super::list::count_each_common;
use super::oriented::{Lists, Oriented, class, longest_list};
use super::{Tc, Triangles};
use crate::{Error, Result};

/// The lists that stream by are read this many bytes at a time: a few milliseconds of work.
const STREAMED_BYTES: u64 = 1 << 20;
/// With more partitions than this, a run is refused and not left to take for ever.
const MOST_PARTITIONS: u64 = 256;

pub(super) const NEEDS_STORAGE: Error =
    Error::Option("the partitions variant needs an out-of-core engine, such as `engine = paged`");

/// The least bytes of a set of lists, and the bytes that hold all of them.
fn sizes(graph: &Graph) -> (u64, u64) {
    let stats = graph.stats();
    let bytes = |words: usize| (words * size_of::<VertexId>()) as u64;
    let least = bytes(2 * longest_list(stats) + 8);
    (least, least + bytes(stats.edges() + stats.vertices))
}

/// What is needed beside the classes, the counts and the lists that are held.
fn streaming_bytes(graph: &Graph) -> u64 {
    2 * Scan::BYTES + sizes(graph).0.max(STREAMED_BYTES) + HUGE_PAGE as u64
}

pub(super) fn demand(options: &Tc, graph: &Graph) -> Demand {
    let ((least, all), vertices) = (sizes(graph), graph.vertex_count() as u64);
    let whole_pages = |bytes: u64| {
        if bytes < HUGE_PAGE as u64 { bytes } else { bytes.next_multiple_of(HUGE_PAGE as u64) }
    };
    let arrays =
        [vertices, 8 * vertices * u64::from(options.per_vertex), least.max(all / MOST_PARTITIONS)];
    Demand::default()
        .then(None)
        .with_bytes(arrays.map(whole_pages).iter().sum::<u64>() + streaming_bytes(graph))
}

pub(super) fn triangles(engine: &Engine<'_>, options: &Tc) -> Result<Triangles> {
    let (rt, graph, simd) =
        (engine.runtime(), engine.graph(), options.simd.unwrap_or_else(Simd::detect));
    let (memory, (least, all)) = (rt.memory(), sizes(graph));
    // The classes are looked up at random, so they are copied out of any file.
    let classes = engine.array_by_degree(Along::Both, |_, degree| class(degree))?;
    let classes = if engine.options().has_state_on_storage() {
        rt.array_from(classes.len(), |it| classes[it])?
    } else {
        classes
    };
    let counts = options.per_vertex.then(|| rt.atomic_array(classes.len(), 0_u64)).transpose()?;
    let free = memory
        .room()
        .saturating_sub(streaming_bytes(graph))
        .min(engine.options().cache_limit.unwrap_or(u64::MAX));
    let (mut held, mut streamed) = (
        Lists::new(&memory, free.clamp(least, all))?,
        Lists::new(&memory, least.max(STREAMED_BYTES))?,
    );
    let open = || -> Result<Oriented<'_>> {
        let scan = engine.scan(Along::Both)?.ok_or(NEEDS_STORAGE)?;
        Ok(Oriented::new(scan, graph.stats(), &classes))
    };
    let (mut partitions, mut total) = (open()?, 0);
    let stage = rt.monitor().stage("partitions", classes.len() as u64);
    while partitions.fill(&mut held)? {
        let mut pass = open()?;
        while pass.fill(&mut streamed)? {
            let firsts = streamed.vertices();
            total +=
                rt.reduce("intersect", Blocks::items(firsts.clone().count(), 16), Sum, |block| {
                    let (firsts, mut shared) =
                        (block.map(|index| firsts.start + index as VertexId), Vec::new());
                    let at = |first| match &counts {
                        None => count(streamed.of(first), &held, simd),
                        Some(counts) => {
                            list(first, streamed.of(first), &held, counts, &mut shared, simd)
                        }
                    };
                    firsts.map(at).sum::<u64>()
                })?;
        }
        stage.advance(held.vertices().count() as u64);
    }
    Ok(Triangles { total, per_vertex: counts.map(Into::into) })
}

/// The triangles of a vertex, whose list is `own`, that have their middle vertex among `held`.
fn count(own: &[VertexId], held: &Lists, simd: Simd) -> u64 {
    let middles = &own[middles(own, held)];
    vectorized!(simd, {
        let mut total = 0;
        for (index, &middle) in middles.iter().enumerate() {
            middles.get(index + 1).inspect(|&&next| tiergraph_alloc::prefetch(held.of(next), 0));
            total += simd.count_common(own, held.of(middle));
        }
        total as u64
    })
}

/// As [`count`], and adds each triangle to the `counts` of its vertices. `shared` is scratch space.
fn list(
    first: VertexId,
    own: &[VertexId],
    held: &Lists,
    counts: &AtomicArray<u64>,
    shared: &mut Vec<u64>,
    simd: Simd,
) -> u64 {
    shared.clear();
    shared.resize(own.len(), 0);
    let mut total = 0;
    for middle in middles(own, held) {
        let found = vectorized!(simd, count_each_common(own, held.of(own[middle]), shared));
        (shared[middle], total) = (shared[middle] + found, total + found);
    }
    let credits = own.iter().copied().zip(shared.iter().copied()).chain([(first, total)]);
    credits.filter(|credit| credit.1 > 0).for_each(|(vertex, count)| counts[vertex].add(count));
    total
}

/// The places in `own` of the vertices that are `held`, whose lists are then on their way.
fn middles(own: &[VertexId], held: &Lists) -> Range<usize> {
    let place = |bound| if own.len() > 1 { own.partition_point(|&it| it < bound) } else { 0 };
    let places = place(held.vertices().start)..place(held.vertices().end);
    own[places.clone()].iter().for_each(|&middle| held.prefetch(middle));
    places
}
