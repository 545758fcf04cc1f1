"""Arrays, lists and tables as columns that the native module reads in place."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from _tiergraph.native import Column, Frame, arrow_columns


def is_a(value: object, module: str, name: str) -> bool:
    """Whether `value` is of a class of a module, which this does not import."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def column_of(name: str, values: Any) -> Column:
    """The `values` that messages call `name`."""
    if isinstance(values, Column):
        return values
    if is_a(values, "pandas", "Series") or is_a(values, "pandas", "Index"):
        return of_pandas(name, values)
    if is_a(values, "polars", "Series"):
        return of_polars(values)
    if is_a(values, "pyarrow", "Array") or is_a(values, "pyarrow", "ChunkedArray"):
        return arrow_columns(sys.modules["pyarrow"].table({name: values}))[0][1]
    if hasattr(values, "__array__"):
        return of_array(name, np.asanyarray(values))
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be an array, and not {type(values).__name__}")
    return Column.of_objects(values if isinstance(values, list) else list(values))


def of_array(name: str, array: np.ndarray[Any, Any]) -> Column:
    if array.ndim != 1:
        raise ValueError(f"{name} must have one dimension, and has {array.ndim}")
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind in "OUT" or (type(array) is not np.ndarray and np.ma.is_masked(array)):
        return Column.of_objects(array)
    if kind not in "iuf":
        return Column.of_others(len(array))
    readable = f"f{min(max(size, 4), 8)}" if kind == "f" else f"{kind}{size}"
    return Column.of_buffer(np.require(array, readable, ["A", "E"]))


def of_pandas(name: str, series: Any) -> Column:
    if isinstance(series.dtype, np.dtype):
        return of_array(name, series.to_numpy())
    try:
        import pyarrow

        return column_of(name, pyarrow.array(series.array))
    except (ImportError, NotImplementedError, OverflowError, TypeError, ValueError):
        return Column.of_objects(series.array)


def of_polars(series: Any) -> Column:
    try:
        return arrow_columns(series.to_frame())[0][1]
    except ValueError:
        # Some of its types are not Arrow's.
        return Column.of_objects(series)


def as_numbers(weights: Any) -> Any:
    """`weights` with truth values as 0 and 1."""
    is_truth = str(getattr(weights, "dtype", "")) == "bool"
    return np.asanyarray(weights).view(np.uint8) if is_truth else weights


def columns_of(table: Any) -> list[tuple[Any, Column]]:
    """The columns of `table`, with their labels."""
    if isinstance(table, Mapping) or is_a(table, "pandas", "DataFrame"):
        return [(label, column_of(str(label), it)) for label, it in table.items()]
    if is_a(table, "polars", "LazyFrame"):
        table = table.collect()
    if is_a(table, "polars", "DataFrame"):
        return [(it.name, of_polars(it)) for it in table.get_columns()]
    if hasattr(table, "__arrow_c_stream__"):
        return arrow_columns(table)
    raise TypeError(
        f"expected a table of pandas, Polars or Arrow, and not {type(table).__name__}"
    )


def frame_of(name: str, columns: Sequence[tuple[Any, Any]]) -> Frame:
    return Frame(name, [(str(key), column_of(str(key), it)) for key, it in columns])
