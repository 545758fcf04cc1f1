"""Times the Python package against its peers: from NumPy arrays to the answer as an array.

The method is in docs/benchmarks.md.
"""

import argparse
import functools
import multiprocessing
import signal
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import igraph
import networkit as nk
import numpy as np
import pyarrow.parquet
import rustworkx as rx
import scipy
import tiergraph as tg

TRIALS, SOURCES = 5, 16
# Whatever has taken more seconds gets no further trial.
LONG = 3.0
# A peer is stopped after so many, which then count as its time.
LONGEST = 60.0
UNDIRECTED = ("core numbers", "triangles", "leiden")
Array = np.ndarray[Any, Any]


@dataclass(frozen=True, eq=False)
class Edges:
    """Those of a simple graph. An undirected one comes once."""

    sources: Array
    targets: Array
    weights: Array | None
    count: int
    directed: bool
    hub: int


@dataclass
class System:
    name: str
    build: Callable[[Edges], Any]
    solvers: dict[str, Callable[[Any, Edges], Any]]


def scipy_graph(edges: Edges) -> Any:
    weights = np.ones(len(edges.sources)) if edges.weights is None else edges.weights
    ends = (edges.sources, edges.targets)
    return scipy.sparse.csr_array((weights, ends), (edges.count,) * 2)


def scipy_ranks(matrix: Any, edges: Edges) -> Array:
    """SciPy has no PageRank, so this is the loop that its users write."""
    degrees = matrix.sum(1) if edges.directed else matrix.sum(1) + matrix.sum(0)
    is_sink, ranks = degrees == 0, np.full(edges.count, 1 / edges.count)
    while True:
        shares = ranks / np.maximum(degrees, 1)
        pulled = matrix.T @ shares + (0 if edges.directed else matrix @ shares)
        rest = (0.85 * ranks[is_sink].sum() + 0.15) / edges.count
        last, ranks = ranks, 0.85 * pulled + rest
        if np.abs(ranks - last).sum() < 1e-6:
            return np.asarray(ranks)


def networkit_graph(edges: Edges) -> Any:
    ends = (edges.sources.view(np.uint64), edges.targets.view(np.uint64))
    given = ends if edges.weights is None else (edges.weights, ends)
    return nk.GraphFromCoo(
        given, edges.count, edges.weights is not None, edges.directed
    )


def networkit_ranks(graph: Any, _: Edges) -> Any:
    sinks = nk.centrality.SinkHandling.DistributeSinks
    ranks = nk.centrality.PageRank(graph, 0.85, 1e-6, False, sinks)
    ranks.norm = nk.centrality.Norm.L1_NORM
    return ranks.run().scores()


def networkit_components(graph: Any, edges: Edges) -> Any:
    kinds = nk.components
    find = (
        kinds.WeaklyConnectedComponents if edges.directed else kinds.ConnectedComponents
    )
    return find(graph).run().getPartition().getVector()


def rustworkx_graph(edges: Edges) -> Any:
    graph: Any = rx.PyDiGraph() if edges.directed else rx.PyGraph()
    graph.add_nodes_from(range(edges.count))
    ends = edges.sources.tolist(), edges.targets.tolist()
    if edges.weights is None:
        graph.add_edges_from_no_data(zip(*ends, strict=True))
    else:
        graph.add_edges_from(zip(*ends, edges.weights.tolist(), strict=True))
    return graph


def igraph_graph(edges: Edges) -> Any:
    ends = np.column_stack([edges.sources, edges.targets])
    return igraph.Graph(edges.count, ends, directed=edges.directed)


OURS = System(
    "tiergraph",
    lambda it: tg.from_edges(
        it.sources, it.targets, it.weights, it.directed, vertices=it.count
    ),
    {
        "pr": lambda graph, _: tg.pr(graph).values,
        "cc": lambda graph, _: tg.cc(graph).values,
        "sssp": lambda graph, it: tg.sssp(graph, source=it.hub).values,
        "bc": lambda graph, _: tg.bc(graph, sources=SOURCES).values,
        "core numbers": lambda graph, _: tg.kcore(graph).values,
        "triangles": lambda graph, _: tg.tc(graph).values,
        "leiden": lambda graph, _: tg.leiden(graph).values,
    },
)
PEERS = [
    System(
        "SciPy",
        scipy_graph,
        {
            "pr": scipy_ranks,
            "cc": lambda graph, _: scipy.sparse.csgraph.connected_components(graph)[1],
            "sssp": lambda graph, it: scipy.sparse.csgraph.dijkstra(
                graph, it.directed, it.hub
            ),
        },
    ),
    System(
        "NetworKit",
        networkit_graph,
        {
            "pr": networkit_ranks,
            "cc": networkit_components,
            "sssp": lambda graph, it: (
                nk.distance.Dijkstra(graph, it.hub, False).run().getDistances()
            ),
            "bc": lambda graph, _: (
                nk.centrality.EstimateBetweenness(graph, SOURCES, False, True)
                .run()
                .scores()
            ),
            "core numbers": lambda graph, _: (
                nk.centrality.CoreDecomposition(graph).run().scores()
            ),
            "triangles": lambda graph, _: (
                nk.centrality.LocalClusteringCoefficient(graph, True).run().scores()
            ),
            "leiden": lambda graph, _: (
                nk.community.ParallelLeiden(graph).run().getPartition().getVector()
            ),
        },
    ),
    System(
        "igraph",
        igraph_graph,
        {
            "pr": lambda graph, _: graph.pagerank(),
            "cc": lambda graph, _: graph.connected_components("weak").membership,
            "sssp": lambda graph, it: graph.distances(it.hub, weights=it.weights),
            "bc": lambda graph, it: graph.betweenness(
                sources=np.random.default_rng(0).choice(it.sources, SOURCES).tolist()
            ),
            "core numbers": lambda graph, _: graph.coreness(),
            "triangles": lambda graph, _: graph.transitivity_local_undirected(),
            "leiden": lambda graph, _: graph.community_leiden("modularity").membership,
        },
    ),
    System(
        "rustworkx",
        rustworkx_graph,
        {
            "pr": lambda graph, it: [
                *rx.pagerank(
                    graph if it.directed else graph.to_directed(), tol=1e-6 / it.count
                ).values()
            ],
            "cc": lambda graph, it: len(
                rx.weakly_connected_components(graph)
                if it.directed
                else rx.connected_components(graph)
            ),
            "sssp": lambda graph, it: [
                *rx.dijkstra_shortest_path_lengths(graph, it.hub, float).values()
            ],
            "core numbers": lambda graph, _: rx.core_number(graph),
            "triangles": lambda graph, _: rx.transitivity(graph),
        },
    ),
]


