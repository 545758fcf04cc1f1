"""The nodes and the edges of a NetworkX graph, as arrays."""

import numbers
from collections.abc import Hashable
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from ._ids import Array

# An id of the library has at most four times as many bytes.
LONGEST_NAME = 1 << 14


def length(items: Any) -> int:
    """That of a view may count the neighbours that it hides."""
    return len(items) if type(items) is dict else sum(1 for _ in items)


class Adjacency:
    """Its edges are between places among the `nodes`. An undirected one comes once."""

    def __init__(self, graph: Any) -> None:
        self.graph = graph
        self.nodes: list[Hashable] = list(graph)

    @cached_property
    def places(self) -> dict[Hashable, int]:
        return {node: place for place, node in enumerate(self.nodes)}

    @cached_property
    def lists(self) -> list[Any]:
        by_node = dict(self.graph.adjacency())
        return [by_node[node] for node in self.nodes]

    @cached_property
    def arcs(self) -> tuple[Array, Array]:
        """The ends of each entry of each list."""
        degrees = np.fromiter(map(length, self.lists), np.int64, len(self.nodes))
        neighbors = map(self.places.__getitem__, chain.from_iterable(self.lists))
        sources = np.repeat(np.arange(len(self.nodes)), degrees)
        targets = np.fromiter(neighbors, np.int64, len(sources))
        if not self.graph.is_multigraph():
            return sources, targets
        repeats = [length(keys) for row in self.lists for keys in row.values()]
        return np.repeat(sources, repeats), np.repeat(targets, repeats)

    @cached_property
    def is_kept(self) -> Array | slice:
        return slice(None) if self.graph.is_directed() else self.arcs[0] <= self.arcs[1]

    def ends(self) -> tuple[Array, Array]:
        return self.arcs[0][self.is_kept], self.arcs[1][self.is_kept]

    def weights(self, attribute: Hashable) -> Array:
        """The `attribute` of each edge, or 1. Unless all are plain numbers, they are objects."""
        data = chain.from_iterable(row.values() for row in self.lists)
        if self.graph.is_multigraph():
            data = chain.from_iterable(keys.values() for keys in data)
        values = [it.get(attribute, 1) for it in data]
        plain = int | float | np.integer | np.floating
        if all(issubclass(it, plain) for it in set(map(type, values))):
            weights = np.array(values)
            weights = weights.astype(int) if weights.dtype == bool else weights
        else:
            weights = np.fromiter(values, object, len(values))
        return weights[self.is_kept]

    def has_plain_nodes(self) -> bool:
        """Whether the library can hold the nodes as its ids."""
        nodes: list[Any] = self.nodes
        kinds: set[Any] = set(map(type, nodes))
        if bool not in kinds and all(issubclass(it, numbers.Integral) for it in kinds):
            return all(0 <= it < 2**64 for it in nodes)
        return kinds <= {str, np.str_} and all(
            0 < len(it) <= LONGEST_NAME and it.isprintable() for it in nodes
        )
