//! What is particular to the engines whose state is on storage.

use std::sync::Mutex;

use tiergraph_alloc::Accounting;
use tiergraph_graph::{Error, Graph, Random, VertexId};
use tiergraph_outofcore::{
    Delivery, Engine, EngineKind, EngineOptions, MessageProgram, Round, Traffic, Turn,
    VertexProgram,
};
use tiergraph_runtime::{Runtime, RuntimeOptions};

/// With no cache, and `kib` for the messages of each worker.
fn with_little_memory(kind: EngineKind, kib: u64) -> EngineOptions {
    let mut options = EngineOptions::of(kind);
    (options.cache_limit, options.message_limit) = (Some(0), Some(kib << 10));
    options
}

/// One vertex in `stride` sends its number for some rounds, and all add up what they get.
struct SumSenders {
    stride: VertexId,
    rounds: u64,
}

impl VertexProgram for SumSenders {
    type State = u64;
    type Message = u64;
    type Weight = u64;
    const NO_MESSAGE: u64 = 0;
    const WAKES_ALL: bool = true;

    fn send(&self, vertex: VertexId, _: &u64, weight: u64) -> u64 {
        u64::from(vertex) * weight
    }

    fn combine(a: u64, b: u64) -> u64 {
        a + b
    }

    fn receive(&self, round: &mut Round, vertex: VertexId, sum: &mut u64, more: u64) -> bool {
        *sum += more;
        vertex.is_multiple_of(self.stride) && round.number < self.rounds
    }
}

fn sum_senders(
    rt: &Runtime,
    graph: &Graph,
    options: &EngineOptions,
    stride: VertexId,
    rounds: u64,
) -> (Vec<u64>, Traffic) {
    let mut engine = Engine::new(rt, graph, options).unwrap();
    let mut sums = engine.array(|_| 0).unwrap();
    engine.run(&mut SumSenders { stride, rounds }, &mut sums, |_, _| false).unwrap();
    let before = engine.traffic();
    engine
        .run(&mut SumSenders { stride, rounds }, &mut sums, |it, _| it.is_multiple_of(stride))
        .unwrap();
    (sums.to_vec(), engine.traffic() - before)
}

#[test]
fn less_memory_takes_more_levels_of_merging_or_of_splitting() {
    let rt = Runtime::with_threads(2).unwrap();
    let graph = Graph::load(&rt, "urand:17").unwrap();
    let (expected, _) = sum_senders(&rt, &graph, &EngineOptions::default(), 1, 1);
    let once = 8 * graph.stats().arcs as u64;
    for kind in [EngineKind::Sortreduce, EngineKind::Multilog] {
        let [little, some, ample] = [24, 1000, 100_000].map(|kib| {
            let (sums, traffic) = sum_senders(&rt, &graph, &with_little_memory(kind, kib), 1, 1);
            assert!(sums == expected, "{kind} in {kib} KiB");
            traffic.bytes_written
        });
        assert!(
            little > 3 * once && (1..2 * once).contains(&some) && ample == 0,
            "{kind}: {little}, {some}"
        );
    }
}

#[test]
fn the_edge_log_spares_the_pages_of_scattered_vertices_that_stay_active() {
    let rt = Runtime::with_threads(2).unwrap();
    let graph = Graph::load(&rt, "urand:17").unwrap();
    let [with, without] = [false, true].map(|is_off| {
        let mut options = with_little_memory(EngineKind::Multilog, 4000);
        options.without_edge_log = is_off;
        sum_senders(&rt, &graph, &options, 101, 20)
    });
    assert!(
        with.0 == without.0 && with.0 == sum_senders(&rt, &graph, &Default::default(), 101, 20).0
    );
    assert!(3 * with.1.bytes_read < without.1.bytes_read, "{:?}, {:?}", with.1, without.1);
}

/// Each vertex finds the first that has a path to it.
struct FirstAncestor(u64);

impl VertexProgram for FirstAncestor {
    type State = VertexId;
    type Message = VertexId;
    type Weight = ();
    const NO_MESSAGE: VertexId = VertexId::MAX;
    const TAKES_EARLY_MESSAGES: bool = true;

    fn send(&self, _: VertexId, &first: &VertexId, (): ()) -> VertexId {
        first
    }

    fn combine(a: VertexId, b: VertexId) -> VertexId {
        a.min(b)
    }

    fn receive(&self, _: &mut Round, _: VertexId, first: &mut VertexId, other: VertexId) -> bool {
        other < std::mem::replace(first, other.min(*first))
    }

    fn end_round(&mut self, round: &Round) -> bool {
        self.0 = round.number;
        true
    }
}

#[test]
fn an_early_message_goes_on_in_the_same_round() {
    let rt = Runtime::with_threads(1).unwrap();
    let path: Vec<_> = (0..7).map(|step| (step << 14, (step + 1) << 14, 1.0)).collect();
    let graph = Graph::from_edges(&rt, 8 << 14, true, &path).unwrap();
    for (delivery, rounds) in [(Delivery::Synchronous, 8), (Delivery::Asynchronous, 1)] {
        let (mut options, mut program) =
            (EngineOptions::of(EngineKind::Multilog), FirstAncestor(0));
        options.delivery = delivery;
        let mut engine = Engine::new(&rt, &graph, &options).unwrap();
        let mut firsts = engine.array(|vertex| vertex).unwrap();
        engine.run(&mut program, &mut firsts, |vertex, _| vertex == 0).unwrap();
        assert_eq!((firsts[7 << 14], firsts[1], program.0), (0, 1, rounds));
    }
}

