import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from conftest import CLUSTERS, ROOT, cliques, dataset, fit, stored

import blocklab

AWKWARD = ["NA", "", " a", "a", "007", "7", "7.0", "=1+1", "#x", 'say "hi", all', "line\nbreak", "é\x1b[0m", "'-1"]
NODES = {
    "integers": list(range(100, 87, -1)),
    "tuples": [(i, -i) for i in range(13)],
    "awkward text": AWKWARD,
    "plain text": ["NA", "source", "target", "007", "7", "7.0", "=1+1", "#x", 'say "hi", all', "é", "e\u0301", "'-1", "Total"],
    "mixed": [1, "1", 1.5, (1,), (1, "a"), "(1,)", -3, "True", b"x", 2**70, "a b", ((1, 2), 3), "-"],
}


@pytest.mark.parametrize("nodes", NODES.values(), ids=NODES)
def test_results_have_the_graphs_own_nodes(nodes, tmp_path):
    run = fit(cliques(nodes), project=tmp_path / "p")
    for again in (run, blocklab.open(tmp_path / "p").run("network")):
        assert [(type(node), node) for node in again.partition.index] == [(type(node), node) for node in nodes]
        assert again.partition.tolist() == CLUSTERS
        assert again.membership.index.equals(run.partition.index)
        assert again.samples().columns.equals(run.partition.index)
        pairs = list(zip(nodes, nodes[1:] + nodes[:1]))
        assert list(again.predict(pairs=pairs)[["source", "target"]].itertuples(index=False, name=None)) == pairs
        assert again.score(dict(zip(nodes, CLUSTERS)))["ari_to_estimate"] == 1
        assert set(again.coclustering(node=nodes[1], top=5)["target"]) == set(nodes[3::2])


def test_objects_that_print_alike_stay_apart():
    class Person:
        def __str__(self):
            return "someone"

    people = [Person() for _ in range(13)]
    assert fit(cliques(people)).partition.to_dict() == dict(zip(people, CLUSTERS))


def test_isolated_nodes_and_attributes_go_along(tmp_path):
    graph = cliques()
    graph.add_node("alone", name="Ann")
    nx.set_node_attributes(graph, dict(enumerate(CLUSTERS)), "label")
    run = fit(graph)
    assert run.partition.index.tolist() == list(graph)
    assert run.query("partition", truth_attribute="label")["ari"] == 1


@pytest.mark.parametrize("graph, flags, directed, edges", [
    (cliques(kind=nx.DiGraph), {}, True, 36),
    (cliques().to_directed(), {}, True, 72),
    (cliques(), {}, False, 36),
    (cliques(kind=nx.DiGraph), {"directed": False}, False, 36),
    (igraph.Graph.Ring(6, directed=True), {}, True, 6),
    (igraph.Graph.Ring(6), {}, False, 6),
    (nx.to_numpy_array(cliques()), {}, False, 36),
    (np.triu(nx.to_numpy_array(cliques())), {}, False, 36),
    (np.triu(nx.to_numpy_array(cliques())), {"directed": True}, True, 36),
    (nx.to_pandas_edgelist(cliques()), {}, False, 36),
    (nx.to_pandas_edgelist(cliques()), {"directed": True}, True, 36),
])
def test_direction(graph, flags, directed, edges):
    assert dataset(fit(graph, **flags))[["directed", "edges"]].tolist() == [directed, edges]


def test_weights(tmp_path):
    graph = nx.MultiGraph([("a", "b", {"weight": 0.1, "years": 4}), ("b", "a", {"weight": 0.1}), ("b", "c")])

    def weights(**flags):
        return sorted(weight for _, _, weight in stored(fit(graph, **flags), tmp_path).edges(data="weight", default=1))

    assert weights() == [0.2, 1]
    assert weights(weight="years") == [1, 5]
    assert weights(weight=None, duplicates="first") == [1, 1]


@pytest.mark.filterwarnings("ignore:the matrix subclass")
@pytest.mark.parametrize("convert", [
    np.asarray, np.asmatrix, np.ma.masked_invalid, scipy.sparse.csr_matrix, scipy.sparse.coo_array, scipy.sparse.dok_matrix,
    lambda matrix: matrix.astype(bool), lambda matrix: pd.DataFrame(matrix).iloc[:, ::-1],
    igraph.Graph.Adjacency, lambda matrix: igraph.Graph.Adjacency(matrix, mode="undirected"),
])
def test_matrices_and_unnamed_graphs_count_from_zero(convert):
    assert fit(convert(nx.to_numpy_array(cliques()))).partition.to_dict() == dict(enumerate(CLUSTERS))


