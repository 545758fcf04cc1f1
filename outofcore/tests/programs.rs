//! A program in which all are always active gets the same messages, collected or delivered.

use tiergraph_graph::{Graph, Random, VertexId};
use tiergraph_outofcore::{
    Along, EdgeWeight, Engine, EngineKind, EngineOptions, Round, VertexProgram,
};
use tiergraph_runtime::Runtime;

/// Three rounds in which each vertex takes the sum of a hash of its neighbours' states.
struct Rehash<W, const WAY: usize>(fn(W) -> u64);

impl<W: EdgeWeight, const WAY: usize> VertexProgram for Rehash<W, WAY> {
    type State = [u32; 3];
    type Message = u64;
    type Weight = W;
    const NO_MESSAGE: u64 = 0;
    const ALONG: Along = [Along::Outgoing, Along::Incoming, Along::Both, Along::Each][WAY];
    const ALWAYS_ACTIVE: bool = true;

    fn send(&self, vertex: VertexId, state: &[u32; 3], weight: W) -> u64 {
        Random::new(u64::from(state[0]) << 32 | vertex as u64, self.0(weight)).bits()
    }

    fn combine(a: u64, b: u64) -> u64 {
        a.wrapping_add(b)
    }

    fn receive(&self, _: &mut Round, _: VertexId, state: &mut [u32; 3], sum: u64) -> bool {
        *state = [sum as u32 ^ 1, state[0], state[1]];
        false
    }

    fn end_round(&mut self, round: &Round) -> bool {
        round.number < 3
    }
}

fn assert_same<W: EdgeWeight, const WAY: usize>(rt: &Runtime, graph: &Graph, weigh: fn(W) -> u64) {
    use EngineKind::{Grid, Memory, Multilog, Paged, Sortreduce};
    let [memory, stored @ ..] = [Memory, Grid, Paged, Sortreduce, Multilog].map(|kind| {
        let mut options = EngineOptions::of(kind);
        options.message_limit = Some(40 << 10);
        let mut engine = Engine::new(rt, graph, &options).unwrap();
        let mut states = engine.array(|_| [0; 3]).unwrap();
        engine.run(&mut Rehash::<W, WAY>(weigh), &mut states, |_, _| false).unwrap();
        states.to_vec()
    });
    assert!(memory.iter().all(|state| state[2] != 0) && stored.iter().all(|it| *it == memory));
}

#[test]
fn every_direction_gives_the_same_on_every_engine() {
    let rt = Runtime::with_threads(3).unwrap();
    for name in ["kron:14", "rmat:14", "road:15"] {
        let graph = Graph::load(&rt, name).unwrap();
        assert_same::<u64, 0>(&rt, &graph, |weight| weight);
        assert_same::<(), 0>(&rt, &graph, |()| 0);
        assert_same::<f64, 1>(&rt, &graph, f64::to_bits);
        assert_same::<(), 3>(&rt, &graph, |()| 0);
        assert_same::<(), 2>(&rt, &graph, |()| 0);
    }
}
