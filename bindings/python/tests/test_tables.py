import io
import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from conftest import CLUSTERS, cliques, dataset, fit, stored

import blocklab

NAMES = [f"p{i}" for i in range(13)]
PAIRS = {frozenset(pair) for pair in cliques().edges}
EDGES = pd.DataFrame(list(cliques().edges), columns=["a", "b"])
NAMED = EDGES.apply(lambda ends: ends.map(NAMES.__getitem__))
BOTH_WAYS = pd.concat([EDGES, EDGES.rename(columns={"a": "b", "b": "a"})], ignore_index=True).assign(w=1)
MATRIX = nx.to_numpy_array(cliques())
LABELLED = pd.DataFrame(MATRIX, index=NAMES, columns=NAMES)
NUMBERS = list(range(13))


def saved(table, **options):
    return pd.read_csv(io.StringIO(table.to_csv()), **options)


TABLES = {
    "names in a column": (saved(LABELLED), NAMES),
    "names above only": (LABELLED.reset_index(drop=True), NAMES),
    "numbers beside text": (saved(pd.DataFrame(MATRIX, index=range(101, 114), columns=range(101, 114)), index_col=0), range(101, 114)),
    "a saved index": (saved(EDGES), NUMBERS),
    "a time first": (pd.concat([pd.Series(pd.date_range("2024-01-01", periods=36), name="sent"), NAMED], axis=1), NAMES),
    "ends in the index": (EDGES.assign(weight=1, year=2020).groupby(["a", "b"]).min(), NUMBERS),
    "one end in the index": (NAMED.set_index("a"), NAMES),
    "sizes of groups": (NAMED.groupby(["a", "b"]).size(), NAMES),
    "parts with keys": (pd.concat({"w1": EDGES[:20], "w2": EDGES[20:].reset_index(drop=True)}), NUMBERS),
    "a group in the index": (EDGES.assign(group=EDGES.index % 9).set_index("group"), NUMBERS),
    "stacked": (LABELLED.stack(), NAMES),
    "melted": (pd.DataFrame(MATRIX).melt(ignore_index=False), NUMBERS),
    "names of rows": (EDGES.set_axis([f"w1.{i}" for i in range(36)]), NUMBERS),
    "shuffled, with many numbers": (EDGES.assign(c=0.5, d=1.5, e=2.5).sample(frac=1, random_state=1), NUMBERS),
    "numbers and their text": (BOTH_WAYS.astype({"b": str}), NUMBERS),
    "long numbers": (EDGES + 2**60, range(2**60, 2**60 + 13)),
    "tuples": (EDGES.apply(lambda ends: ends.map(lambda i: (i, "x"))), [(i, "x") for i in range(13)]),
    "pivot": (BOTH_WAYS.pivot(index="a", columns="b", values="w"), NUMBERS),
    "pivot table": (BOTH_WAYS.pivot_table(index="a", columns="b"), NUMBERS),
    "pivot of one way": (NAMED.assign(w=1).pivot(index="a", columns="b", values="w"), NAMES),
    "crosstab": (pd.crosstab(EDGES["a"], EDGES["b"]), NUMBERS),
    "sparse": (pd.DataFrame.sparse.from_spmatrix(scipy.sparse.csr_matrix(MATRIX)), NUMBERS),
    "sparse with NaN": (LABELLED.replace(0, np.nan).astype(pd.SparseDtype(float)), NAMES),
}


@pytest.mark.parametrize("table, nodes", TABLES.values(), ids=TABLES)
def test_ordinary_tables_give_the_network(table, nodes, tmp_path):
    run = fit(table)
    assert run.partition.to_dict() == dict(zip(nodes, CLUSTERS))
    assert blocklab.open(run.project.path).run(run.name).partition.to_dict() == run.partition.to_dict()
    number = {str(node): at for at, node in enumerate(nodes)}
    graph = stored(run, tmp_path)
    assert not graph.is_directed() and {frozenset(map(number.get, pair)) for pair in graph.edges} == PAIRS
    assert run.project.datasets.loc[run.dataset, "edges"] == 36 and run.predict(top=100).shape[0] == 42


