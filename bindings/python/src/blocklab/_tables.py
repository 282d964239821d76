"""pandas tables on their way to the program, which reads them by its rules for a file's."""

from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._arrays import numbers, positions, two_sides
from ._errors import InputError
from ._handover import Column, cell, level, write_handover
from ._names import KnownNames, Names, literal
from ._types import Json

# The flags that name a column.
COLUMN_FLAGS = ("source", "target", "weight", "layer")
# A float holds every whole number up to this.
EXACT = 2**53
# The program's row for a node that a heading names.
IN_HEADING = -1


class Table:
    """A table of edges or a labelled matrix. Its columns start with the levels of its index."""

    def __init__(self, table: Any) -> None:
        table = with_plain_axes(as_frame(table))
        index = [table.index.get_level_values(at).to_series() for at in range(table.index.nlevels)]
        self.index, self.levels = table.index, len(index)
        self.labels = [*table.index.names, *table.columns]
        self.values = [*index, *(filled(values) for _, values in table.items())]
        self.pivot = table.columns.name is not None
        self.texts: dict[Hashable, str] = {}
        self.taken: set[str] = set()
        headings = [*index_headings(table.index), *map(self.text, table.columns)]
        self.columns = [self.column(heading, values) for heading, values in zip(headings, self.values)]

    def text(self, value: Any) -> str:
        """Spell a cell. Different objects that print alike stay apart, unless they are text and numbers."""
        if isinstance(value, (str, int, float, np.number, np.timedelta64)) or hasattr(value, "total_seconds"):
            return level(value) or ""
        if value not in self.texts:
            spelled = literal(value) if isinstance(value, tuple) else cell(value)
            self.texts[value] = f"{spelled} (#{len(self.texts) + 1})" if spelled in self.taken else spelled
            self.taken.add(spelled)
        return self.texts[value]

    def column(self, heading: str, values: pd.Series) -> Column:
        if values.dtype.kind == "m":
            values = values.dt.total_seconds()
        if values.dtype.kind in "biuf":
            floats = values.to_numpy(dtype=float, na_value=np.nan)
            if values.dtype.kind == "f" or not (np.abs(floats) >= EXACT).any():
                return Column(heading, numbers(floats))
        try:
            codes, levels = values.factorize()
        except TypeError:  # lists, say
            codes, levels = values.astype(str).factorize()
        texts = levels.astype(str).tolist() if values.dtype.kind == "M" else map(self.text, levels.tolist())
        # A missing value has the code -1.
        return Column(heading, positions(codes + 1), [None, *texts])

    def name_columns(self, flags: dict[str, Any]) -> None:
        """Put a column's heading in the place of its label, which may be any object."""
        for flag in COLUMN_FLAGS:
            if isinstance(label := flags.get(flag), tuple) and label in self.labels:
                flags[flag] = self.columns[self.labels.index(label)].name

    def write(self, path: Path, names: KnownNames | None = None) -> None:
        header = {"index": self.levels, "pivot": self.pivot, "edges": len(self.index)}
        write_handover(path, "frame 1", header, names, [], self.columns)

    def names(self, located: Json, keeps_short_lines: bool) -> KnownNames:
        """Return the names of the objects in the cells where the program found the nodes."""
        if located["missing_end"] and not keeps_short_lines:
            column, row = located["missing_end"]
            raise InputError(
                f"row {self.index[row]} of the table has no node in column {self.labels[column]!r}; fill it in, or drop the row"
            )
        nodes = np.array(located["names"], dtype=object)
        columns, rows = np.array(located["columns"], dtype=int), np.array(located["rows"], dtype=int)
        for column in np.unique(columns[columns >= 0]):
            found = np.flatnonzero((columns == column) & (rows != IN_HEADING))
            nodes[found] = pd.Series(self.values[column].iloc[rows[found]].tolist(), dtype=object).to_numpy()
        for at in np.flatnonzero(rows == IN_HEADING):
            nodes[at] = self.labels[columns[at]]
        objects = nodes.tolist()
        if lists := [node for node in objects if not isinstance(node, Hashable)]:
            raise InputError(f"a cell holds {lists[0]!r} where a node should be; give each edge a row, as explode does")
        if side := located["first_side"]:
            objects = two_sides(objects[:side], objects[side:])
        return KnownNames(objects, located["names"] if all(isinstance(node, str) for node in objects) else None)


