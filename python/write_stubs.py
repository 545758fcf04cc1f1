"""Writes tiergraph/_algorithms.pyi from the catalog of the package that is installed."""

import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from tiergraph._catalog import ALGORITHMS, default_of
from tiergraph._keywords import ENGINE, OF_A_LOAD, RUN, Keyword

STUB = Path(__file__).parent / "tiergraph" / "_algorithms.pyi"
TYPES = {
    "switch": "bool",
    "yes|no": "bool",
    "N": "int",
    "real": "float",
    "vertex": "Hashable",
    "listing": "Path | int | Iterable[Any] | Result",
    "progress": "Progress",
    "N|all": 'int | Literal["all"]',
    "LO:HI": "str | tuple[int, int]",
    "S,T[,W]": "str | Sequence[str | int]",
    "SIZE": "str | int",
    "SECONDS": "str | float",
    "FILE": "Path",
    "DIR": "Path",
    "TIER": "Path",
    "DIR...": "Path | Sequence[Path]",
}
START = """# write_stubs.py has written this file.

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Literal, TypedDict, Unpack, type_check_only

from ._graph import Graph, Path
from ._result import Result
from ._watcher import Progress
"""


def type_of(keyword: Keyword) -> str:
    if keyword.choices:
        return f"Literal{keyword.choices}"
    return TYPES.get(keyword.kind, "str")


def typed_dict(name: str, base: str, keywords: Iterable[Keyword]) -> Iterator[str]:
    yield f"@type_check_only\nclass {name}({base}, total=False):"
    yield from (f"    {it.name}: {type_of(it)} | None" for it in keywords)


def lines() -> Iterator[str]:
    yield START
    yield f"__all__ = {sorted(it.name for it in ALGORITHMS)}"
    yield from typed_dict("LoadOptions", "TypedDict", OF_A_LOAD.values())
    of_a_run = (it for it in RUN.values() if it.name not in ENGINE)
    yield from typed_dict("RunOptions", "LoadOptions", of_a_run)
    for algorithm in ALGORITHMS:
        own = "".join(
            f"{it.name}: {type_of(it)}{' | None' * (default_of(it) is None)}"
            f" = {default_of(it)!r}, "
            for it in algorithm.own.values()
        )
        graph = "graph: Graph | Path | Sequence[Path]"
        options = "**options: Unpack[RunOptions]"
        yield f"def {algorithm.name}({graph}, *, {own}{options}) -> Result: ..."


if __name__ == "__main__":
    STUB.write_text("\n".join(lines()))
    subprocess.run([sys.executable, "-m", "ruff", "format", STUB], check=True)
