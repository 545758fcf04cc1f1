"""The keywords that take a file of ids in the command, and take Python's own values too."""

import numbers
import os
from collections.abc import Mapping
from typing import Any

from ._columns import frame_of, is_a
from ._ids import Naming
from ._result import Result

# For these, a Series has its ids in its index.
WITH_VALUES = ("personalize", "vector")


def listing_of(name: str, value: Any, naming: Naming) -> Any:
    """A frame of the ids, the values or both that `value` has, unless that is a file or a number."""
    is_rule = isinstance(value, str) and value.startswith(("largest-", "core:"))
    if isinstance(value, numbers.Number) or (is_rule and name == "keep"):
        return value
    if isinstance(value, str | os.PathLike):
        naming.require_plain(f"a file for {name}=")
        return value
    columns: list[Any]
    if isinstance(value, Result):
        columns = [value.ids, value.values]
    elif isinstance(value, Mapping):
        columns = [list(value.keys()), list(value.values())]
    elif is_a(value, "pandas", "Series") and name in WITH_VALUES:
        columns = [value.index, value]
    else:
        columns = [value]
    if naming.labels is not None and (len(columns) == 2 or name != "vector"):
        columns[0] = [naming.encode(it) for it in columns[0]]
    return frame_of(f"{name}=", [(name, it) for it in columns])