def as_edges(pairs: Iterable[Iterable[object]]) -> pd.DataFrame:
    """Make a table of some pairs of nodes, each with its weight or all without."""
    table = pd.DataFrame(pairs)
    if table.shape[1] not in (2, 3):
        raise InputError("a list of edges must hold pairs of nodes, each with its weight or all without")
    return table.set_axis(["source", "target", "weight"][:table.shape[1]], axis="columns")


def as_frame(table: Any) -> pd.DataFrame:
    if isinstance(table, pd.Series):  # as size() leaves it after groupby
        return table.to_frame("weight" if table.name is None else table.name)
    return pd.DataFrame(table)


def with_plain_axes(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the level that pivot_table puts above all columns, and join the levels of nodes that are tuples."""
    if table.index.nlevels > 1 and len(table.index) == len(table.columns) and set(table.index) == set(table.columns):
        return table.set_axis(table.index.to_flat_index(), axis="index").set_axis(table.columns.to_flat_index(), axis="columns")
    while table.columns.nlevels > 1 and table.columns.names[-1] is not None and table.columns.get_level_values(0).nunique() == 1:
        table = table.droplevel(0, axis="columns")
    return table


def index_headings(index: pd.Index) -> list[str]:
    """Return the headings that reset_index would give several levels, and to_csv one."""
    unnamed = [f"level_{at}" for at in range(index.nlevels)] if index.nlevels > 1 else [""]
    return [default if name is None else str(name) for name, default in zip(index.names, unnamed)]


def filled(values: pd.Series) -> pd.Series:
    """Make a sparse column dense. What it leaves out is no edge, though pandas may call that NaN, unless it stores zeros."""
    if not isinstance(values.dtype, pd.SparseDtype):
        return values
    stored = values.sparse.sp_values
    if values.dtype.kind not in "biuf" or not pd.isna(values.sparse.fill_value) or 2 * (stored == 0).sum() > len(values) - len(stored):
        return values.sparse.to_dense()
    dense = np.zeros(len(values))
    dense[values.array.sp_index.to_int_index().indices] = stored
    return pd.Series(dense)


def write_nodes(path: Path, nodes: Any, names: Names) -> None:
    """Write a list of nodes, or a table of them. The program finds the column that names them, which may be the index."""
    if isinstance(nodes, pd.DataFrame):
        # An index of numbers without a name may only count the rows.
        counts = nodes.index.names == [None] and nodes.index.dtype.kind in "iu" and len(nodes.columns) > 0
        columns = [("" if counts else "node", nodes.index.tolist()), *((str(name), values.tolist()) for name, values in nodes.items())]
    else:
        columns = [("node", list(nodes))]
    spelled = [Column(name, positions(range(len(values))), spell_nodes(values, names)) for name, values in columns]
    write_handover(path, "frame 1", {"edges": len(columns[0][1])}, None, [], spelled)


def spell_nodes(values: list[Any], names: Names) -> list[str | None]:
    """Spell a column as the network's names, if its values all differ and so could be nodes."""
    if isinstance(names, KnownNames) and all_differ(values):
        return [None if cell(value) == "" and not isinstance(value, str) else names.admit(value) for value in values]
    return list(map(cell, values))


def all_differ(values: Iterable[Any]) -> bool:
    try:
        return pd.Index(values, dtype=object, tupleize_cols=False).is_unique
    except TypeError:  # lists, say
        return False
