"""The keywords that all algorithms share, and which function takes which."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from _tiergraph import native


class Keyword(NamedTuple):
    name: str
    kind: str
    choices: list[str]
    help: str


def by_name(keywords: Iterable[tuple[str, str, list[str], str]]) -> dict[str, Keyword]:
    return {keyword[0]: Keyword(*keyword) for keyword in keywords}


RUN, ENGINE, READING, MACHINE = map(by_name, native.shared_options())
PROGRESS = "Whether to show the progress, or a function of its text and its fraction"
MACHINE["progress"] = Keyword("progress", "progress", [], PROGRESS)
MACHINE["scratch"] = READING.pop("scratch")
READING["keep"] = READING["keep"]._replace(kind="listing")
# These change a graph that has been loaded, too.
SHAPING = {
    name: READING[name]
    for name in (
        "undirected",
        "no_weights",
        "random_weights",
        "reverse",
        "keep",
        "seed",
    )
}
# A graph keeps these, as the defaults of each call on it.
KEPT = MACHINE | ENGINE
OF_A_LOAD = READING | KEPT
OF_ARRAYS = {*SHAPING, *KEPT, "repeats", "bipartite", "text_ids"}
OF_A_TABLE = {*OF_ARRAYS, "columns", "weight_column"}
OF_A_RUN = RUN | READING | MACHINE


def given(
    function: str, options: Mapping[str, Any], allowed: Collection[str]
) -> dict[str, Any]:
    """The `options` that are not None. It fails on any that `function` does not take."""
    for name in options:
        if name not in allowed:
            from difflib import get_close_matches

            hint = "".join(
                f"; did you mean {it!r}?" for it in get_close_matches(name, allowed, 1)
            )
            raise TypeError(
                f"{function}() got an unexpected keyword argument {name!r}{hint}"
            )
    return {name: value for name, value in options.items() if value is not None}


def among(options: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name in names}
