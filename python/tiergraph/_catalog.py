"""A function for each algorithm of the library's catalog."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from _tiergraph import native

from ._graph import Graph
from ._ids import Ids, Naming
from ._inputs import PLAIN, paths_of
from ._keywords import (
    MACHINE,
    OF_A_RUN,
    READING,
    RUN,
    SHAPING,
    Keyword,
    among,
    by_name,
    given,
)
from ._listings import listing_of
from ._result import Result
from ._watcher import Watcher

LISTING = " Python's own lists, arrays and mappings may stand for the file."


@dataclass(frozen=True)
class Algorithm:
    name: str
    about: str
    example: list[tuple[str, str]]
    own: dict[str, Keyword]

    def run(self, graph: Any, keywords: dict[str, Any]) -> Result:
        allowed = self.own | OF_A_RUN
        source: native.Graph | list[str]
        if isinstance(graph, Graph):
            source, naming = graph._held, graph._naming
            keywords = graph._defaults | keywords
            if late := keywords.keys() & (READING.keys() - SHAPING.keys()):
                raise TypeError(
                    f"{min(late)}= says how to read a graph; give it to load()"
                )
        else:
            source, naming = paths_of(graph), PLAIN
        options = {
            name: encode(allowed[name], value, naming)
            for name, value in given(self.name, keywords, allowed).items()
        }
        with Watcher(options.pop("progress", None)) as watcher:
            own, shared = among(options, self.own), among(options, OF_A_RUN)
            summary, ids, columns = native.run(
                self.name, source, own, shared, naming.labels, watcher
            )
        return Result(summary, Ids(ids, naming), columns)

    def function(self) -> Callable[..., Result]:
        def function(graph: Any, **keywords: Any) -> Result:
            return self.run(graph, keywords)

        kind = inspect.Parameter
        own = [
            kind(it.name, kind.KEYWORD_ONLY, default=default_of(it))
            for it in self.own.values()
        ]
        first = kind("graph", kind.POSITIONAL_OR_KEYWORD)
        last = kind("options", kind.VAR_KEYWORD)
        signature = inspect.Signature([first, *own, last], return_annotation=Result)
        vars(function)["__signature__"] = signature
        function.__name__ = function.__qualname__ = self.name
        function.__module__, function.__doc__ = "tiergraph", self.docstring()
        return function

    def docstring(self) -> str:
        keywords = self.own | RUN | SHAPING
        shown = (
            f", {name}={literal(keywords[name], value)}"
            for name, value in self.example
            if name in keywords and keywords[name].kind not in ("FILE", "listing")
        )
        return f"""{self.about}.

Parameters
----------
graph
    A `Graph`, or what `load` takes, and then with its keywords.
{described(self.own.values())}
**options
    Those of every algorithm. None stands for the default.

Other Parameters
----------------
{SHARED}

Examples
--------
>>> import tiergraph as tg
>>> result = tg.{self.name}(tg.load("kron:10"){"".join(shown)})
>>> result.values.shape
(1024,)
"""


def encode(keyword: Keyword, value: Any, naming: Naming) -> Any:
    """The `value` of a keyword, as the native module takes it."""
    if keyword.kind == "vertex":
        return naming.encode(value)
    if keyword.kind == "FILE":
        naming.require_plain(f"{keyword.name}=")
    if keyword.kind == "listing":
        return listing_of(keyword.name, value, naming)
    return value


def default_of(keyword: Keyword) -> object:
    return False if keyword.kind == "switch" else next(iter(keyword.choices), None)


def literal(keyword: Keyword, text: str) -> str:
    """The Python for the `text` of a command line."""
    if keyword.kind == "switch":
        return "True"
    return text if text[0].isdigit() and text[-1].isdigit() else repr(text)


def described(keywords: Iterable[Keyword]) -> str:
    def lines(it: Keyword) -> str:
        choices = f" : {{{', '.join(map(repr, it.choices))}}}" * bool(it.choices)
        return f"{it.name}{choices}\n    {it.help}.{LISTING * (it.kind == 'listing')}"

    return "\n".join(map(lines, keywords))


SHARED = described((MACHINE | RUN | SHAPING).values())
ALGORITHMS = [
    Algorithm(name, about, example, by_name(own))
    for name, about, example, own in native.algorithms()
]
