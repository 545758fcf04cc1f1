"""A graph that has been loaded."""

import os
from functools import cached_property
from typing import Any

from _tiergraph import native

from ._ids import Array, Ids, Naming
from ._keywords import MACHINE, among
from ._watcher import Watcher

Path = str | os.PathLike[str]


class Graph:
    """A simple graph that does not change: it has no self loops, and no repeated edges.

    `load` and the functions `from_*` make one. Their keywords for the machine and the
    engine, such as `memory=`, are the defaults of each call on it.

    >>> import tiergraph as tg
    >>> tg.from_edges([0, 1, 1], [1, 2, 1], directed=False)
    <tiergraph.Graph: 3 vertices, 2 undirected edges; arrays; self loops dropped: 1>
    """

    def __init__(
        self, held: native.Graph, naming: Naming, defaults: dict[str, Any]
    ) -> None:
        self._held, self._naming, self._defaults = held, naming, defaults

    @cached_property
    def info(self) -> dict[str, Any]:
        """Its counts, its greatest degree, its estimated diameter, and how it was read."""
        return self._held.info()

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return int(self.info["vertices"])

    @property
    def edge_count(self) -> int:
        """The number of edges. An undirected one counts once."""
        return int(self.info["edges"])

    @property
    def directed(self) -> bool:
        """Whether an edge goes only one way."""
        return bool(self.info["directed"])

    @property
    def weighted(self) -> bool:
        """Whether the edges have weights."""
        return self.info["weights"] is not None

    @cached_property
    def ids(self) -> Array:
        """The id of each vertex, in the order of results. The array is read-only."""
        options, watcher = self._machine()
        with watcher:
            return Ids(self._held.ids(options, watcher), self._naming).all

    def save(self, path: Path, *, reorder: bool = False) -> None:
        """Stores it as a `.tg`, which loads fastest. The file appears whole or not at all.

        With `reorder`, the vertices are numbered so that kernels miss the cache less.

        >>> import tempfile, tiergraph as tg
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     tg.load("road:8").save(f"{folder}/road.tg")
        ...     tg.load(f"{folder}/road.tg").vertex_count
        256
        """
        self._naming.require_plain("a file")
        if not os.fspath(path).endswith(".tg"):
            raise ValueError(f"{path}: name it .tg, or use export() for another format")
        options, watcher = self._machine()
        with watcher:
            native.save(self._held, path, reorder, options, watcher)

    def export(self, path: Path, format: str | None = None) -> None:
        """Writes it in the `format` of another system, or in that of the extension.

        It warns of what the format does not keep.
        """
        self._naming.require_plain("a file")
        options, watcher = self._machine()
        with watcher:
            losses = self._held.export(path, format, options, watcher)
            watcher.warnings += [f"{path}: {loss}" for loss in losses]

    def _machine(self) -> tuple[dict[str, Any], Watcher]:
        options = among(self._defaults, MACHINE)
        return options, Watcher(options.pop("progress", None))

    def __reduce__(self) -> tuple[Any, ...]:
        options, watcher = self._machine()
        with watcher, open(self._held.stored(options, watcher), "rb") as file:
            # Other threads and processes may share the file's position.
            size, pieces = os.fstat(file.fileno()).st_size, list[bytes]()
            for start in range(0, size, 1 << 30):
                pieces.append(os.pread(file.fileno(), min(size, 1 << 30), start))
        defaults = {k: it for k, it in self._defaults.items() if not callable(it)}
        return restore, (b"".join(pieces), self.weighted, self._naming, defaults)

    def __copy__(self) -> "Graph":
        return self

    def __deepcopy__(self, _: object) -> "Graph":
        return self

    def __repr__(self) -> str:
        info = self.info
        kind = "directed" if self.directed else "undirected"
        kind += " weighted" * self.weighted
        parts = [
            f"{self.vertex_count:,} vertices, {self.edge_count:,} {kind} edges",
            info["format"],
            info["loops_dropped"] and f"self loops dropped: {info['loops_dropped']:,}",
            info["repeats_merged"] and f"repeats merged: {info['repeats_merged']:,}",
        ]
        return f"<tiergraph.Graph: {'; '.join(filter(None, parts))}>"


def restore(
    stored: bytes, weighted: bool, naming: Naming, defaults: dict[str, Any]
) -> Graph:
    """The graph of a pickle."""
    with Watcher(None) as watcher:
        held = native.Graph.of_stored(stored, {"no_weights": not weighted}, watcher)
    return Graph(held, naming, defaults)
