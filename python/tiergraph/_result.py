"""The answer of an algorithm."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._ids import Array, Ids, view

DTYPES = {"integers": np.int64, "reals": np.float64, "vertices": np.uint64}
# The rows that a repr shows at each end.
SHOWN = 5


@dataclass
class Stored:
    """A column as the library has made it."""

    values: Array
    are_vertices: bool
    is_missing: Array | None


class Result:
    """A value for each vertex, and the summary of the run.

    The arrays are the library's own, and are not copied. They stay valid when the graph
    and the result are gone.

    >>> import tiergraph as tg
    >>> result = tg.bfs(tg.from_edges(["a", "b"], ["b", "c"]), source="a", parents=True)
    >>> result.ids, result.values
    (array(['a', 'b', 'c'], dtype=object), array([0., 1., 2.]))
    >>> result.to_dict("parent")
    {'a': 'a', 'b': 'a', 'c': 'b'}
    >>> result.summary["result"]
    {'source': 'a', 'reached': 3, 'max_depth': 2}
    """

    summary: dict[str, Any]
    """What the command prints with `--json`."""

    def __init__(
        self, summary: dict[str, Any], ids: Ids, columns: list[dict[str, Any]]
    ) -> None:
        self.summary, self._ids = summary, ids
        self._stored = {
            it["name"]: Stored(
                np.frombuffer(it["values"], DTYPES[it["holds"]]),
                it["holds"] == "vertices",
                view(it["is_missing"], np.bool_),
            )
            for it in columns
        }
        self._decoded: dict[str, Array] = {}

    @property
    def ids(self) -> Array:
        """The id of each vertex, as it went in. The array is read-only."""
        return self._ids.all

    @property
    def values(self) -> Array:
        """The first column, in the order of `ids`. An unreachable vertex has `inf`."""
        return self[self.columns[0]]

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns, such as `("hub", "authority")`."""
        return tuple(self._stored)

    def __getitem__(self, column: str) -> Array:
        """One column. That of the parents is masked where a vertex has none."""
        if column not in self._stored:
            raise KeyError(f"the columns are {self.columns}, and not {column!r}")
        if column not in self._decoded:
            self._decoded[column] = self._rows(column, slice(None))
        return self._decoded[column]

    def __len__(self) -> int:
        return self._ids.count

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def _rows(self, column: str, rows: slice | Array) -> Array:
        stored = self._stored[column]
        values = stored.values[rows]
        if stored.are_vertices:
            values = self._ids.decode(values)
        if stored.is_missing is None:
            return values
        return np.ma.MaskedArray(values, stored.is_missing[rows])

    def to_dict(self, column: str | None = None) -> dict[Any, Any]:
        """The value of each id, in the first column or in another."""
        values = self.values if column is None else self[column]
        return dict(zip(self.ids.tolist(), values.tolist(), strict=True))

    def to_arrow(self) -> Any:
        """A `pyarrow.Table` of `id` and the columns, on the same memory."""
        import pyarrow as pa

        def array(it: Stored) -> Any:
            if it.are_vertices:
                return self._ids.to_arrow(it.values, it.is_missing)
            return pa.array(it.values)

        columns = {name: array(it) for name, it in self._stored.items()}
        return pa.table({"id": self._ids.to_arrow(), **columns})

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """Lets Polars, DuckDB and others take it as a table."""
        return self.to_arrow().__arrow_c_stream__(requested_schema)

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame` of `id` and the columns."""
        import pandas as pd

        def array(name: str) -> Any:
            is_missing = self._stored[name].is_missing
            if is_missing is None:
                return self[name]
            nullable = pd.Series(np.asarray(self[name]), copy=True).convert_dtypes()
            return nullable.mask(is_missing)

        return pd.DataFrame({"id": self.ids, **{it: array(it) for it in self.columns}})

    def _title(self) -> str:
        summary = self.summary
        found = ", ".join(
            f"{key.replace('_', ' ')} {shown(value)}"
            for key, value in summary["result"].items()
            if not isinstance(value, list | Mapping)
        )
        seconds = min(summary["seconds"]["trials"])
        how = f"{seconds:.3g} s on the engine {summary['engine']}"
        start = f"{summary['algorithm']} of {len(self):,} vertices, in {how}"
        return f"{start}: {found}" if found else start

    def _table(self) -> list[list[str]]:
        """The header, and the first and the last rows."""
        count = len(self)
        rows = np.unique(np.r_[:SHOWN, count - SHOWN : count].clip(0, count - 1))
        columns = [self._ids.at(rows), *(self._rows(it, rows) for it in self.columns)]
        cells = zip(*(it.tolist() for it in columns), strict=True)
        table = [["id", *self.columns], *([*map(shown, row)] for row in cells)]
        if count > len(rows):
            table.insert(1 + SHOWN, ["..."] * len(columns))
        return table

    def __repr__(self) -> str:
        table = self._table()
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ("  ".join(map(str.rjust, row, widths)) for row in table)
        return "\n".join([self._title(), *lines])

    def _repr_html_(self) -> str:
        from html import escape

        def row(tag: str, cells: list[str]) -> str:
            return "".join(f"<{tag}>{escape(it)}</{tag}>" for it in cells)

        header, *rows = self._table()
        body = "".join(f"<tr>{row('td', it)}</tr>" for it in rows)
        head = f"<thead><tr>{row('th', header)}</tr></thead>"
        return (
            f"<p>{escape(self._title())}</p><table>{head}<tbody>{body}</tbody></table>"
        )


def shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value:.6g}"
    text = str(value)
    return text if text.isprintable() else repr(text)
