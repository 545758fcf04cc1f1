"""Cores, triangles and clustering."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from .. import _algorithms as tg
from .._ids import Array
from ._converted import Converted, require
from ._functions import Arguments, answers


def core_numbers(G: Converted) -> Array:
    # NetworkX refuses self loops here.
    require(not G.has_loops)
    return tg.kcore(G.graph()).values


def subgraph(G: Converted, is_kept: Callable[[Array], Array]) -> Any:
    return G.original.subgraph(G.nodes[is_kept(core_numbers(G))].tolist()).copy()


of_cores = answers(
    "loops", "undirected only", unless=lambda it: it.get("core_number") is not None
)


@of_cores
def core_number(G: Converted) -> dict[Any, int]:
    return G.by_node(core_numbers(G))


@of_cores
def k_core(G: Converted, k: int | None = None, core_number: Any = None) -> Any:
    return subgraph(G, lambda it: it >= (it.max() if k is None else k))


@of_cores
def k_shell(G: Converted, k: int | None = None, core_number: Any = None) -> Any:
    return subgraph(G, lambda it: it == (it.max() if k is None else k))


@of_cores
def k_crust(G: Converted, k: int | None = None, core_number: Any = None) -> Any:
    return subgraph(G, lambda it: it <= (it.max() - 1 if k is None else k))


def selected(G: Converted, values: Array, nodes: Any) -> Any:
    """The values of all nodes, of some, or of one."""
    if nodes is None:
        return G.by_node(values)
    if nodes in G.original:
        return values[G.place(nodes)].item()
    return {it: values[G.place(it)].item() for it in G.original.nbunch_iter(nodes)}


def has_nodes(arguments: Arguments) -> bool:
    return arguments.get("nodes") is not None


of_triangles = answers(
    "loops",
    "undirected only",
    unless=lambda it: it.get("weight") is not None,
    local=has_nodes,
)


@of_triangles
def triangles(G: Converted, nodes: Any = None) -> Any:
    return selected(G, tg.tc(G.graph()).values, nodes)


@of_triangles
def clustering(G: Converted, nodes: Any = None, weight: Hashable = None) -> Any:
    return selected(G, tg.lcc(G.graph()).values, nodes)


@of_triangles
def average_clustering(
    G: Converted, nodes: Any = None, weight: Hashable = None, count_zeros: bool = True
) -> float:
    require(nodes not in G.original)
    values = [it for it in clustering(G, nodes).values() if count_zeros or it > 0]
    return float(sum(values) / len(values))


@of_triangles
def transitivity(G: Converted) -> float:
    closed = 2 * int(tg.tc(G.graph()).values.sum())
    degrees = tg.degree(G.graph()).values
    return closed and closed / int(np.dot(degrees, degrees - 1))
