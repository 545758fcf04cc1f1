"""Communities, by the library's Leiden."""

import random
from collections.abc import Hashable
from typing import Any

from .. import _algorithms as tg
from ._converted import Converted, LeftToNetworkX
from ._functions import answers


def is_seeded(seed: Any) -> bool:
    """Without a seed, NetworkX passes on the generator of the module `random`."""
    return seed is not None and seed is not vars(random)["_inst"]


def communities(
    G: Converted, weight: Hashable, resolution: float, seed: Any
) -> list[set[Any]]:
    graph = G.graph(weight, "not negative", repeats="sum")
    result = tg.leiden(
        graph,
        weighted=True,
        resolution=resolution,
        seed=(seed or random).getrandbits(64),
        # Only on one thread does a seed always give the same communities.
        threads=1 if is_seeded(seed) else None,
    )
    return G.groups(result.values)


@answers(
    "loops", "multigraphs", "null graphs", unless=lambda it: it["max_level"] is not None
)
def leiden_communities(
    G: Converted,
    weight: Hashable = "weight",
    resolution: float = 1,
    max_level: int | None = None,
    seed: Any = None,
) -> list[set[Any]]:
    """NetworkX has none of its own. Self loops do not count."""
    try:
        return communities(G, weight, resolution, seed) if len(G) else []
    except LeftToNetworkX:
        raise ValueError("each weight must be a number of 0 or more") from None


@answers(
    "multigraphs",
    "undirected only",
    unless=lambda it: (
        is_seeded(it["seed"])
        or it["max_level"] is not None
        or it["threshold"] > 1e-7
        or it["resolution"] <= 0
    ),
)
def louvain_communities(
    G: Converted,
    weight: Hashable = "weight",
    resolution: float = 1,
    threshold: float = 1e-7,
    max_level: int | None = None,
    seed: Any = None,
) -> list[set[Any]]:
    """Without a seed, any local optimum of the modularity is an answer of NetworkX."""
    return communities(G, weight, resolution, seed)
