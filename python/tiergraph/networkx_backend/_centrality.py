"""Centralities."""

import random
from collections.abc import Hashable
from typing import Any

import numpy as np

from .. import _algorithms as tg
from .._ids import Array
from ._converted import Converted, require
from ._functions import answers


def of_degrees(G: Converted, *sides: str) -> dict[Any, float]:
    require(len(G) > 1)
    degrees = tg.degree(G.graph())
    return G.by_node(np.sum([degrees[it] for it in sides], 0) * (1 / (len(G) - 1)))


@answers()
def degree_centrality(G: Converted) -> dict[Any, float]:
    return of_degrees(G, "out", "in") if G.is_directed() else of_degrees(G, "out")


@answers()
def in_degree_centrality(G: Converted) -> dict[Any, float]:
    return of_degrees(G, "in")


@answers()
def out_degree_centrality(G: Converted) -> dict[Any, float]:
    return of_degrees(G, "out")


@answers("loops", unless=lambda it: it["endpoints"])
def betweenness_centrality(
    G: Converted,
    k: int | None = None,
    normalized: bool = True,
    weight: Hashable = None,
    endpoints: bool = False,
    seed: Any = None,
) -> dict[Any, float]:
    count, weighted = len(G), weight is not None
    graph = G.graph(weight, "positive")
    require(count > 2)
    # The sources from which a node may lie on a path.
    others = np.full(count, count - 1)
    if k is None or k == count:
        sums = tg.bc(graph, sources="all", weighted=weighted).values
    else:
        require(
            isinstance(seed, random.Random) and isinstance(k, int) and 1 < k < count
        )
        sums, sources = np.zeros(count), seed.sample(range(count), k)
        for source in sources:
            sums += tg.bc(graph, source=source, weighted=weighted).values
        others[:], others[sources] = k, k - 1
    pairs = others * (count - 2 if normalized else 1 if G.is_directed() else 2)
    return G.by_node(sums * ((1 if normalized else count - 1) / pairs))


def reaching(G: Converted) -> Array:
    """How many other nodes reach each one."""
    if not G.is_directed():
        labels = tg.cc(G.graph()).values
        return np.asarray(np.bincount(labels)[labels] - 1)
    labels, graph = tg.scc(G.graph()).values, G.graph(reverse=True)
    counts = np.zeros(len(G))
    for first in np.unique(labels).tolist():
        counts[first] = tg.bfs(graph, source=first).summary["result"]["reached"] - 1
    return np.asarray(counts[labels])


@answers("loops", "multigraphs", unless=lambda it: it["u"] is not None)
def closeness_centrality(
    G: Converted, u: Any = None, distance: Hashable = None, wf_improved: bool = True
) -> dict[Any, float]:
    graph = G.graph(distance, "positive", reverse=True)
    scores = tg.closeness(graph, weighted=distance is not None).values
    return G.by_node(
        scores * (reaching(G) / max(len(G) - 1, 1)) if wf_improved else scores
    )


@answers(
    "loops",
    "multigraphs",
    unless=lambda it: it["nbunch"] is not None or it["sources"] is not None,
)
def harmonic_centrality(
    G: Converted, nbunch: Any = None, distance: Hashable = None, sources: Any = None
) -> dict[Any, float]:
    graph = G.graph(distance, "positive", reverse=True)
    result = tg.closeness(graph, harmonic=True, weighted=distance is not None)
    return G.by_node(result.values)
