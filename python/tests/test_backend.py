"""The backend against NetworkX itself, on seeded graphs."""

import copy
import os
import pickle
import random
from collections.abc import Iterator

import networkx as nx
import pytest

from tiergraph.networkx_backend import can_run
from tiergraph.networkx_backend._functions import FUNCTIONS, Function

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions")
COMMUNITIES = ["leiden_communities", "louvain_communities"]


def graphs():
    for seed in range(24):
        draw = random.Random(seed)
        count = draw.choice([3, 8, 25])
        graph = [nx.Graph, nx.DiGraph][seed % 2]() if seed < 20 else nx.MultiGraph()
        nodes = [it if seed % 3 else (it, "x") for it in draw.sample(range(99), count)]
        graph.add_nodes_from(nodes)
        for _ in range(count * draw.choice([1, 4])):
            ends = draw.choices(nodes, k=2) if seed % 5 == 0 else draw.sample(nodes, 2)
            weight = draw.randint(seed % 7 > 0, 5) if seed % 4 < 2 else draw.random()
            graph.add_edge(*ends, **{"weight": weight} if draw.random() < 0.9 else {})
        yield graph
    yield from (
        nx.Graph(),
        nx.DiGraph(),
        nx.empty_graph(1),
        nx.empty_graph(2, nx.DiGraph),
    )
    parallel = nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 0), (2, 3)])
    yield parallel.edge_subgraph([(0, 1, 1), (1, 2, 0), (2, 3, 0)])
    yield nx.DiGraph([(0, 1, {"weight": -2}), (1, 2, {"weight": 1}), (0, 2)])


def calls(name, graph):
    """The keywords of some calls, which take each parameter in turn."""
    nodes, parameters = [*graph, "absent"], FUNCTIONS[name].signature.parameters
    first, other = nodes[0], nodes[len(nodes) // 2]
    needed = {"source": first, "target": other, "n": first}
    needed = {key: it for key, it in needed.items() if key in parameters}
    shares = {node: place % 3 for place, node in enumerate(graph)}
    choices = {
        "source": ["absent", other, None],
        "target": ["absent", None],
        "weight": ["weight", None],
        "distance": ["weight"],
        "cutoff": [0, 1.5, 4],
        "nodes": [first, nodes[::2]],
        "normalized": [False],
        "wf_improved": [False],
        "count_zeros": [False],
        "max_iter": [2] * (name != "hits"),
        "alpha": [0.01, 1e9],
        "personalization": [shares, {"absent": 1}],
        "nstart": [shares],
        "dangling": [shares],
        "beta": [2, shares],
        "k": [2],
    }
    seed = {"seed": 5} if "seed" in parameters else {}
    yield needed
    for key in parameters.keys() & choices.keys():
        yield from (needed | seed | {key: value} for value in choices[key])


def outcome(name, graph, keywords, backend):
    try:
        found = FUNCTIONS[name].theirs(graph, **keywords, backend=backend)
        found = list(found) if isinstance(found, Iterator) else found
    except Exception as error:  # noqa: BLE001
        return type(error), str(error)
    if name == "strongly_connected_components":
        return set(map(frozenset, found))
    return (
        (list(found.nodes), list(found.edges.data()))
        if hasattr(found, "edges")
        else found
    )


def assert_close(found, expected, what):
    if isinstance(expected, dict):
        assert isinstance(found, dict) and found.keys() == expected.keys(), what
        found, expected = [found[it] for it in expected], list(expected.values())
    if isinstance(expected, list | tuple):
        assert len(found) == len(expected), what
        for pair in zip(found, expected, strict=True):
            assert_close(*pair, what)
    elif isinstance(expected, float):
        assert found == pytest.approx(expected, abs=1e-8, rel=1e-8), what
    else:
        assert found == expected, what


@pytest.mark.parametrize("name", sorted(FUNCTIONS.keys() - COMMUNITIES))
def test_answers_and_exceptions_are_those_of_networkx(name, monkeypatch):
    ask, asked, offered = Function.ask_networkx, [], 0
    counted = lambda *args, **kwargs: asked.append(1) or ask(*args, **kwargs)
    monkeypatch.setattr(Function, "ask_networkx", counted)
    for number, graph in enumerate(graphs()):
        # Where several vectors tie, NetworkX starts from a random one.
        if name == "hits" and (graph.size() < 2 * len(graph) or len(graph) < 8):
            continue
        for keywords in calls(name, graph):
            if can_run(name, (graph,), keywords) is True:
                both = (
                    outcome(name, graph, keywords, it)
                    for it in ("tiergraph", "networkx")
                )
                assert_close(*both, (number, keywords))
                offered += 1
    assert offered - len(asked) >= 4


@pytest.mark.parametrize("name", COMMUNITIES)
def test_communities(name):
    graph = nx.ring_of_cliques(6, 5)
    found = FUNCTIONS[name].theirs(graph, backend="tiergraph")
    assert found == [set(range(first, first + 5)) for first in range(0, 30, 5)]


def test_strong_components_come_after_those_that_they_reach():
    graph = nx.gnm_random_graph(200, 260, seed=1, directed=True)
    parts = nx.strongly_connected_components(graph, backend="tiergraph")
    place = {node: number for number, part in enumerate(parts) for node in part}
    assert all(place[source] >= place[target] for source, target in graph.edges)


def test_it_declines_what_would_differ():
    path = nx.path_graph(3)
    for graph, keywords, reason in [
        (nx.Graph([(0, 0), (0, 1)]), {}, "self loops"),
        (nx.MultiGraph(path), {}, "parallel"),
        (path, {"weight": lambda *_: 1}, "function"),
    ]:
        assert reason in can_run("pagerank", (graph,), keywords)
    with pytest.raises(NotImplementedError):
        nx.community.louvain_communities(path, seed=1, backend="tiergraph")


def test_the_conversion_is_cached_until_the_graph_changes():
    def count(it):
        return nx.number_connected_components(it, backend="tiergraph")

    graph = nx.empty_graph(4)
    view = graph.subgraph([0, 1, 2])
    assert (count(graph), count(view)) == (4, 3)
    [cached] = graph.__networkx_cache__["backends"]["tiergraph"].values()
    [built] = cached.graphs.values()
    assert count(graph) == 4 and [*cached.graphs.values()] == [built]
    assert count(pickle.loads(pickle.dumps(graph))) == count(copy.deepcopy(graph)) == 4
    graph.add_edge(0, 1)
    assert (count(graph), count(view)) == (3, 2)


def test_a_script_needs_no_change(python):
    program = """
        import sys, networkx as nx
        assert "tiergraph" not in sys.modules
        graph = nx.karate_club_graph()
        ranks = nx.pagerank(graph)
        print(max(ranks, key=ranks.get), *graph.__networkx_cache__["backends"])
    """
    environment = os.environ | {"NETWORKX_BACKEND_PRIORITY": "tiergraph"}
    assert python(program, env=environment) == "33 tiergraph\n"
    listed = nx.utils.backends.backend_info["tiergraph"]["functions"]
    assert listed.keys() == FUNCTIONS.keys() and "tiergraph" in nx.pagerank.backends