def test_nan_in_a_matrix_is_unobserved():
    matrix = nx.to_numpy_array(cliques())
    matrix[0, 2] = matrix[2, 0] = np.nan
    [(source, target, probability)] = fit(matrix).predict()[["source", "target", "probability"]].values
    assert (source, target) == (0, 2) and probability > 0.8


def test_bipartite_networks():
    run = fit(np.kron(np.eye(2), np.ones((5, 4))))
    assert [run.partition[side].nunique() for side in ("row", "column")] == [2, 2]
    assert run.partition["column"].index.tolist() == list(range(8))

    table = pd.DataFrame({"user": [1, 1, 2], "item": [1, 2, 2]})
    assert fit(table, bipartite=True).partition.index.tolist() == [("row", 1), ("row", 2), ("column", 1), ("column", 2)]

    graph = igraph.Graph.Bipartite([1, 0, 1, 0], [(0, 1), (1, 2), (2, 3)])
    graph.vs["name"] = list("abcd")
    run = fit(graph)
    assert dataset(run)["bipartite"] and run.partition.index.tolist() == list("abcd")


def test_table_of_edges(tmp_path):
    table = pd.DataFrame({"tie": ["like", "hate", None], "to": ["b", "c", "c"], "from": ["a", "b", "a"]})
    nodes = pd.DataFrame({"age": [30, None]}, index=["alone", "b"])
    run = fit(table, weight="tie", nodes=nodes, directed=True, model="categorical")
    graph = stored(run, tmp_path)
    assert set(graph.edges) == {("a", "b"), ("b", "c")}
    assert {node: float(age) for node, age in graph.nodes(data="age") if age} == {"alone": 30}
    assert run.predict()[["source", "target"]].values.tolist() == [["a", "c"]]
    assert set(stored(fit(table, source="to", directed=True), tmp_path).edges) == {("b", "a"), ("c", "b"), ("c", "a")}


def test_a_crosstab_is_a_matrix(capsys):
    for people in (list("aabbcd"), [1, 1, 2, 2, 3, 4]):
        table = pd.crosstab(pd.Series(people), pd.Series(list("xyzxyz")))
        assert dataset(fit(table))[["nodes", "edges", "bipartite"]].tolist() == [7, 6, True]
        assert "read as a matrix" in capsys.readouterr().err


def test_an_array_of_edges_must_be_declared():
    edges = np.array(cliques().edges)
    with pytest.raises(blocklab.InputError, match="input_format"):
        fit(edges)
    assert fit(edges, input_format="edgelist").partition.sort_index().tolist() == CLUSTERS
    assert dataset(fit(edges, input_format="matrix"))["bipartite"]


def test_missing_values_are_no_values(tmp_path):
    graph = cliques()
    nx.set_node_attributes(graph, dict(enumerate([None, np.nan, pd.NA, pd.NaT, "None"])), "kind")
    assert nx.get_node_attributes(stored(fit(graph), tmp_path), "kind") == {"4": "None"}


def test_filters_and_files_of_nodes():
    graph = cliques(AWKWARD)
    assert fit(graph, largest_component=True).partition.index.tolist() == AWKWARD[::2]
    assert fit(graph, missing=[("", " a")]).predict()[["source", "target"]].values.tolist() == [["", " a"]]
    assert set(fit(graph.to_directed(), missing_rows=["#x"]).predict()["source"]) == {"#x"}


def test_path():
    run = fit(ROOT / "examples" / "campus.csv", warmup=None, nodes=pd.DataFrame({"age": [3]}, index=["newcomer"]))
    assert run.name == "campus-1" and len(run.partition) == 61 and run.partition.index[0] == "newcomer"
    assert run.partition.index.equals(run.membership.index)


@pytest.mark.parametrize("network, words", [
    (nx.Graph(), "no nodes"),
    (np.zeros(3), "two dimensions"),
    (np.array([[0, np.inf], [1, 0]]), '^the edge from "0" to "1": its value is infinite'),
    (pd.DataFrame({"a": [1, 2], "b": [2, None]}), "row 1 of the table has no node in column 'b'"),
    (pd.DataFrame({"a": [1, 2]}), "two columns"),
    ("no such file.csv", "cannot be read"),
])
def test_bad_networks(network, words):
    with pytest.raises(blocklab.InputError, match=words):
        fit(network)