def timed(system: System, problem: str, edges: Edges, limit: float) -> float:
    """The least seconds of some trials, in a process that is stopped if one passes the `limit`."""
    least = multiprocessing.RawValue("d", limit)

    def trials() -> None:
        first = time.perf_counter()
        for _ in range(TRIALS):
            # The first trial may be slower than the others.
            signal.setitimer(signal.ITIMER_REAL, limit + min(limit, 1))
            began = time.perf_counter()
            graph = system.build(edges)
            np.asarray(system.solvers[problem](graph, edges))
            least.value = min(least.value, time.perf_counter() - began)
            del graph
            if time.perf_counter() - first > LONG:
                break

    child = multiprocessing.get_context("fork").Process(target=trials)
    child.start()
    child.join()
    assert child.exitcode in (0, -signal.SIGALRM), (system.name, problem)
    return float(least.value)


def edges_of(name: str, *, undirected: bool = False, weighted: bool = False) -> Edges:
    graph = tg.load(name, undirected=undirected, no_weights=True)
    with tempfile.TemporaryDirectory() as folder:
        line = ["export", name, f"{folder}/edges.parquet", "--no-weights"]
        command = [
            sys.executable,
            "-m",
            "tiergraph",
            *line,
            *["--undirected"] * undirected,
        ]
        subprocess.run(command, check=True, capture_output=True)
        table = pyarrow.parquet.read_table(line[2])
    sources, targets = (
        np.searchsorted(graph.ids, it.to_numpy()) for it in table.columns
    )
    draw = np.random.default_rng(0)
    weights = draw.integers(1, 256, len(sources)).astype(float) if weighted else None
    return Edges(
        sources,
        targets,
        weights,
        graph.vertex_count,
        graph.directed,
        int(np.bincount(sources).argmax()),
    )


def best_peer(problem: str, edges: Edges) -> tuple[float, str]:
    best = (LONGEST, "all over")
    for peer in PEERS:
        if (
            problem in peer.solvers
            and (seconds := timed(peer, problem, edges, best[0])) < best[0]
        ):
            best = (seconds, peer.name)
    return best


def small_calls() -> None:
    ends = np.arange(10), (np.arange(10) + 1) % 10
    graph = tg.from_edges(*ends)
    calls = {
        name: functools.partial(solve, graph, Edges(*ends, None, 10, True, 0))
        for name, solve in OURS.solvers.items()
        if name not in ("bc", "sssp")
    }
    calls["from_edges and pr"] = functools.partial(
        lambda: tg.pr(tg.from_edges(*ends)).values
    )
    for name, call in calls.items():
        micros = 1e6 * statistics.median(timeit.repeat(call, number=1, repeat=1000))
        print(f"{name}, on ten vertices: {micros:.0f} microseconds")
    program = (
        "import numpy, time; t = time.time(); import tiergraph; print(time.time() - t)"
    )
    seconds = (
        float(subprocess.check_output([sys.executable, "-c", program]))
        for _ in range(9)
    )
    print(f"import, beyond NumPy: {1e3 * statistics.median(seconds):.0f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", help="generators or files")
    small_calls()
    ratios = []
    print("\n| Graph | Problem | Ours | Best peer | Ratio |\n|---|---|---|---|---|")
    for name in parser.parse_args().graphs:
        plain = edges_of(name)
        races = [(edges_of(name, weighted=True), ["sssp"])]
        if plain.directed:
            races += [
                (plain, ["pr", "cc", "bc"]),
                (edges_of(name, undirected=True), [*UNDIRECTED]),
            ]
        else:
            races += [(plain, ["pr", "cc", "bc", *UNDIRECTED])]
        for edges, problems in races:
            for problem in problems:
                ours = timed(OURS, problem, edges, LONGEST)
                theirs, peer = best_peer(problem, edges)
                ratios.append(theirs / ours)
                figures = f"{ours:.3g} | {peer} {theirs:.3g} | {theirs / ours:.1f}"
                print(f"| {Path(name).stem} | {problem} | {figures} |", flush=True)
    if ratios:
        print(
            f"\ngeometric mean {statistics.geometric_mean(ratios):.2f}, least {min(ratios):.2f}"
        )


if __name__ == "__main__":
    main()
