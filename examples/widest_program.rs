//! Widest paths as a vertex program, which runs on a graph of any size. Run
//! `cargo run --release --example widest_program GRAPH.tg`.
#![forbid(unsafe_code)]

use tiergraph::outofcore::Round;
use tiergraph::{Graph, LargeArray, Program, Runtime, VertexId, VertexProgram};

#[derive(Clone)]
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

fn widest_paths(source: VertexId) -> Program<'static, LargeArray<f64>> {
    let initial = move |vertex| if vertex == source { f64::INFINITY } else { 0.0 };
    Program::new(Widen, initial, move |vertex, _| vertex == source)
}

fn main() -> tiergraph::Result<()> {
    let rt = Runtime::new(&Default::default())?;
    let graph = Graph::load(&rt, std::env::args().nth(1).as_deref().unwrap_or("kron:16"))?;
    let widths = tiergraph::solve(&rt, &graph, &widest_paths(graph.stats().hub))?;
    let ids = graph.ids(&rt)?;
    for (vertex, width) in (0..10).zip(widths.iter()) {
        println!("{}\t{width}", ids.get(vertex));
    }
    Ok(())
}

#[test]
fn a_detour_can_be_wider_on_every_engine() {
    let (rt, program) = (Runtime::with_threads(2).unwrap(), widest_paths(0));
    let graph = Graph::from_edges(&rt, 4, true, &[(0, 1, 2.0), (0, 2, 9.0), (2, 1, 5.0)]).unwrap();
    let mut plan = tiergraph::Plan::new(&rt, &graph, &program).unwrap();
    for name in ["memory", "grid", "paged", "sortreduce", "multilog"] {
        plan.change(|options| options.engine = Some(name.parse().unwrap())).unwrap();
        assert_eq!(*plan.run().unwrap(), [f64::INFINITY, 5.0, 9.0, 0.0]);
    }
}
