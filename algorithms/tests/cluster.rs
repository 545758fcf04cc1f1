//! Every algorithm on a cluster, against its verifier and against the memory engine.

#[path = "../../outofcore/tests/launchers/mod.rs"]
mod launchers;
mod seeded;

use std::path::PathBuf;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use tiergraph_algorithms::Error;
use tiergraph_algorithms::catalog::{ALGORITHMS, AnyAnswer, Context, Value};
use tiergraph_graph::{Cell, ColumnExt, Graph, OutputFormat, VertexId};
use tiergraph_outofcore::{Cluster, Engine, EngineKind, EngineOptions, Partition};
use tiergraph_runtime::{Runtime, RuntimeOptions};

use crate::launchers::on_ranks;

const RANKS: [usize; 4] = [1, 2, 3, 6];
/// These run beside the default of each algorithm.
const OPTIONS: [&str; 21] = [
    "bfs max_depth=2 target=0",
    "bfs sources=2",
    "sssp target=0 max_distance=5e4",
    "pr weighted rounds=4",
    "bc weighted sources=2 normalize",
    "closeness sources=70 harmonic",
    "closeness sources=2 weighted",
    "katz weighted alpha=1e-60",
    "eigenvector weighted max_rounds=30",
    "hits weighted max_rounds=30",
    "degree weighted",
    "walk weighted length=3",
    "bfs parents",
    "sssp parents",
    "sssp delta=1e4",
    "pr rounds=3",
    "pr variant=delta",
    "bc sources=2",
    "kcore k=3",
    "kcore k=3 variant=deleting",
    "cdlp rounds=1",
];

fn runtime(threads: usize) -> Runtime {
    let mut options = RuntimeOptions::default();
    options.threads = threads.try_into().ok();
    Cluster::join().unwrap().runtime(&options).unwrap()
}

fn assert_same(context: &Context<'_>, [found, expected]: [&dyn AnyAnswer; 2], what: &str) {
    let counts = |answer: &dyn AnyAnswer| {
        let mut fields = answer.result(context).unwrap().fields().to_vec();
        fields.retain(|it| matches!(it.1, Value::Integer(_) | Value::Id(_)) && it.0 != "rounds");
        fields
    };
    assert_eq!(counts(found), counts(expected), "{what}");
    let Some((own, whole)) = found.comparable(context).zip(expected.comparable(context)) else {
        return;
    };
    let size = |vertex: usize| match whole.column.get(vertex as VertexId) {
        Cell::Real(value) if value.is_finite() => value.abs(),
        _ => 0.0,
    };
    let total: f64 = (0..context.graph.vertex_count()).map(size).sum();
    for vertex in found.share().vertices() {
        let cells = (own.column.get(vertex), whole.column.get(vertex));
        let is_close = matches!(cells, (Cell::Real(a), Cell::Real(b))
                                if (a - b).abs() <= (own.tolerance + whole.tolerance) * total);
        assert!(is_close || cells.0.to_bits() == cells.1.to_bits(), "{what}: {vertex}, {cells:?}");
    }
}

fn check<'a>(rt: &Runtime, graph: &Graph, lines: impl IntoIterator<Item = &'a str>) {
    let context = Context { rt, graph, seed: 3, scratch: &[], output: Some(OutputFormat::Tsv) };
    let mut memory = Engine::new(rt, graph, &Default::default()).unwrap();
    let mut engines = [Partition::EdgeCut, Partition::VertexCut].map(|partition| {
        let mut options = EngineOptions::of(EngineKind::Cluster);
        options.partition = partition;
        Engine::new(rt, graph, &options).unwrap()
    });
    for line in lines {
        let problem = seeded::problem(&context, line);
        let expected = problem.solve_on(&mut memory);
        for engine in &mut engines {
            let what = format!("{line}, {}, {:?}", engine.options().partition, graph.stats());
            match (problem.solve_on(engine), &expected) {
                (Err(error), _) if ["dfs", "leiden"].contains(&line) => {
                    assert!(error.to_string().contains("use `engine = "), "{error}");
                }
                (Ok(found), Ok(expected)) => {
                    found.verify(rt, graph).expect(&what);
                    assert_same(&context, [&*found, &**expected], &what);
                }
                (Err(Error::Diverges { .. }), Err(Error::Diverges { .. })) => {}
                (Err(found), Err(expected)) => {
                    assert!(found.to_string().ends_with(&expected.to_string()), "{what}: {found}");
                }
                (Err(error), _) => panic!("{what}: {error}"),
                (_, Err(error)) => panic!("{what}: only the memory engine says {error}"),
            }
        }
    }
}

/// Each algorithm, in few rounds.
fn defaults() -> impl Iterator<Item = &'static str> {
    ALGORITHMS.iter().map(|it| match it.name {
        "closeness" => "closeness sources=9",
        "eigenvector" => "eigenvector max_rounds=30",
        "katz" => "katz alpha=0.002 max_rounds=30",
        "hits" => "hits max_rounds=30",
        name => name,
    })
}

#[test]
fn random_graphs() {
    on_ranks("random_graphs", &RANKS, || {
        let sizes = prop_oneof![1..6_u64, 6..200_u64, 200..3000_u64];
        let (recipes, mut runner) = (seeded::recipes(sizes), TestRunner::new(seeded::config(10)));
        for case in 0..runner.config().cases as usize {
            let rt = runtime(1 + case % 3);
            check(
                &rt,
                &recipes.new_tree(&mut runner).unwrap().current().build(&rt).0,
                defaults().chain(OPTIONS),
            );
        }
    });
}

/// These have rounds that are pulled, several segments of mirrors, and work ahead.
#[test]
fn generated_graphs() {
    on_ranks("generated_graphs", &[2, 6], || {
        let rt = runtime(2);
        for name in ["kron:15", "crawl:16", "road:18"] {
            let lines =
                ["bfs parents", "sssp", "cc", "pr rounds=3", "bc", "tc", "scc", "cdlp rounds=2"];
            check(&rt, &Graph::load(&rt, name).unwrap(), lines);
        }
    });
}

#[test]
fn public_graphs() {
    let Some(folder) = std::env::var_os("TIERGRAPH_TEST_GRAPHS").map(PathBuf::from) else {
        return eprintln!("skipped: TIERGRAPH_TEST_GRAPHS is not set");
    };
    on_ranks("public_graphs", &RANKS, || {
        let (rt, table) =
            (runtime(1), std::fs::read_to_string(folder.join("expected.tsv")).unwrap());
        let rows = table.lines().filter(|line| !line.starts_with('#')).skip(1);
        // The crawl needs a feature of another crate, and the command's tests have it.
        for name in rows.filter_map(|it| it.split('\t').next()).filter(|it| !it.starts_with("cnr"))
        {
            let graph = Graph::load(&rt, folder.join(name)).unwrap();
            check(&rt, &graph, defaults());
        }
    });
}
