"""tiergraph as a backend of NetworkX, whose answers and exceptions it gives.

>>> import networkx as nx
>>> nx.core_number(nx.cycle_graph(3), backend="tiergraph")
{0: 2, 1: 2, 2: 2}
"""

from typing import Any

from . import _centrality, _communities, _components, _cores, _paths, _ranks
from ._converted import Converted
from ._functions import FUNCTIONS

del _centrality, _communities, _components, _cores, _paths, _ranks
globals().update(FUNCTIONS)


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """True, or why the answer would not be that of NetworkX."""
    return name in FUNCTIONS and (FUNCTIONS[name].obstacle(args, kwargs) or True)


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """True, or why NetworkX is likely to be faster."""
    is_local = FUNCTIONS[name].is_local(args, kwargs)
    return "it may look at only a few nodes" if is_local else True


def convert_from_nx(graph: Any, *_: object, **__: object) -> Converted:
    """The graph for the backend, which NetworkX caches."""
    return Converted(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """A result as NetworkX has it."""
    return result.original if isinstance(result, Converted) else result
