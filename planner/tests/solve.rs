//! `solve` within a limit on memory, in a process that tunes nothing for it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use tiergraph_algorithms::Problem;
use tiergraph_algorithms::bfs::Bfs;
use tiergraph_algorithms::catalog::{ALGORITHMS, Context, ParameterKind};
use tiergraph_algorithms::cc::Cc;
use tiergraph_algorithms::lcc::Lcc;
use tiergraph_algorithms::pr::Pr;
use tiergraph_algorithms::walk::Walk;
use tiergraph_graph::{Graph, VertexId};
use tiergraph_outofcore::{EngineKind, MessageProgram, Round, Turn, VertexProgram};
use tiergraph_planner::{Plan, Program, solve};
use tiergraph_runtime::{Runtime, RuntimeOptions};

const MIB: u64 = 1 << 20;
/// Its edges take 32 MiB.
const GRAPH: &str = "kron:18";
const STORED: &str = "TIERGRAPH_TEST_STORED";

/// Stores [`GRAPH`], and runs the calling test again in a process of its own, whose memory is then
/// that of `test` alone.
fn isolated(test: impl FnOnce(&Path)) {
    if let Some(stored) = env::var_os(STORED) {
        return test(&PathBuf::from(stored));
    }
    let (folder, rt) = (tempfile::tempdir().unwrap(), Runtime::with_threads(2).unwrap());
    let stored = folder.path().join("graph.tg");
    Graph::load(&rt, GRAPH).unwrap().store(&rt, &stored).unwrap();
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", std::thread::current().name().unwrap()]).env(STORED, stored);
    let said = String::from_utf8(command.output().unwrap().stdout).unwrap();
    assert!(said.contains("ok. 1 passed"), "{said}");
}

fn open(stored: &Path, limit: Option<u64>) -> (Runtime, Graph) {
    let mut options = RuntimeOptions::default();
    (options.threads, options.memory.limit) = (2.try_into().ok(), limit);
    let rt = Runtime::new(&options).unwrap();
    let graph = Graph::load(&rt, stored).unwrap();
    (rt, graph)
}

/// Each vertex finds the first vertex that has a path to it.
#[derive(Clone)]
struct FirstAncestor;

impl VertexProgram for FirstAncestor {
    type State = VertexId;
    type Message = VertexId;
    type Weight = ();
    const NO_MESSAGE: VertexId = VertexId::MAX;

    fn send(&self, _: VertexId, &first: &VertexId, (): ()) -> VertexId {
        first
    }

    fn combine(a: VertexId, b: VertexId) -> VertexId {
        a.min(b)
    }

    fn receive(&self, _: &mut Round, _: VertexId, first: &mut VertexId, other: VertexId) -> bool {
        other < std::mem::replace(first, other.min(*first))
    }
}

/// Each vertex counts the vertices that point at it.
#[derive(Clone)]
struct InDegree;

impl MessageProgram for InDegree {
    type State = u32;
    type Message = u8;
    type Weight = ();

    fn act(&self, _: &mut Round, _: &mut u32, turn: &mut Turn<'_, '_, Self>) {
        turn.send_to_all(0);
    }

    fn receive(&self, _: &mut Round, _: VertexId, count: &mut u32, all: &mut [u8]) -> bool {
        *count = all.len() as u32;
        false
    }
}

#[test]
fn a_graph_larger_than_the_limit_is_solved_from_storage() {
    isolated(|stored| {
        let ((rt, graph), cc) = (open(stored, Some(40 * MIB)), Cc::default());
        let plan = Plan::new(&rt, &graph, &cc).unwrap();
        assert_eq!((plan.engine(), &*plan.variant()), (EngineKind::Paged, "one-pass"));
        assert!(plan.reason().contains("memory needs") && plan.bytes() < 40 * MIB, "{plan:?}");
        let components = solve(&rt, &graph, &cc).unwrap();
        let own = Program::new(FirstAncestor, |vertex| vertex, |_, _| true);
        assert!(*solve(&rt, &graph, &own).unwrap() == *components.labels());
        assert!(rt.memory().peak_bytes() <= 40 * MIB, "{}", rt.memory().peak_bytes());

        let (rt, graph) = open(stored, None);
        cc.verify(&rt, &graph, &components).unwrap();
    });
}

#[test]
fn a_program_without_a_combiner_gets_an_engine_that_can_run_it() {
    isolated(|stored| {
        let (rt, graph) = open(stored, Some(44 * MIB));
        let program = Program::with_messages(InDegree, |_| 0, |_, _| true);
        let mut plan = Plan::new(&rt, &graph, &program).unwrap();
        let engine = plan.engine();
        assert_ne!(engine, EngineKind::Memory);
        let refusal = plan.change(|it| it.engine = Some(EngineKind::Grid)).unwrap_err();
        let remedy = refusal.remedy().unwrap();
        assert_eq!(remedy.settings().map(|it| it.option).collect::<Vec<_>>(), ["engine"]);
        assert_eq!(plan.engine(), engine);
        let degrees = plan.run().unwrap();
        assert_eq!(degrees.iter().map(|&it| it as usize).sum::<usize>(), graph.stats().arcs);
        assert!(rt.memory().peak_bytes() <= 44 * MIB, "{}", rt.memory().peak_bytes());
    });
}

