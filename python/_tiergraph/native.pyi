from collections.abc import Sequence
from os import PathLike
from typing import Any, Self, TypeAlias, final

__all__ = [
    "VERSION",
    "Buffer",
    "Column",
    "Edges",
    "Frame",
    "Graph",
    "algorithms",
    "arrow_columns",
    "command",
    "load",
    "run",
    "save",
    "shared_options",
]

_Keyword: TypeAlias = tuple[str, str, list[str], str]
_Record: TypeAlias = dict[str, Any]
_Input: TypeAlias = Graph | Edges | list[str]
_Path: TypeAlias = str | PathLike[str]

VERSION: str

@final
class Buffer: ...

@final
class Column:
    @property
    def dtype(self) -> str | None: ...
    def is_text(self) -> bool: ...
    @staticmethod
    def of_buffer(array: object) -> Column: ...
    @staticmethod
    def of_objects(sequence: object) -> Column: ...
    @staticmethod
    def of_offsets(offsets: object, entries: int) -> Column: ...
    @staticmethod
    def of_others(count: int) -> Column: ...

@final
class Frame:
    def __new__(cls, name: str, columns: Sequence[tuple[str, Column]]) -> Self: ...

@final
class Edges:
    def __new__(
        cls,
        frame: Frame,
        *,
        is_table: bool = False,
        vertices: int | None = None,
        matrix: Sequence[int] | None = None,
        ids: Frame | None = None,
    ) -> Self: ...
    @property
    def ends(self) -> list[int]: ...

@final
class Graph:
    def info(self) -> _Record: ...
    def ids(self, keywords: _Record, watcher: object) -> _Record: ...
    def export(
        self, path: _Path, format: str | None, keywords: _Record, watcher: object
    ) -> list[str]: ...
    def stored(self, keywords: _Record, watcher: object) -> int: ...
    @staticmethod
    def of_stored(bytes: bytes, keywords: _Record, watcher: object) -> Graph: ...

def algorithms() -> list[tuple[str, str, list[tuple[str, str]], list[_Keyword]]]: ...
def shared_options() -> list[list[_Keyword]]: ...
def arrow_columns(table: object) -> list[tuple[str, Column]]: ...
def command(program: list[str], arguments: list[str]) -> int: ...
def load(input: _Input, keywords: _Record, watcher: object) -> Graph: ...
def save(
    input: _Input, path: _Path, reorder: bool, keywords: _Record, watcher: object
) -> None: ...
def run(
    name: str,
    input: _Input,
    own: _Record,
    shared: _Record,
    labels: object,
    watcher: object,
) -> tuple[_Record, _Record, list[_Record]]: ...
