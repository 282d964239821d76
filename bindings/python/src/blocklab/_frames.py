"""The program's answers as pandas objects, with the user's own nodes."""

import io
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ._names import Names
from ._types import Json

TRACE_INDEX = [".chain", ".iteration"]


def index_of(nodes: list[Hashable]) -> pd.Index:
    """Return an index that keeps each node as it is."""
    if len(set(map(type, nodes))) > 1:
        return pd.Index(nodes, dtype=object, name="node", tupleize_cols=False)
    lengths = {len(node) if type(node) is tuple else 0 for node in nodes}
    if len(lengths) == 1 and min(lengths) > 1:
        # Only in a MultiIndex does .loc take a tuple for one label.
        index = pd.MultiIndex.from_tuples(nodes)
        if index.tolist() == nodes:
            return index
    return pd.Index(nodes, name="node", tupleize_cols=False)


def arrange(stored: Sequence[str], names: Names) -> tuple[list[int], pd.Index]:
    """Return the positions that put the program's nodes in the user's order, and the index for that order."""
    order = list(names.order(stored))
    return order, index_of([names.node(stored[at]) for at in order])


def with_scalars(table: pd.DataFrame, document: Json) -> pd.DataFrame:
    table.attrs = {key: value for key, value in document.items() if not isinstance(value, (list, dict))}
    return table


def listing(entries: Json, key: str = "name") -> pd.DataFrame:
    return pd.DataFrame(entries, columns=None if entries else [key]).set_index(key)


def record(document: Json) -> pd.Series:
    """Flatten a document: ``{"a": {"b": 1}}`` has the entry ``a.b``."""
    return pd.Series(pd.json_normalize(document).to_dict("records")[0], dtype=object).drop("warnings", errors="ignore")


def records(document: Json, key: str) -> pd.DataFrame:
    return with_scalars(pd.json_normalize(document[key]), document)


def overview(document: Json) -> pd.DataFrame:
    """Keep whole numbers and truth values as such, though some runs have none."""
    types = {
        "dataset": object, "run": object, "nodes": "int64", "edges": "int64", "model": object, "values": object,
        "k_nonempty": "Int64", "groups": "Int64", "verdict": object, "log_evidence": float, "gain": float,
        "beyond_degrees": "boolean", "evidence_reliable": "boolean", "k_rows": "Int64", "k_columns": "Int64",
    }
    return pd.DataFrame(document["runs"], columns=None if document["runs"] else list(types)).astype(types)


def partition(clusters: dict[str, int | None], names: Names) -> pd.Series:
    """Return plain integers, unless some node is in no cluster."""
    order, index = arrange(list(clusters), names)
    numbers = list(clusters.values())
    values = pd.array(numbers, dtype="Int64") if None in numbers else np.array(numbers, dtype=np.int64)
    return pd.Series(values[order], index=index, name="cluster")


def k(document: Json) -> pd.Series:
    return pd.Series({int(k): p for k, p in document["p_k_nonempty"].items()}, dtype=float, name="probability").rename_axis("k")


def membership(document: Json, names: Names) -> pd.DataFrame:
    order, index = arrange(document["nodes"], names)
    if "memberships" in document:
        table = pd.DataFrame(document["memberships"])
        return table.assign(node=index_of([names.node(name) for name in table["node"]]).to_flat_index())
    probabilities = np.array(document["probabilities"], dtype=float)[order]
    return pd.DataFrame(probabilities, index=index, columns=pd.RangeIndex(1, probabilities.shape[1] + 1, name="cluster"))


def summary(document: Json, names: Names) -> pd.DataFrame:
    clusters = [{**cluster, "members": list(map(names.node, cluster["members"]))} for cluster in document["clusters"]]
    return with_scalars(pd.DataFrame(clusters).set_index("cluster"), document)


def hierarchy(document: Json, names: Names) -> pd.DataFrame:
    levels = [partition(level["clusters"], names) for level in document["levels"]]
    columns = pd.RangeIndex(1, len(levels) + 1, name="level")
    table = pd.DataFrame({at: level.array for at, level in enumerate(levels)}, index=levels[0].index)
    return with_scalars(table.set_axis(columns, axis="columns"), document)