#[test]
fn the_limit_that_a_refusal_names_is_enough() {
    isolated(|stored| {
        let mut pr = Pr::default();
        pr.rounds = Some(2);
        let refusal = {
            let (rt, graph) = open(stored, Some(MIB));
            solve(&rt, &graph, &pr).unwrap_err()
        };
        let remedy = refusal.remedy().unwrap();
        let setting = remedy.settings().next().unwrap();
        assert_eq!(setting.option, "memory");
        let least = MIB * setting.value.unwrap().trim_end_matches("MiB").parse::<u64>().unwrap();
        let (rt, graph) = open(stored, Some(least));
        assert_eq!(solve(&rt, &graph, &pr).unwrap().rounds(), 2);
        assert!(rt.memory().peak_bytes() <= least, "{} of {least}", rt.memory().peak_bytes());
    });
}

#[test]
fn the_limit_holds_over_a_series_of_runs() {
    isolated(|stored| {
        let ((rt, graph), mut walk, mut pr) =
            (open(stored, Some(40 * MIB)), Walk::default(), Pr::default());
        (walk.walkers, walk.length, pr.rounds) = (Some(1 << 20), 1, Some(1));
        for _ in 0..2 {
            drop(solve(&rt, &graph, &pr).unwrap());
            drop(solve(&rt, &graph, &walk).unwrap());
            drop(solve(&rt, &graph, &Bfs::default()).unwrap());
        }
        assert!(rt.memory().peak_bytes() <= 40 * MIB, "{}", rt.memory().peak_bytes());
    });
}

#[test]
fn edges_stay_for_the_next_call_until_their_memory_is_needed() {
    isolated(|stored| {
        let (rt, graph) = open(stored, Some(64 * MIB));
        let (room, bfs) = (rt.memory().room(), Bfs::default());
        assert_eq!(Plan::new(&rt, &graph, &bfs).unwrap().engine(), EngineKind::Memory);
        drop(solve(&rt, &graph, &bfs).unwrap());
        let read = graph.bytes_read();
        drop(solve(&rt, &graph, &bfs).unwrap());
        assert!(graph.bytes_read() == read && rt.memory().room() < room - 24 * MIB);

        assert_ne!(Plan::new(&rt, &graph, &Lcc::default()).unwrap().engine(), EngineKind::Memory);
        assert_eq!(rt.memory().room(), room);
    });
}

#[test]
fn a_run_that_outgrows_memory_starts_again_on_the_next_engine() {
    isolated(|stored| {
        let (rt, graph) = open(stored, Some(72 * MIB));
        let half = rt.memory().room() as usize / 2;
        let program = Program::with_engine::<FirstAncestor>(|engine| {
            let mut firsts = engine.array(|vertex| vertex)?;
            engine.run(&mut FirstAncestor, &mut firsts, |_, _| true)?;
            // No plan knows of this array, as none does of a worklist.
            let is_in_memory = engine.options().kind == EngineKind::Memory;
            is_in_memory.then(|| engine.runtime().memory().zeroed::<u8>(half)).transpose()?;
            Ok(firsts)
        });
        let mut plan = Plan::new(&rt, &graph, &program).unwrap();
        assert_eq!(plan.engine(), EngineKind::Memory);
        let firsts = plan.run().unwrap();
        assert!(plan.engine() == EngineKind::Paged && plan.reason().contains("memory ran out"));
        assert!(rt.memory().room() as usize > 3 * half / 2, "the edges were kept");
        assert!(*firsts == *solve(&rt, &graph, &Cc::default()).unwrap().labels());
    });
}

#[test]
fn each_option_of_the_catalog_is_taken_by_its_own_algorithm_alone() {
    let rt = Runtime::with_threads(1).unwrap();
    let graph = Graph::from_edges(&rt, 2, true, &[(0, 1, 1.0)]).unwrap();
    let context = Context { rt: &rt, graph: &graph, seed: 0, scratch: &[], output: None };
    for (algorithm, other) in ALGORITHMS.iter().zip(ALGORITHMS.iter().cycle().skip(1)) {
        for parameter in algorithm.parameters() {
            let text = match parameter.kind {
                ParameterKind::Choice(names) => names[1],
                ParameterKind::File => continue,
                _ if parameter.name == "simd" => "portable",
                _ => "1",
            };
            let arguments = [parameter.parse(text.as_ref()).unwrap()];
            assert!(algorithm.problem(&context, &arguments).is_ok(), "{}", parameter.name);
            assert!(other.problem(&context, &arguments).is_err());
        }
    }
}
