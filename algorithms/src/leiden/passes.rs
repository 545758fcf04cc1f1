//! A pass moves the nodes between communities, refines those into parts, and makes each part a node of the next level.
//! Passes follow each other until no two nodes join, and all of that is an iteration. A further one starts from the
//! communities of the last.

use tiergraph_alloc::LargeArray;
use tiergraph_graph::{Graph, Random, VertexId};
use tiergraph_runtime::{Runtime, Sum};

use super::aggregate::{Aggregate, renumber};
use super::communities::Communities;
use super::level::{Level, merged_weights};
use super::modularity::connected;
use super::moving::{Mover, numbers};
use super::options::Leiden;
use super::ties::Ties;
use crate::Result;

/// The first level is swept until a sweep adds no more modularity. Each further one is smaller, and goes on longer.
const FIRST_SWEEPS: f64 = 3e-3;
/// Above this modularity, further iterations have added under 0.4%, but on graphs of so few edges. Otherwise they add
/// several percent.
const CLEAR: f64 = 0.75;
const SMALL: usize = 1 << 16;
/// They end once one adds less than this part.
const LEAST_GAIN: f64 = 2e-3;
const MOST_ITERATIONS: usize = 6;
/// In a small graph, chance moves the modularity by percents. So there are as many starts as have this many edges,
/// and no more than one for two vertices.
const TINY: usize = 1 << 14;
const MOST_STARTS: usize = 16;

pub(super) fn communities(
    rt: &Runtime,
    graph: &Graph,
    options: &Leiden,
    is_weighted: bool,
) -> Result<Communities> {
    let edges = graph.undirected(rt)?;
    let weights = is_weighted.then(|| merged_weights(rt, graph, &edges)).transpose()?;
    let (starts, vertices) = (edges.offsets().as_slice(), graph.vertex_count());
    let strengths = rt.array_from(vertices, |vertex| {
        let own = edges.offsets().edges(vertex as VertexId);
        weights
            .as_ref()
            .map_or(own.len() as f64, |all| all[own].iter().map(|&it| f64::from(it)).sum())
    })?;
    let total =
        rt.reduce("sum strengths", 0..vertices, Sum, |block| strengths[block].iter().sum::<f64>())?;
    let level = Level {
        starts,
        ends: &starts[1..],
        targets: edges.targets(),
        weights: weights.as_deref(),
        strengths: &strengths,
    };
    let workers =
        rt.try_per_worker(|| Ties::new(&rt.memory().for_worker(), 0).map(|it| (it, 0.0)))?;
    let mut mover = Mover {
        rt,
        workers,
        random: Random::new(options.seed, 0),
        resolution: options.resolution,
        total,
    };

    let mut best = search(&mut mover, level)?;
    for _ in 1..(TINY / edges.targets().len().max(1)).min(MOST_STARTS).min(vertices / 2) {
        let other = search(&mut mover, level)?;
        best = if other.modularity > best.modularity { other } else { best };
    }
    Ok(best)
}

/// Iterations from a community for each vertex, for as long as they are worth their time.
fn search(mover: &mut Mover<'_>, level: Level<'_>) -> Result<Communities> {
    let (rt, measure) = (mover.rt, (mover.total, mover.resolution));
    let mut labels = rt.array_from(level.len(), |vertex| vertex as VertexId)?;
    let (mut before, mut left) = (f64::NEG_INFINITY, MOST_ITERATIONS);
    loop {
        left -= 1;
        if mover.total > 0.0 {
            labels = iteration(mover, level, labels)?;
        }
        let found = connected(rt, level, &labels, measure)?;
        let has_gained = found.modularity - before > LEAST_GAIN * found.modularity.abs();
        if (found.modularity > CLEAR && level.targets.len() > SMALL) || !has_gained || left == 0 {
            return Ok(found);
        }
        (labels, before) = (found.labels, found.modularity);
    }
}

fn iteration(
    mover: &mut Mover<'_>,
    first: Level<'_>,
    mut communities: LargeArray<VertexId>,
) -> Result<LargeArray<VertexId>> {
    let (rt, mut aggregate, mut least) = (mover.rt, None, FIRST_SWEEPS);
    // The node that each vertex is in.
    let mut nodes = rt.array_from(first.len(), |vertex| vertex as VertexId)?;
    loop {
        let level = aggregate.as_ref().map_or(first, Aggregate::level);
        mover.move_nodes(level, &mut communities, least)?;
        let mut parts = mover.refine(level, &communities)?;
        let count = renumber(rt, &mut parts, level.len())?;
        if count == level.len() {
            rt.update("label", &mut nodes, |_, node| *node = communities[*node as usize])?;
            return Ok(nodes);
        }
        let of_parts = rt.atomic_array(count, 0)?;
        rt.do_all("keep communities", 0..level.len(), |node| {
            of_parts[parts[node]].store(communities[node])
        })?;
        communities = of_parts.into();
        renumber(rt, &mut communities, numbers(level))?;
        rt.update("follow", &mut nodes, |_, node| *node = parts[*node as usize])?;
        aggregate = Some(Aggregate::new(rt, &mut mover.workers, level, (&parts, count))?);
        least /= 10.0;
    }
}
