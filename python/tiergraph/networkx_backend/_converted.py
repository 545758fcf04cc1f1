"""A graph of NetworkX, and the graphs of tiergraph that are made of it when they are needed."""

from collections.abc import Hashable
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from .._graph import Graph
from .._ids import Array, objects
from .._inputs import from_edges
from .._networkx import Adjacency

# Above this, sums of floats and of integers may differ.
EXACT = 2**53


class LeftToNetworkX(Exception):
    """Only NetworkX can give its answer or its exception, as for a node that is missing."""


def require(holds: object) -> None:
    if not holds:
        raise LeftToNetworkX


class Converted:
    __networkx_backend__ = "tiergraph"

    def __init__(self, original: Any) -> None:
        self.original = original
        self.known_weights: dict[Hashable, tuple[Array, float, float]] = {}
        self.graphs: dict[tuple[Hashable, bool, str], Graph] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Converted, (self.original,)

    @cached_property
    def adjacency(self) -> Adjacency:
        return Adjacency(self.original)

    @cached_property
    def nodes(self) -> Array:
        return objects(self.adjacency.nodes)

    @cached_property
    def has_loops(self) -> bool:
        return bool(np.equal(*self.adjacency.ends()).any())

    def __len__(self) -> int:
        return len(self.nodes)

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    def place(self, node: Any) -> int:
        require(node in self.original)
        return self.adjacency.places[node]

    def weights(
        self, weight: Hashable, sign: Literal["any", "not negative", "positive"] = "any"
    ) -> Array | None:
        if weight is None:
            return None
        if weight not in self.known_weights:
            weights = self.adjacency.weights(weight)
            require(weights.dtype != object)
            total = np.abs(weights, dtype=float).sum()
            self.known_weights[weight] = weights, weights.min(initial=1), total
        weights, least, total = self.known_weights[weight]
        signs = {"any": True, "not negative": least >= 0, "positive": least > 0}
        require(total < EXACT and signs[sign])
        return weights

    def graph(
        self,
        weight: Hashable = None,
        sign: Literal["any", "not negative", "positive"] = "any",
        *,
        reverse: bool = False,
        repeats: Literal["least", "sum"] = "least",
    ) -> Graph:
        """Its vertices are places among the nodes."""
        weights, directed = self.weights(weight, sign), self.is_directed()
        key = (weight, reverse and directed, repeats)
        if key not in self.graphs:
            sources, targets = self.adjacency.ends()
            self.graphs[key] = from_edges(
                sources,
                targets,
                weights,
                directed,
                vertices=len(self),
                reverse=reverse,
                repeats=repeats,
            )
        return self.graphs[key]

    def by_node(self, values: Array) -> dict[Any, Any]:
        return dict(zip(self.adjacency.nodes, values.tolist(), strict=True))

    def vector(self, values: Any) -> Array:
        """The numbers that a mapping has for the nodes, or 0."""
        return np.array([values.get(node, 0) for node in self.nodes], dtype=float)

    def groups(self, labels: Array) -> list[set[Any]]:
        """The nodes of each label, in order of label."""
        order = np.argsort(labels, kind="stable")
        bounds = [0, *(np.flatnonzero(np.diff(labels[order])) + 1).tolist(), len(self)]
        nodes = self.nodes[order].tolist()
        return [set(nodes[start:end]) for start, end in pairwise(bounds)]
