//! Two engines that each own a part of the vertices find what one finds that owns all.
//!
//! No edge joins the parts, since no engine here delivers to another. What crosses are the totals.

use std::mem;
use std::ops::Range;
use std::sync::{Mutex, mpsc};

use tiergraph_graph::{Graph, Random, Result, VertexId};
use tiergraph_runtime::Runtime;

use crate::vertices::{GROUP, Partition};
use crate::{
    Along, Engine, EngineExt, EngineKind, EngineOptions, MessageProgram, Round, Turn, VertexProgram,
};

/// The first vertex of the second part, which is no multiple of the width of most intervals.
const SPLIT: usize = 3 * GROUP;
const VERTICES: usize = 70 * GROUP + 77;

struct Half {
    rank: usize,
    to_other: mpsc::Sender<Vec<u8>>,
    from_other: Mutex<mpsc::Receiver<Vec<u8>>>,
}

impl Partition for Half {
    fn vertices(&self) -> Range<usize> {
        [0..SPLIT, SPLIT..VERTICES][self.rank].clone()
    }

    fn all_gather(&self, own: &[u8]) -> Result<Vec<u8>> {
        self.to_other.send(own.to_vec()).unwrap();
        let mut both = [own.to_vec(), self.from_other.lock().unwrap().recv().unwrap()];
        both.rotate_left(self.rank);
        Ok(both.concat())
    }
}

/// Distances in hops, in order of priority. It keeps the number of vertices that each round
/// reached.
struct Hops(Vec<f64>);

impl Hops {
    fn reach(round: &mut Round, hops: &mut u32, through: u32) -> bool {
        round.sums[0] += f64::from(through < *hops);
        through < mem::replace(hops, through.min(*hops))
    }

    fn record(&mut self, round: &Round) -> bool {
        self.0.push(round.sums[0]);
        true
    }
}

impl VertexProgram for Hops {
    type State = u32;
    type Message = u32;
    type Weight = ();
    const NO_MESSAGE: u32 = u32::MAX;

    fn send(&self, _: VertexId, hops: &u32, (): ()) -> u32 {
        hops + 1
    }

    fn combine(a: u32, b: u32) -> u32 {
        a.min(b)
    }

    fn receive(&self, round: &mut Round, _: VertexId, hops: &mut u32, through: u32) -> bool {
        Self::reach(round, hops, through)
    }

    fn priority(&self, &hops: &u32) -> Option<u64> {
        Some(hops.into())
    }

    fn end_round(&mut self, round: &Round) -> bool {
        self.record(round)
    }
}

impl MessageProgram for Hops {
    type State = u32;
    type Message = u32;
    type Weight = ();

    fn receive(&self, round: &mut Round, _: VertexId, hops: &mut u32, all: &mut [u32]) -> bool {
        Self::reach(round, hops, *all.iter().min().unwrap())
    }

    fn act(&self, _: &mut Round, hops: &mut u32, turn: &mut Turn<'_, '_, Self>) {
        turn.send_to_all(*hops + 1);
    }

    fn end_round(&mut self, round: &Round) -> bool {
        self.record(round)
    }
}

/// Two rounds in which each vertex takes the sum of the states of those that point at it.
struct SumStates;

impl VertexProgram for SumStates {
    type State = u32;
    type Message = u32;
    type Weight = ();
    const NO_MESSAGE: u32 = 0;
    const ALWAYS_ACTIVE: bool = true;

    fn send(&self, _: VertexId, &state: &u32, (): ()) -> u32 {
        state
    }

    fn combine(a: u32, b: u32) -> u32 {
        a.wrapping_add(b)
    }

    fn receive(&self, _: &mut Round, vertex: VertexId, state: &mut u32, sum: u32) -> bool {
        *state = sum ^ u64::from(vertex) as u32;
        false
    }

    fn end_round(&mut self, round: &Round) -> bool {
        round.number < 2
    }
}

/// The states of its vertices after each program, and the totals that it has seen.
fn solve(options: &EngineOptions, half: Option<Half>) -> (Vec<[u32; 3]>, Vec<f64>) {
    let (rt, owned) = (Runtime::with_threads(2).unwrap(), half.as_ref().map(Half::vertices));
    let edges = [0..SPLIT, SPLIT..VERTICES]
        .into_iter()
        .filter(|it| owned.as_ref().is_none_or(|own| own == it));
    let edges = edges.flat_map(|part| {
        let mut random = Random::new(1, part.start as u64);
        let mut vertex = move || (part.start as u64 + random.below(part.len() as u64)) as VertexId;
        (0..20_000).map(move |_| (vertex(), vertex(), 1.0))
    });
    let graph = Graph::from_edges(&rt, VERTICES, true, &Vec::from_iter(edges)).unwrap();
    let (mut engine, mut program) = (Engine::new(&rt, &graph, options).unwrap(), Hops(Vec::new()));
    if let Some(half) = half {
        engine.partition = Box::new(half);
    }

    let start = |vertex: VertexId| if vertex.is_multiple_of(99) { 0 } else { u32::MAX };
    let [mut combined, mut uncombined] = [(); 2].map(|()| engine.array(start).unwrap());
    engine.run(&mut program, &mut combined, |vertex, _| start(vertex) == 0).unwrap();
    let ran = engine.run_messages(&mut program, &mut uncombined, |vertex, _| start(vertex) == 0);
    assert!(ran.is_err() || *uncombined == *combined);
    let mut sums =
        engine.array_by_degree(Along::Each, |vertex, it| (vertex as usize * it) as u32).unwrap();
    engine.run(&mut SumStates, &mut sums, |_, _| true).unwrap();

    let weighted = |first, block: &[u32]| {
        (first..)
            .zip(block)
            .map(|(vertex, &it): (VertexId, _)| vertex as u64 * u64::from(it % 100))
            .sum()
    };
    program.0.push(engine.reduce(&sums, 0_u64, weighted, |a, b| a + b).unwrap() as f64);
    let first = engine.vertices().start;
    let both = |vertex: VertexId, &sum: &u32| {
        [u64::from(vertex) as u32, combined[(vertex - first) as usize], sum]
    };
    (engine.map(&sums, both).unwrap().to_vec(), program.0)
}

#[test]
fn two_partitions_agree_with_one_on_every_engine() {
    for name in <EngineKind as strum::VariantNames>::VARIANTS {
        let options = &EngineOptions::of(name.parse().unwrap());
        let [(to_second, from_first), (to_first, from_second)] = [(); 2].map(|()| mpsc::channel());
        let halves = [
            Half { rank: 0, to_other: to_second, from_other: from_second.into() },
            Half { rank: 1, to_other: to_first, from_other: from_first.into() },
        ];
        let [first, second] = std::thread::scope(|scope| {
            halves
                .map(|half| scope.spawn(|| solve(options, Some(half))))
                .map(|it| it.join().unwrap())
        });
        let (states, totals) = solve(options, None);
        assert!(totals.len() > 5 && first.1 == totals && second.1 == totals, "{name}");
        assert!([first.0, second.0].concat() == states, "{name}");
    }
}