/// Some vertices drop and add edges in each round, and check each list against a model of it.
struct ChangeEdges(Vec<Mutex<Vec<(VertexId, u64)>>>);

impl MessageProgram for ChangeEdges {
    /// The turns that it has had.
    type State = u32;
    type Message = ();
    type Weight = u64;
    const CHANGES_EDGES: bool = true;

    fn receive(&self, _: &mut Round, _: VertexId, _: &mut u32, _: &mut [()]) -> bool {
        true
    }

    fn act(&self, round: &mut Round, turns: &mut u32, turn: &mut Turn<'_, '_, Self>) {
        let (mut model, vertices) =
            (self.0[turn.vertex() as usize].lock().unwrap(), self.0.len() as u64);
        assert!((0..turn.degree()).map(|it| turn.edge(it)).eq(model.iter().copied()));
        let mut random = Random::new(round.number, turn.vertex().into());
        let (divisor, added) = (random.below(12) as VertexId, random.below(8).saturating_sub(3));
        turn.retain(|target, _| !target.is_multiple_of(divisor));
        model.retain(|edge| !edge.0.is_multiple_of(divisor));
        for _ in 0..added {
            model.push((random.below(vertices) as VertexId, random.bits()));
            turn.add(model[model.len() - 1].0, model[model.len() - 1].1);
        }
        // Rounds are sparse and dense by turns.
        for _ in 0..[random.below(40) / 39, 3, 4, 4, 3, 2][round.number as usize % 6] {
            turn.send(random.below(vertices) as VertexId, ());
        }
        *turns += 1;
    }

    fn end_round(&mut self, round: &Round) -> bool {
        round.number < 40
    }
}

#[test]
fn changed_lists_last_for_one_run_and_never_reach_the_graph() {
    let (rt, folder) = (Runtime::with_threads(3).unwrap(), tempfile::tempdir().unwrap());
    let path = folder.path().join("g.tg");
    Graph::load(&rt, "kron:14").unwrap().store(&rt, &path).unwrap();
    let (before, graph) = (std::fs::read(&path).unwrap(), Graph::load(&rt, &path).unwrap());
    let (edges, weights) = (graph.outgoing(&rt).unwrap(), graph.weights(&rt).unwrap().unwrap());
    for kind in [EngineKind::Memory, EngineKind::Paged, EngineKind::Multilog] {
        let mut engine = Engine::new(&rt, &graph, &with_little_memory(kind, 64)).unwrap();
        for first in [1, 50] {
            let edge = |at: usize| (edges.targets()[at], weights.get(at) as u64);
            let list = |vertex| Mutex::new(edges.offsets().edges(vertex).map(edge).collect());
            let (mut program, mut turns) =
                (ChangeEdges(edges.vertices().map(list).collect()), engine.array(|_| 0).unwrap());
            engine
                .run_messages(&mut program, &mut turns, |it, _| it.is_multiple_of(first))
                .unwrap();
            assert!(turns.iter().sum::<u32>() > 100_000);
        }
    }
    assert!(std::fs::read(&path).unwrap() == before);
}

/// Every vertex sends this many messages to the one at this place, which counts them.
struct SendToOne(u64, VertexId);

impl MessageProgram for SendToOne {
    type State = u64;
    type Message = [u64; 8];
    type Weight = ();

    fn receive(&self, _: &mut Round, _: VertexId, count: &mut u64, all: &mut [[u64; 8]]) -> bool {
        *count += all.iter().map(|message| message[7]).sum::<u64>();
        false
    }

    fn act(&self, _: &mut Round, _: &mut u64, turn: &mut Turn<'_, '_, Self>) {
        (0..self.0).for_each(|_| turn.send(self.1, [1; 8]));
    }
}

#[test]
fn a_vertex_gets_more_messages_than_a_worker_has_room_for_unless_the_budget_forbids() {
    let mut options = RuntimeOptions::default();
    let in_use = Runtime::with_threads(1).unwrap().memory().cap_for(0);
    (options.threads, options.memory.limit) =
        (std::num::NonZero::new(2), Some(in_use + (64 << 20)));
    let rt = Runtime::new(&options).unwrap();
    let graph = Graph::from_edges(&rt, 1000, true, &[]).unwrap();
    let run = |mut program: SendToOne| {
        let mut engine =
            Engine::new(&rt, &graph, &with_little_memory(EngineKind::Multilog, 1000)).unwrap();
        let mut counts = engine.array(|_| 0).unwrap();
        engine.run_messages(&mut program, &mut counts, |_, _| true).map(|()| counts[777])
    };
    assert_eq!(run(SendToOne(50, 777)).unwrap(), 50_000);
    let said = run(SendToOne(1100, 777)).unwrap_err().to_string();
    assert!(
        said.contains("a vertex that is sent 1100000 messages in one round needs `memory = "),
        "{said}"
    );
    assert!(matches!(run(SendToOne(1, 1000)), Err(Error::Unsuitable { .. })));
}
