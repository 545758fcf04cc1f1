"""Components, on which self loops and parallel edges have no effect."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from typing import Any

import numpy as np

from .. import _algorithms as tg
from ._converted import Converted
from ._functions import answers

on_any_graph = answers("loops", "multigraphs")


@on_any_graph
def connected_components(G: Converted) -> Iterator[set[Any]]:
    return (it for it in G.groups(tg.cc(G.graph()).values))


@on_any_graph
def number_connected_components(G: Converted) -> int:
    return int(tg.cc(G.graph()).summary["result"]["components"])


@on_any_graph
def is_connected(G: Converted) -> bool:
    return number_connected_components(G) == 1


@on_any_graph
def node_connected_component(G: Converted, n: Any) -> set[Any]:
    depths = tg.bfs(G.graph(), source=G.place(n)).values
    return set(G.nodes[np.isfinite(depths)].tolist())


@on_any_graph
def weakly_connected_components(G: Converted) -> Iterator[set[Any]]:
    return connected_components(G)


@on_any_graph
def number_weakly_connected_components(G: Converted) -> int:
    return number_connected_components(G)


@on_any_graph
def is_weakly_connected(G: Converted) -> bool:
    return is_connected(G)


@on_any_graph
def strongly_connected_components(G: Converted) -> Iterator[set[Any]]:
    """As in NetworkX, each comes after all that it has an edge to."""
    labels = tg.scc(G.graph()).values
    groups = dict(zip(np.unique(labels).tolist(), G.groups(labels), strict=True))
    sources, targets = (labels[it] for it in G.adjacency.ends())
    links = np.unique((sources * len(G) + targets)[sources != targets])
    order = TopologicalSorter[int]({first: () for first in groups})
    for link in links.tolist():
        order.add(*divmod(link, len(G)))
    return (groups[first] for first in order.static_order())


@on_any_graph
def number_strongly_connected_components(G: Converted) -> int:
    return int(tg.scc(G.graph()).summary["result"]["components"])


@on_any_graph
def is_strongly_connected(G: Converted) -> bool:
    return number_strongly_connected_components(G) == 1


@on_any_graph
def is_directed_acyclic_graph(G: Converted) -> bool:
    may_be = G.is_directed() and not G.has_loops
    return may_be and number_strongly_connected_components(G) == len(G)
