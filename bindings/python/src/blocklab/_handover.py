"""A network on its way to the program. The Go package importers/internal/handover describes the file."""

import json
import sys
from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from typing import Any

from ._names import KnownNames

# How Python, NumPy and pandas print a missing value.
ABSENT = {"None", "nan", "NaT", "<NA>"}


@dataclass(frozen=True)
class Column:
    """An attribute of the edges: numbers, or else positions among the levels."""

    name: str
    values: "array[Any]"
    levels: list[str | None] | None = None


def cell(value: object) -> str:
    text = str(value)
    return "" if text in ABSENT and not isinstance(value, str) else text


def level(value: object) -> str | None:
    """Spell an edge's value: empty if it has none, and None if it is unknown."""
    if isinstance(value, timedelta):
        value = value.total_seconds()
    return "" if value is None else cell(value) or None


def column_of(name: Hashable, values: Sequence[Any]) -> Column:
    try:
        return Column(str(name), array("d", values))
    except (TypeError, OverflowError):
        levels: dict[str | None, int] = {}
        codes = array("i", [levels.setdefault(level(value), len(levels)) for value in values])
        return Column(str(name), codes, list(levels))


@dataclass
class Handover:
    nodes: list[Hashable]
    sources: "array[int]"
    targets: "array[int]"
    columns: list[Column]
    attributes: dict[str, list[str]] = field(default_factory=dict)
    directed: bool | None = None
    matrix: bool = False
    rows: int = 0

    def set_attribute(self, name: Hashable, values: Iterable[object]) -> None:
        self.attributes[str(name)] = list(map(cell, values))

    def write(self, path: Path, names: KnownNames) -> None:
        header = {
            "rows": self.rows,
            "attributes": [{"name": name, "values": values} for name, values in self.attributes.items()],
            "directed": self.directed,
            "matrix": self.matrix,
            "edges": len(self.sources),
        }
        write_handover(path, "1", header, names, [self.sources, self.targets], self.columns)


def write_handover(
    path: Path, kind: str, fields: Mapping[str, object], names: KnownNames | None, ends: "list[array[int]]", columns: list[Column],
) -> None:
    # The flag is there only so that the checksums of 1 and "1" differ.
    named = {"nodes": names.names, "literals": names.literals} if names else {}
    header: dict[str, object] = {**named, **fields, "columns": [{"name": column.name, "levels": column.levels} for column in columns]}
    with path.open("wb") as file:
        file.write(f"blocklab handover {kind}\n{json.dumps(header)}\n".encode())
        for values in (*ends, *(column.values for column in columns)):
            if sys.byteorder == "big":
                values = array(values.typecode, values)
                values.byteswap()
            file.write(values)
