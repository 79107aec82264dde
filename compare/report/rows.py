"""A table from rows of JSON."""

from collections.abc import Mapping, Sequence
from typing import Any

from .document import Table


def flattened(row: Mapping[str, Any]) -> dict[str, Any]:
    """The row with dotted keys for its nested ones: {"a": {"b": 1}} becomes {"a.b": 1}."""
    flat = {}
    for key, value in row.items():
        if isinstance(value, dict):
            for inner_key, inner_value in flattened(value).items():
                flat[f"{key}.{inner_key}"] = inner_value
        else:
            flat[key] = value
    return flat


def row_table(rows: Sequence[Mapping[str, Any]]) -> Table:
    """A column for each key of any of the flat rows, in the order in which they first appear."""
    keys = list(dict.fromkeys(key for row in rows for key in row))
    cells = [list(map(row.get, keys)) for row in rows]
    return Table("", keys, cells)
