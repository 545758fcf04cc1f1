"""The ids of a graph's vertices, in the form in which the user gave them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ._errors import UnknownVertexError

Array = np.ndarray[Any, Any]


def objects(items: Sequence[Any]) -> Array:
    """An array of one dimension, even of tuples."""
    return np.fromiter(items, object, len(items))


@dataclass(frozen=True)
class Naming:
    """How the numbers that the library has as ids become the user's."""

    dtype: np.dtype[Any] | None = None
    """The type that they came in."""
    labels: Array | None = None
    """Objects that the library cannot hold as ids. Its numbers are places among these."""

    @cached_property
    def places(self) -> dict[Hashable, int]:
        labels = () if self.labels is None else self.labels
        return {label: place for place, label in enumerate(labels)}

    def encode(self, vertex: Any) -> Any:
        """The library's id for the user's."""
        if self.labels is None:
            return vertex
        if vertex not in self.places:
            raise UnknownVertexError(f"no vertex has the id {vertex!r}")
        return self.places[vertex]

    def require_plain(self, use: str) -> None:
        if self.labels is not None:
            raise ValueError(
                f"{use} needs ids that are all whole numbers or all text; "
                "relabel the nodes, as networkx.convert_node_labels_to_integers does"
            )


class Ids:
    """The arrays of the library, which become the user's ids only when those are asked for."""

    def __init__(self, arrays: dict[str, Any], naming: Naming) -> None:
        self.count: int = arrays["count"]
        self.greatest: int = arrays["greatest"]
        self.numbers = view(arrays["numbers"], np.uint64)
        self.text = view(arrays["text"], np.uint8)
        self.naming = naming

    @cached_property
    def all(self) -> Array:
        if self.numbers is not None and self.text is None:
            ids = self.decode(self.numbers)
        else:
            ids = self.at(np.arange(self.count))
        ids.flags.writeable = False
        return ids

    def at(self, vertices: Array) -> Array:
        """The ids of `vertices`."""
        if self.text is not None:
            return self.names(vertices)
        if self.numbers is not None:
            return self.decode(self.numbers[vertices])
        first = np.uint64(self.greatest - self.count + 1)
        return self.decode(vertices.astype(np.uint64) + first)

    def decode(self, codes: Array) -> Array:
        """The ids of a column of vertices, which has numbers as they are, and text by its vertex."""
        signed = codes.view(np.int64)
        if self.text is not None:
            return self.all[signed] if len(codes) == self.count else self.names(signed)
        if self.naming.labels is not None:
            return self.naming.labels[signed]
        dtype = self.naming.dtype
        if dtype is None or self.greatest > greatest_of(dtype):
            return signed if self.greatest < 2**63 else codes
        return (codes if dtype == np.uint64 else signed).astype(dtype, copy=False)

    def names(self, vertices: Array) -> Array:
        assert self.numbers is not None and self.text is not None
        starts, ends = self.numbers[vertices], self.numbers[vertices + 1]
        text = self.text.data
        spans = zip(starts.tolist(), ends.tolist(), strict=True)
        return objects([str(text[start:end], "utf-8") for start, end in spans])

    def to_arrow(self, codes: Array | None = None, mask: Array | None = None) -> Any:
        """All ids, or else those of a column of vertices."""
        import pyarrow as pa

        if self.text is None:
            ids = self.all if codes is None else self.decode(codes)
            return pa.array(ids, mask=mask)
        buffers = [None, pa.py_buffer(self.numbers), pa.py_buffer(self.text)]
        names = pa.Array.from_buffers(pa.large_string(), self.count, buffers)
        return names if codes is None else names.take(pa.array(codes, mask=mask))


def view(buffer: Any, dtype: type[np.generic]) -> Array | None:
    return None if buffer is None else np.frombuffer(buffer, dtype)


def greatest_of(dtype: np.dtype[Any]) -> int:
    """The number up to which `dtype` holds every whole one."""
    if dtype.kind == "f":
        return int(2 ** (int(np.finfo(dtype).nmant) + 1))
    return int(np.iinfo(dtype).max)
