use tiergraph::graph::{Column, Output, OutputFormat};
use tiergraph::{Graph, Runtime, Schedule, VertexId};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let rt = Runtime::new(&Default::default())?;
    let graph = Graph::load(&rt, arguments.next().ok_or("usage: GRAPH SEED...")?)?;
    let (edges, ids) = (graph.outgoing(&rt)?, graph.ids(&rt)?);
    let seeds: Vec<VertexId> = arguments.map(|id| ids.find(&id)).collect::<Result<_, _>>()?;

    let hops = rt.atomic_array(graph.vertex_count(), u32::MAX)?;
    seeds.iter().for_each(|&seed| hops[seed].store(0));
    let nearest_first = Schedule::by_priority(|&(_, far): &(VertexId, u32)| u64::from(far));
    let initial = seeds.iter().map(|&seed| (seed, 0));
    rt.for_each("spread", initial, nearest_first, |(vertex, far), work| {
        if far > hops[vertex].load() {
            return; // A shorter way was found after this one was queued.
        }
        for &next in edges.neighbors(vertex) {
            if hops[next].lower(far + 1) {
                work.push((next, far + 1));
            }
        }
    })?;

    let value = |it: VertexId| Some(hops[it].load()).filter(|&far| far < u32::MAX).map(u64::from);
    Output::open("-", OutputFormat::Tsv)?.write(&rt, &graph, &[Column::integers("hops", value)])?;
    Ok(())
}
