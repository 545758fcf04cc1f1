"""Distances and paths. Of parallel edges the lightest counts, in NetworkX too."""

import math
from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from .. import _algorithms as tg
from .._ids import Array
from .._result import Result
from ._components import is_connected, is_strongly_connected
from ._converted import Converted, require
from ._functions import Arguments, answers

Lengths = dict[Any, float]
# NetworkX searches so many nodes in less time than a call of the library takes.
FEW_NODES = 256


def is_bounded(arguments: Arguments) -> bool:
    is_pair = all(arguments.get(it) is not None for it in ("source", "target"))
    is_unweighted = arguments.get("weight") is None
    is_small = len(arguments["G"]) < FEW_NODES
    return (
        is_small or arguments.get("cutoff") is not None or (is_pair and is_unweighted)
    )


def has_other_method(arguments: Arguments) -> bool:
    return arguments.get("method") not in (None, "dijkstra")


of_paths = answers("loops", "multigraphs", unless=has_other_method, local=is_bounded)


def search(
    G: Converted, source: Any, weight: Hashable, reverse: bool = False, **bounds: Any
) -> Result:
    graph = G.graph(weight, "not negative", reverse=reverse)
    return tg.sssp(graph, source=G.place(source), **bounds)


def typed(G: Converted, distances: Array, weight: Hashable) -> Array:
    """Sums of whole weights are whole."""
    weights = G.weights(weight)
    is_whole = weights is None or weights.dtype.kind != "f"
    return distances.astype(np.int64) if is_whole else distances


def lengths(
    G: Converted,
    source: Any,
    weight: Hashable,
    cutoff: Any = None,
    reverse: bool = False,
) -> Lengths:
    """The nodes that are reached, the nearest first."""
    require(cutoff is None or (isinstance(cutoff, int | float) and cutoff >= 0))
    bound = None if cutoff == math.inf else cutoff
    distances = search(G, source, weight, reverse, max_distance=bound).values
    reached = np.flatnonzero(np.isfinite(distances))
    is_other = reached != G.place(source)
    order = reached[np.lexsort((is_other, distances[reached]))]
    values = typed(G, distances[order], weight).tolist()
    return dict(zip(G.nodes[order].tolist(), values, strict=True))


def hops(G: Converted, source: Any, cutoff: Any, reverse: bool = False) -> Lengths:
    # NetworkX takes a further step from any level that is below the cutoff.
    is_fraction = isinstance(cutoff, float) and math.isfinite(cutoff)
    return lengths(
        G, source, None, math.ceil(cutoff) if is_fraction else cutoff, reverse
    )


@of_paths
def single_source_shortest_path_length(
    G: Converted, source: Any, cutoff: Any = None
) -> Lengths:
    return hops(G, source, cutoff)


@of_paths
def single_target_shortest_path_length(
    G: Converted, target: Any, cutoff: Any = None
) -> Lengths:
    return hops(G, target, cutoff, reverse=True)


@of_paths
def single_source_dijkstra_path_length(
    G: Converted, source: Any, cutoff: Any = None, weight: Hashable = "weight"
) -> Lengths:
    return lengths(G, source, weight, cutoff)


@of_paths
def single_source_bellman_ford_path_length(
    G: Converted, source: Any, weight: Hashable = "weight"
) -> Lengths:
    return lengths(G, source, weight)


@of_paths
def all_pairs_shortest_path_length(
    G: Converted, cutoff: Any = None
) -> Iterator[tuple[Any, Lengths]]:
    # What is left to NetworkX must be so before the first is asked for.
    hops(G, G.nodes[0], cutoff)
    return ((node, hops(G, node, cutoff)) for node in G.nodes)


@of_paths
def all_pairs_dijkstra_path_length(
    G: Converted, cutoff: Any = None, weight: Hashable = "weight"
) -> Iterator[tuple[Any, Lengths]]:
    lengths(G, G.nodes[0], weight, cutoff)
    return ((node, lengths(G, node, weight, cutoff)) for node in G.nodes)


@of_paths
def dijkstra_path_length(
    G: Converted, source: Any, target: Any, weight: Hashable = "weight"
) -> float:
    end = G.place(target)
    distance = search(G, source, weight, target=end).values[end : end + 1]
    require(np.isfinite(distance).all())
    length: float = typed(G, distance, weight).item()
    return length


@of_paths
def shortest_path_length(
    G: Converted,
    source: Any = None,
    target: Any = None,
    weight: Hashable = None,
    method: str = "dijkstra",
) -> Any:
    require(method == "dijkstra")
    if source is None and target is None:
        return all_pairs_dijkstra_path_length(G, weight=weight)
    if source is None:
        return lengths(G, target, weight, reverse=True)
    if target is None:
        return lengths(G, source, weight)
    return dijkstra_path_length(G, source, target, weight)


@answers("loops", local=is_bounded)
def dijkstra_path(
    G: Converted, source: Any, target: Any, weight: Hashable = "weight"
) -> list[Any]:
    """Which of several shortest paths NetworkX takes, only it can say."""
    G.weights(weight, "positive")
    result = search(G, source, weight, target=G.place(target))
    path, distances = result.summary["result"]["path"], result.values
    require(path is not None)
    nodes: list[Any] = G.nodes[path].tolist()
    incoming = G.original.pred if G.is_directed() else G.original.adj
    for before, node in pairwise(nodes):
        for other, data in incoming[node].items():
            length = 1 if weight is None else data.get(weight, 1)
            through = distances[G.place(other)] + length
            require(
                other == before or not math.isclose(through, distances[G.place(node)])
            )
    return nodes


@answers(
    "loops",
    unless=lambda it: (
        it["source"] is None or it["target"] is None or has_other_method(it)
    ),
    local=is_bounded,
)
def shortest_path(
    G: Converted,
    source: Any = None,
    target: Any = None,
    weight: Hashable = None,
    method: str = "dijkstra",
) -> list[Any]:
    require(method == "dijkstra")
    return dijkstra_path(G, source, target, weight)


@answers(
    "loops",
    "multigraphs",
    unless=lambda it: it["source"] is None or it["target"] is None,
    local=is_bounded,
)
def has_path(G: Converted, source: Any, target: Any) -> bool:
    return bool(
        search(G, source, None, target=G.place(target)).summary["result"]["found"]
    )


def reached(G: Converted, source: Any, reverse: bool) -> set[Any]:
    distances = search(G, source, None, reverse).values
    return set(G.nodes[np.isfinite(distances) & (distances > 0)].tolist())


@of_paths
def descendants(G: Converted, source: Any) -> set[Any]:
    return reached(G, source, reverse=False)


@of_paths
def ancestors(G: Converted, source: Any) -> set[Any]:
    return reached(G, source, reverse=True)


@of_paths
def average_shortest_path_length(
    G: Converted, weight: Hashable = None, method: str | None = None
) -> float:
    graph = G.graph(weight, "positive")
    require(
        len(G) > 1 and (is_strongly_connected if G.is_directed() else is_connected)(G)
    )
    closeness = tg.closeness(graph, weighted=weight is not None).values
    totals = (len(G) - 1) / closeness
    is_whole = typed(G, totals[:0], weight).dtype.kind != "f"
    return float(
        (totals.round() if is_whole else totals).sum() / (len(G) * (len(G) - 1))
    )
