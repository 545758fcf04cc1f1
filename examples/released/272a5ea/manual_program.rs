use tiergraph::graph::{Column, Output, OutputFormat};
use tiergraph::outofcore::Round;
use tiergraph::{Engine, EngineKind, EngineOptions, Graph, Runtime, RuntimeOptions};
use tiergraph::{VertexId, VertexProgram};

struct Spread;

impl VertexProgram for Spread {
    type State = u32;
    type Message = u32;
    type Weight = ();
    const NO_MESSAGE: u32 = u32::MAX;

    fn send(&self, _: VertexId, hops: &u32, _: ()) -> u32 {
        hops + 1
    }

    fn combine(a: u32, b: u32) -> u32 {
        a.min(b)
    }

    fn receive(&self, _: &mut Round, _: VertexId, hops: &mut u32, offer: u32) -> bool {
        let is_nearer = offer < *hops;
        *hops = offer.min(*hops);
        is_nearer
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let mut options = RuntimeOptions::default();
    options.memory.limit = Some(64 << 20);
    let rt = Runtime::new(&options)?;
    let graph = Graph::load(&rt, arguments.next().ok_or("usage: GRAPH SEED...")?)?;
    let ids = graph.ids(&rt)?;
    let seeds: Vec<VertexId> = arguments.map(|id| ids.find(&id)).collect::<Result<_, _>>()?;

    let mut engine = Engine::new(&rt, &graph, &EngineOptions::of(EngineKind::Paged))?;
    let mut hops = engine.array(|vertex| if seeds.contains(&vertex) { 0 } else { u32::MAX })?;
    engine.run(&mut Spread, &mut hops, |_, &hops| hops == 0)?;

    let value = |it: VertexId| Some(hops[it as usize]).filter(|&far| far < u32::MAX).map(u64::from);
    Output::open("-", OutputFormat::Tsv)?.write(&rt, &graph, &[Column::integers("hops", value)])?;
    Ok(())
}
