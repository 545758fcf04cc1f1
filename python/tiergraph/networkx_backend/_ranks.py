"""Ranks.

NetworkX stops its power iterations at a tolerance that grows with the graph, long before the
ranks have settled. To give its answers, these take its rounds, with the library's product.
"""

import warnings
from collections.abc import Callable, Hashable
from typing import Any

import networkx as nx
import numpy as np

from .. import _algorithms as tg
from .._errors import GraphWarning
from .._ids import Array
from ._converted import Converted, require
from ._functions import answers

# Up to here no product overflows. NetworkX goes on with infinities.
LARGEST = 1e280
# HITS in NetworkX is nearly exact.
HITS_TOLERANCE, HITS_ROUNDS = 1e-12, 2000


def pulling(G: Converted, weight: Hashable) -> Callable[[Array], Array]:
    """The function that sums a vector over each node's incoming edges."""
    graph = G.graph(weight, reverse=True)

    def pull(vector: Array) -> Array:
        require(np.abs(vector).max() < LARGEST)
        return tg.spmv(graph, vector=vector).values

    return pull


def iterate(step: Callable[[Array], Array], x: Array, rounds: int, tol: float) -> Array:
    with np.errstate(all="ignore"):
        for _ in range(rounds):
            last, x = x, step(x)
            if np.abs(x - last).sum() < len(x) * tol:
                return x
    raise nx.PowerIterationFailedConvergence(rounds)


def shares(G: Converted, values: Any, default: Array) -> Array:
    if values is None:
        return default
    vector = G.vector(values)
    require(vector.sum() != 0)
    return np.asarray(vector / vector.sum())


def start_of(G: Converted, values: Any) -> Array:
    require(isinstance(values, dict) and values.keys() == G.adjacency.places.keys())
    return G.vector(values)


@answers()
def pagerank(
    G: Converted,
    alpha: float = 0.85,
    personalization: Any = None,
    max_iter: int = 100,
    tol: float = 1e-6,
    nstart: Any = None,
    weight: Hashable = "weight",
    dangling: Any = None,
) -> dict[Any, float]:
    pull, totals = pulling(G, weight), tg.spmv(G.graph(weight)).values
    is_sink, even = totals == 0, np.full(len(G), 1 / len(G))
    per_weight = np.divide(1, totals, out=np.zeros(len(G)), where=~is_sink)
    restarts = shares(G, personalization, even)
    of_sinks = shares(G, dangling, restarts)

    def step(ranks: Array) -> Array:
        followed = pull(ranks * per_weight) + ranks[is_sink].sum() * of_sinks
        return np.asarray(alpha * followed + (1 - alpha) * restarts)

    return G.by_node(iterate(step, shares(G, nstart, even), max_iter, tol))


@answers()
def eigenvector_centrality(
    G: Converted,
    max_iter: int = 100,
    tol: float = 1e-6,
    nstart: Any = None,
    weight: Hashable = None,
) -> dict[Any, float]:
    pull = pulling(G, weight or None)
    start = np.ones(len(G)) if nstart is None else start_of(G, nstart)
    require(start.sum() != 0)

    def step(scores: Array) -> Array:
        scores = scores + pull(scores)
        return np.asarray(scores / (np.linalg.norm(scores) or 1))

    return G.by_node(iterate(step, start / start.sum(), max_iter, tol))


@answers()
def katz_centrality(
    G: Converted,
    alpha: float = 0.1,
    beta: Any = 1.0,
    max_iter: int = 1000,
    tol: float = 1e-6,
    nstart: Any = None,
    normalized: bool = True,
    weight: Hashable = None,
) -> dict[Any, float]:
    pull = pulling(G, weight)
    base = beta if isinstance(beta, int | float) else start_of(G, beta)
    start = np.zeros(len(G)) if nstart is None else start_of(G, nstart)
    scores = iterate(lambda it: alpha * pull(it) + base, start, max_iter, tol)
    return G.by_node(scores / (np.linalg.norm(scores) or 1) if normalized else scores)


@answers(unless=lambda it: it["nstart"] is not None or not it["normalized"])
def hits(
    G: Converted,
    max_iter: int = 100,
    tol: float = 1e-8,
    nstart: Any = None,
    normalized: bool = True,
) -> tuple[dict[Any, float], dict[Any, float]]:
    graph = G.graph("weight", "positive")
    # In fewer of its own rounds, NetworkX may fail.
    require(max_iter >= 100 and graph.edge_count > 0)
    with warnings.catch_warnings(action="ignore", category=GraphWarning):
        result = tg.hits(
            graph, weighted=True, tolerance=HITS_TOLERANCE, max_rounds=HITS_ROUNDS
        )
    require(result.summary["result"]["converged"])
    return G.by_node(result["hub"]), G.by_node(result["authority"])
