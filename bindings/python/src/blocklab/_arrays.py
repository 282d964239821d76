"""NumPy and SciPy matrices as networks."""

from array import array
from collections.abc import Hashable
from typing import Any

import numpy as np

from ._errors import InputError
from ._handover import Column, Handover


def positions(values: Any) -> "array[int]":
    return array("i", np.asarray(values, dtype=np.intc).tobytes())


def numbers(values: Any) -> "array[float]":
    return array("d", np.asarray(values, dtype=np.float64).tobytes())


def two_sides(rows: list[Hashable], columns: list[Hashable]) -> list[Hashable]:
    """List a bipartite network's nodes. If the sides share one, each node is paired with its side."""
    if set(rows).isdisjoint(columns):
        return rows + columns
    return [*(("row", node) for node in rows), *(("column", node) for node in columns)]


def may_list_edges(matrix: Any) -> bool:
    if not isinstance(matrix, np.ndarray) or matrix.ndim != 2:
        return False
    height, width = matrix.shape
    return width in (2, 3) and height != width and matrix.dtype.kind in "iuf" and bool((matrix[:, :2] > 1).any())


def from_matrix(matrix: Any, bipartite: bool) -> Handover:
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise InputError(f"a matrix must have two dimensions and real numbers; this has shape {matrix.shape} and type {matrix.dtype}")
    if hasattr(matrix, "tocsr"):
        compressed = matrix.tocsr(copy=True)
        compressed.sum_duplicates()
        cells = compressed.tocoo()
        sources, targets, weights = cells.row, cells.col, cells.data
    else:
        dense = matrix.astype(float).filled(np.nan) if hasattr(matrix, "filled") else np.asarray(matrix)
        sources, targets = np.nonzero(dense)
        weights = dense[sources, targets]
    height, width = matrix.shape
    rows = height if bipartite or height != width else 0
    nodes: list[Hashable] = list(range(height))
    if rows:
        nodes = two_sides(nodes, list(range(width)))
    return Handover(nodes, positions(sources), positions(targets + rows), [Column("weight", numbers(weights))], matrix=True, rows=rows)