def test_text_in_a_table_stays_text():
    nodes = ["NA", "None", " a", "007", "7", "=1+1", "#x", 'say "hi", all', "line\nbreak", "'-1", "Total", "#N/A", "// y"]
    assert fit(nx.to_pandas_edgelist(cliques(nodes))).partition.to_dict() == dict(zip(nodes, CLUSTERS))


def test_columns_are_chosen_by_their_labels(tmp_path):
    table = pd.DataFrame([[5, 1, 2], [7, 2, 3]])
    graph = stored(fit(table, source=2, target=1, weight=0, directed=True), tmp_path)
    assert set(graph.edges(data="weight")) == {("2", "1", 5), ("3", "2", 7)}


def test_the_keys_of_parts_may_be_the_layers():
    run = fit(pd.concat({"w1": NAMED[:20], "w2": NAMED[20:]}, names=["wave"]), layer="wave")
    assert sorted(run.partition.index) == sorted(NAMES) and dataset(run)["layers"] == 2


def test_a_fault_names_its_row():
    with pytest.raises(blocklab.InputError, match='^the row at position 1: the value "x" is not a number'):
        fit(pd.DataFrame({"source": [1, 2], "target": [2, 3], "weight": [2, "x"]}))


def test_repeated_cells_of_a_sparse_matrix_are_summed_once(tmp_path):
    matrix = scipy.sparse.csr_matrix(([1, 1, 1, 1], [1, 1, 0, 0], [0, 2, 4]))
    assert list(stored(fit(matrix), tmp_path).edges(data="weight")) == [("0", "1", 2)]
    assert matrix.nnz == 4


ORDER = [5, 3, 12, 0, 9, 1, 7, 11, 2, 10, 4, 8, 6]
TEAMS = pd.DataFrame({"id": ORDER, "team": [f"t{node}" for node in ORDER]})


@pytest.mark.parametrize("nodes", [
    TEAMS, TEAMS.set_index("id"), TEAMS.rename(columns={"id": "person_id"}), TEAMS.astype(str).iloc[:, ::-1],
    TEAMS.sort_values("id"), TEAMS.sort_values("id").reset_index(drop=True)[["team"]],
])
def test_each_node_gets_its_own_attributes(nodes, tmp_path):
    EDGES.to_csv(tmp_path / "edges.csv", index=False)
    for network in (EDGES, cliques(), MATRIX, tmp_path / "edges.csv"):
        teams = stored(fit(network, nodes=nodes), tmp_path).nodes(data="team")
        assert dict(teams) == {str(node): f"t{node}" for node in range(13)}


@pytest.mark.parametrize("network, nodes, words", [
    (EDGES, TEAMS.rename(columns={"id": "rank"}), 'both the index and column "rank"'),
    (NAMED, pd.DataFrame({"name": [name.upper() for name in NAMES], "team": "a"}), '^nodes: .*"P0" is nearest to "p0"'),
])
def test_a_doubtful_table_of_nodes_is_refused(network, nodes, words):
    with pytest.raises(blocklab.InputError, match=words):
        fit(network, nodes=nodes)


def test_a_list_names_a_matrix_or_adds_nodes():
    assert list(fit(MATRIX, nodes=NAMES).partition.items()) == list(zip(NAMES, CLUSTERS))
    run = fit(cliques(), missing=[(99, 0)], nodes=[99, (1, 2)])
    assert run.partition.index.tolist() == [*range(13), 99, (1, 2)] and dataset(run)["nodes"] == 15


POOL = """
import multiprocessing, sys, blocklab, networkx
runs = []
def work(seed):
    runs.append(blocklab.fit(networkx.path_graph(3), seed=seed, sweeps=9, quiet=True))
    return runs[-1]
if __name__ == "__main__":
    with multiprocessing.get_context(sys.argv[1]).Pool(2) as pool:
        assert all(run.verdict for run in pool.map(work, range(2)))
"""


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_leaves_no_folders(method, tmp_path):
    (tmp_path / "pool.py").write_text(POOL)
    (tmp_path / "tmp").mkdir()
    subprocess.run([sys.executable, tmp_path / "pool.py", method], check=True, env={**os.environ, "TMPDIR": str(tmp_path / "tmp")})
    assert not list((tmp_path / "tmp").iterdir())
