//! Widest paths: for each vertex, the most that one path from the hub can carry, where a path
//! carries as much as its lightest edge. Run `cargo run --release --example widest_path kron:20`.
#![forbid(unsafe_code)]

use tiergraph::{Graph, LargeArray, Result, Runtime, Schedule, VertexId};

fn widest_paths(rt: &Runtime, graph: &Graph, source: VertexId) -> Result<LargeArray<f64>> {
    let (edges, weights) = (graph.outgoing(rt)?, graph.weights(rt)?);
    let width = rt.atomic_array(graph.vertex_count(), 0.0)?;
    width[source].store(f64::INFINITY);
    // The top bits of a positive float order it coarsely, and the widest should come first.
    let widest_first = Schedule::by_priority(|&(_, wide): &(_, f64)| !wide.to_bits() >> 46);
    rt.for_each("widen", [(source, f64::INFINITY)], widest_first, |(vertex, wide), work| {
        if wide < width[vertex].load() {
            return; // A wider path was found after this one was queued.
        }
        for position in edges.offsets().edges(vertex) {
            let next = edges.targets()[position];
            let through = wide.min(weights.map_or(1.0, |all| all.get(position)));
            if width[next].raise(through) {
                work.push((next, through));
            }
        }
    })?;
    Ok(width.into())
}

fn main() -> Result<()> {
    let rt = Runtime::new(&Default::default())?;
    let graph = Graph::load(&rt, std::env::args().nth(1).as_deref().unwrap_or("kron:16"))?;
    let (width, ids) = (widest_paths(&rt, &graph, graph.stats().hub)?, graph.ids(&rt)?);
    for (vertex, width) in (0..10).zip(width.iter()) {
        println!("{}\t{width}", ids.get(vertex));
    }
    Ok(())
}

#[test]
fn a_detour_can_be_wider() {
    let rt = Runtime::with_threads(2).unwrap();
    let graph = Graph::from_edges(&rt, 4, true, &[(0, 1, 2.0), (0, 2, 9.0), (2, 1, 5.0)]).unwrap();
    assert_eq!(*widest_paths(&rt, &graph, 0).unwrap(), [f64::INFINITY, 5.0, 9.0, 0.0]);
}
