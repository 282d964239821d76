"""Keywords as the program's flags. Only the program knows which exist, and what they allow."""

import csv
import json
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from ._errors import InputError
from ._lazy import tables
from ._names import KnownNames, Names, builtin

Flags = Mapping[str, object]

# Where Python says no with a value, the program has another flag.
NEGATIONS = {
    "directed": "--undirected",
    "undirected": "--directed",
    "self_loops": "--no-self-loops",
    "header": "--no-header",
    "weight": "--weight=none",
}
# These are given once for each value. Other flags take a list with commas between.
REPEATED = {"attribute"}


@runtime_checkable
class Earlier(Protocol):
    """A run, which can stand for its clusters."""

    def _as_flag(self, key: str, flags: Flags) -> object: ...


def spell(flags: Flags, names: Names, folder: Path) -> list[str]:
    """Return the arguments for some keywords. Objects that stand for files are written into the folder."""
    arguments = []
    # Other flags may name the nodes that a list of them adds.
    for key, value in sorted(flags.items(), key=lambda flag: flag[0] != "nodes"):
        flag = "--" + key.replace("_", "-")
        if isinstance(value, Earlier):
            value = value._as_flag(key, flags)
        if key == "node" and value is not None:
            arguments.append(f"{flag}={names.name(value)}")
        elif key in NEGATIONS and (builtin(value) is False or key == "weight" and value is None):
            arguments.append(NEGATIONS[key])
        elif value is None:
            continue
        elif key in WRITERS and not isinstance(value, (str, os.PathLike)):
            WRITERS[key](folder / key, value, names)
            arguments.append(f"{flag}={folder / key}")
        elif key in REPEATED and isinstance(value, Iterable) and not isinstance(value, str):
            arguments += [f"{flag}={text(each)}" for each in value]
        else:
            arguments.append(f"{flag}={text(value)}")
    return arguments


def text(value: object) -> str:
    value = builtin(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}s"
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(text, value))
    return str(value)


def write_rows(path: Path, rows: Iterable[Iterable[str]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)


def write_nodes(path: Path, nodes: Any, names: Names) -> None:
    tables.write_nodes(path, nodes, names)


def write_known_nodes(path: Path, nodes: Any, names: Names) -> None:
    write_rows(path, ([names.name(node)] for node in (nodes.index if hasattr(nodes, "columns") else nodes)))


def write_pairs(path: Path, pairs: Any, names: Names) -> None:
    if hasattr(pairs, "itertuples"):
        pairs = pairs.iloc[:, :2].itertuples(index=False)
    write_rows(path, ([names.name(source), names.name(target)] for source, target in pairs))


def write_clusters(path: Path, clusters: Any, names: Names) -> None:
    write_levels(path, clusters, names.name)


def write_levels(path: Path, clusters: Any, name: Callable[[Hashable], str]) -> None:
    """Write a mapping from nodes to clusters, or a table with a column for each level."""
    levels = [clusters[level] for level in clusters.columns] if hasattr(clusters, "columns") else [clusters]
    spelled = [{"clusters": spell_clusters(level, name)} for level in levels]
    path.write_text(json.dumps(spelled[0]) if len(spelled) == 1 else json.dumps({"levels": spelled}))


def write_earlier(path: Path, clusters: Any, names: Names) -> None:
    """Write the clusters of an earlier network, whose nodes may have gone since. If all have, the first is an error."""
    nodes = clusters.index if hasattr(clusters, "columns") else clusters.keys() if hasattr(clusters, "keys") else ()
    all_gone = isinstance(names, KnownNames) and not any(names.spell(node) in names.positions for node in nodes)
    write_levels(path, clusters, names.name if all_gone else names.spell)


def spell_clusters(clusters: Any, name: Callable[[Hashable], str]) -> dict[str, str]:
    if hasattr(clusters, "dropna"):
        clusters = clusters.dropna()
    if not hasattr(clusters, "items"):
        raise InputError(f"clusters must be a dict or a Series from nodes to clusters, or a path, not a {type(clusters).__name__}")
    return {name(node): str(cluster) for node, cluster in clusters.items() if cluster is not None}


def write_positions(path: Path, positions: Any, names: Names) -> None:
    """Write a mapping from nodes to points, a table indexed by node, or points in the nodes' order."""
    header, nodes = ["x", "y"], None
    if hasattr(positions, "columns"):
        header, nodes, positions = list(map(str, positions.columns)), positions.index, positions.itertuples(index=False)
    elif hasattr(positions, "items"):
        nodes, positions = positions.keys(), [point for _, point in positions.items()]
    elif isinstance(names, KnownNames):
        nodes = names.nodes
    try:
        points = [["" if value is None else text(value) for value in point][:len(header)] for point in positions]
    except TypeError:
        raise InputError("positions must give each node an x and a y, or be a path") from None
    if nodes is None:
        write_rows(path, [header, *points])
    elif len(nodes) == len(points):
        write_rows(path, [["node", *header], *([names.name(node), *point] for node, point in zip(nodes, points))])
    else:
        raise InputError(f"there are {len(points)} positions for {len(nodes)} nodes; give one for each, or a dict from nodes to positions")


def write_cluster_names(path: Path, given: Any, names: Names) -> None:
    """Write a mapping from clusters' numbers to their names, or names in the order of the numbers."""
    if hasattr(given, "dropna"):
        given = given.dropna()
    numbered = given.items() if hasattr(given, "items") else enumerate(given, 1)
    write_rows(path, [["cluster", "name"], *([text(number), str(name)] for number, name in numbered if name is not None)])


WRITERS = {
    "positions": write_positions,
    "cluster_names": write_cluster_names,
    "init": write_earlier,
    "match": write_earlier,
    "partition": write_clusters,
    "truth": write_clusters,
    "pairs": write_pairs,
    "missing": write_pairs,
    "missing_rows": write_known_nodes,
    "nodes": write_nodes,
}