def coclustering(document: Json, names: Names) -> pd.DataFrame:
    if "pairs" in document:
        return pairs(document, names)
    order, index = arrange(document["nodes"], names)
    return pd.DataFrame(np.array(document["matrix"], dtype=float)[np.ix_(order, order)], index=index, columns=index)


def pairs(document: Json, names: Names) -> pd.DataFrame:
    table = pd.DataFrame(document["pairs"] or {"source": [], "target": [], "probability": []})
    for end in ("source", "target"):
        table[end] = index_of([names.node(name) for name in table[end]]).to_flat_index()
    return with_scalars(table, document)


def changes(document: Json, names: Names) -> pd.DataFrame:
    table = pd.DataFrame(document["changes"], columns=["node", "layer", "from", "to", "probability", "probability_nearby"])
    return table.assign(node=index_of([names.node(name) for name in table["node"]]).to_flat_index())


def by_layer(document: Json, names: Names) -> pd.DataFrame:
    stored = list(document["clusters"])
    order, index = arrange(stored, names)
    columns = {layer: pd.array([own.get(stored[at]) for at in order], dtype="Int64") for layer, own in document["by_layer"].items()}
    return pd.DataFrame(columns, index=index).rename_axis(columns="layer")


def unknown_values(document: Json, names: Names) -> pd.DataFrame:
    entries = document["nodes"]
    order, index = arrange([entry.pop("node") for entry in entries], names)
    rows = [entries[at].get("probabilities", entries[at]) for at in order]
    table = with_scalars(pd.DataFrame(rows, index=index, dtype=float), document)
    if validation := document.get("cross_validation"):
        table.attrs["accuracy"] = validation["accuracy"]
    table.attrs["unknown"] = [node for node, at in zip(index, order) if entries[at].get("unknown")]
    return table


def assigned(document: Json, names: Names) -> pd.DataFrame:
    order, index = arrange([entry["node"] for entry in document["nodes"]], names)
    entries = [document["nodes"][at] for at in order]
    # Of very many clusters, the program lists only those that a node may be in.
    chances = pd.DataFrame([entry["probabilities"] for entry in entries], index=index, dtype=float).fillna(0.0)
    numbers = sorted(int(key) for key in chances.columns if key != "new")
    table = chances.reindex(columns=[*map(str, numbers), "new"]).set_axis([*numbers, "new"], axis="columns")
    table.insert(0, "cluster", pd.array([entry["cluster"] for entry in entries], dtype="Int64"))
    table.insert(1, "probability", np.array([entry["probability"] for entry in entries], dtype=float))
    return with_scalars(table, document)


def crosstab(first: pd.Series, second: pd.Series) -> pd.DataFrame:
    later = dict(second.dropna().items())
    shared = pd.DataFrame([(cluster, later[node]) for node, cluster in first.dropna().items() if node in later], columns=["from", "to"])
    return pd.crosstab(shared["from"], shared["to"])


def modes(document: Json, names: Names) -> pd.DataFrame:
    rows = [
        {
            **mode,
            "clusters": {names.node(name): cluster for name, cluster in mode["clusters"].items()},
            "differences": [{**moved, "nodes": list(map(names.node, moved["nodes"]))} for moved in mode["differences"]],
        }
        for mode in document["modes"]
    ]
    return pd.DataFrame(rows).set_index("mode")


def from_csv(text: bytes) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(text), float_precision="round_trip")


def blocks(text: bytes) -> pd.DataFrame:
    table = pd.read_csv(io.BytesIO(text), float_precision="round_trip", converters={"layer": str, "parameter": str})
    # The rows without a second cluster hold the clusters' sizes.
    return table.dropna(subset="to").astype({"to": int, "pairs": int, "edges": int})


def trace(text: bytes) -> dict[str, "np.ndarray[Any, Any]"]:
    table = from_csv(text).drop(columns=".draw")
    chains = table.groupby(".chain").size()
    table = table[table[".iteration"] <= chains.min()].drop(columns=TRACE_INDEX)
    return {name.removesuffix("__"): values.to_numpy().reshape(len(chains), -1) for name, values in table.items()}


def samples(text: bytes, names: Names) -> pd.DataFrame:
    table = from_csv(text).set_index(TRACE_INDEX).rename_axis(["chain", "iteration"]).filter(regex=r"^z\[")
    order, index = arrange([column[len("z["):-1] for column in table.columns], names)
    return table.iloc[:, order].set_axis(index, axis="columns")
