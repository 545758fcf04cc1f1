//! Widest paths as a vertex program, which runs on a graph of any size. Run
//! `cargo run --release --example widest_program GRAPH.tg paged`.
#![forbid(unsafe_code)]

use tiergraph::outofcore::Round;
use tiergraph::{Engine, EngineOptions, Graph, LargeArray, Runtime, VertexId, VertexProgram};

struct Widen;

impl VertexProgram for Widen {
    type State = f64;
    type Message = f64;
    type Weight = f64;
    const NO_MESSAGE: f64 = 0.0;

    fn send(&self, _: VertexId, width: &f64, weight: f64) -> f64 {
        width.min(weight)
    }

    fn combine(a: f64, b: f64) -> f64 {
        a.max(b)
    }

    fn receive(&self, _: &mut Round, _: VertexId, width: &mut f64, through: f64) -> bool {
        through > std::mem::replace(width, width.max(through))
    }
}

fn widest_paths(engine: &mut Engine<'_>, source: VertexId) -> tiergraph::Result<LargeArray<f64>> {
    let mut widths = engine.array(|vertex| if vertex == source { f64::INFINITY } else { 0.0 })?;
    engine.run(&mut Widen, &mut widths, |vertex, _| vertex == source)?;
    Ok(widths)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let argument =
        |number: usize, default: &str| std::env::args().nth(number).unwrap_or(default.to_owned());
    let rt = Runtime::new(&Default::default())?;
    let graph = Graph::load(&rt, argument(1, "kron:16"))?;
    let mut engine = Engine::new(&rt, &graph, &EngineOptions::of(argument(2, "paged").parse()?))?;
    let (widths, ids) = (widest_paths(&mut engine, graph.stats().hub)?, graph.ids(&rt)?);
    for (vertex, width) in (0..10).zip(widths.iter()) {
        println!("{}\t{width}", ids.get(vertex));
    }
    Ok(())
}

#[test]
fn a_detour_can_be_wider_on_every_engine() {
    let rt = Runtime::with_threads(2).unwrap();
    let graph = Graph::from_edges(&rt, 4, true, &[(0, 1, 2.0), (0, 2, 9.0), (2, 1, 5.0)]).unwrap();
    for name in ["memory", "grid", "paged"] {
        let mut engine =
            Engine::new(&rt, &graph, &EngineOptions::of(name.parse().unwrap())).unwrap();
        assert_eq!(*widest_paths(&mut engine, 0).unwrap(), [f64::INFINITY, 5.0, 9.0, 0.0]);
    }
}
