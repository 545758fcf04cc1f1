"""The functions that the backend has, and the calls of each that it declines."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import networkx as nx

from ._converted import Converted, LeftToNetworkX

Arguments = dict[str, Any]
Test = Callable[[Arguments], object]
F = TypeVar("F", bound=Callable[..., Any])


def never(_: Arguments) -> bool:
    return False


class Function:
    """One function. Its first parameter is `G`, and all are named as in NetworkX."""

    def __init__(
        self,
        answer: Callable[..., Any],
        takes: tuple[str, ...],
        unless: Test,
        local: Test,
    ) -> None:
        self.answer, self.takes, self.unless, self.local = answer, takes, unless, local
        self.signature = inspect.signature(answer)
        name = answer.__name__
        self.theirs = getattr(nx, name, None) or getattr(nx.community, name, None)
        functools.update_wrapper(self, answer)

    def __call__(self, G: Converted, *args: Any, **kwargs: Any) -> Any:
        # A view changes with the graph that it shows, and its cache is not cleared then.
        graph = Converted(G.original) if hasattr(G.original, "_graph") else G
        try:
            if len(graph) > 0 or "null graphs" in self.takes:
                return self.answer(graph, *args, **kwargs)
        except LeftToNetworkX:
            pass
        return self.ask_networkx(graph.original, *args, **kwargs)

    def ask_networkx(self, *args: Any, **kwargs: Any) -> Any:
        assert self.theirs is not None
        return self.theirs(*args, **kwargs, backend="networkx")

    @functools.cached_property
    def has_all_parameters(self) -> bool:
        """Another version of NetworkX may have more."""
        theirs = inspect.signature(self.theirs).parameters if self.theirs else {"?": 0}
        return theirs.keys() <= {
            *self.signature.parameters,
            "backend",
            "backend_kwargs",
        }

    def bind(self, args: tuple[Any, ...], kwargs: Arguments) -> Arguments:
        bound = self.signature.bind(*args, **kwargs)
        bound.apply_defaults()
        return bound.arguments

    def obstacle(self, args: tuple[Any, ...], kwargs: Arguments) -> str | None:
        """Why the answer to this call would not be that of NetworkX."""
        if not self.has_all_parameters:
            return "this version of NetworkX has parameters that tiergraph lacks"
        try:
            arguments = self.bind(args, kwargs)
        except TypeError as error:
            return str(error)
        graph = arguments["G"]
        graph = graph.original if isinstance(graph, Converted) else graph
        if not isinstance(graph, nx.Graph):
            return "it is no graph of NetworkX"
        if any(callable(arguments.get(it)) for it in ("weight", "distance")):
            return "the weight is a function"
        if graph.is_multigraph() and "multigraphs" not in self.takes:
            return "parallel edges would count"
        if graph.is_directed() and "undirected only" in self.takes:
            return "the direction of the edges would count"
        if self.unless(arguments):
            return "tiergraph has no counterpart of one of the arguments"
        if "loops" not in self.takes and any(u in it for u, it in graph.adjacency()):
            return "self loops would count"
        return None

    def is_local(self, args: tuple[Any, ...], kwargs: Arguments) -> bool:
        return bool(self.local(self.bind(args, kwargs)))


FUNCTIONS: dict[str, Function] = {}


def answers(*takes: str, unless: Test = never, local: Test = never) -> Callable[[F], F]:
    """Offers a function under its own name.

    It `takes` simple graphs, and perhaps "loops", "multigraphs" or "null graphs", or is for
    those that are "undirected only". It declines a call of whose arguments `unless` holds.
    One of which `local` holds may take NetworkX less time than a pass over the nodes.
    """

    def offer(answer: F) -> F:
        FUNCTIONS[answer.__name__] = Function(answer, takes, unless, local)
        return answer

    return offer
