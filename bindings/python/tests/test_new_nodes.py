import networkx as nx
import pandas as pd
import pytest
from conftest import cliques, fit

import blocklab

KINDS = {
    "numbers": list(range(16)),
    "text": [f"n{at}" for at in range(16)],
    "tuples": [(at, "x") for at in range(16)],
    # The new nodes make the graph's names literals, which the old ones' were not.
    "mixed": [*map(str, range(13)), (1, 2), 14.5, frozenset({3})],
}


def grown(nodes):
    """The smaller clique gains three nodes and the larger loses one, so their numbers would swap."""
    graph = cliques(nodes[:13])
    graph.add_edges_from(nx.complete_graph(nodes[1:13:2] + nodes[13:]).edges)
    graph.remove_node(nodes[0])
    return graph


@pytest.mark.parametrize("nodes", KINDS.values(), ids=KINDS)
def test_new_nodes_are_placed_as_the_objects_that_they_are(nodes):
    run, graph = fit(cliques(nodes[:13])), grown(nodes)
    for edges in (graph, nx.to_pandas_edgelist(graph), list(graph.edges(nodes[13:]))):
        placed = run.assign(edges)
        assert placed["cluster"].to_dict() == dict.fromkeys(nodes[13:], 2)
        assert placed[[1, 2, "new"]].sum(axis="columns").tolist() == pytest.approx([1, 1, 1])
    assert run.assign(cliques(nodes[:13])).empty


def test_a_table_is_read_as_the_first_one_was(tmp_path):
    def table(graph):
        return nx.to_pandas_edgelist(graph, source="caller", target="called").assign(source="phone", target="mobile")

    fit(table(cliques()), source="caller", target="called", name="calls", project=tmp_path / "p.blocklab")
    run = blocklab.open(tmp_path / "p.blocklab").run("calls")
    assert run.assign(table(grown(list(range(16)))))["cluster"].to_dict() == {13: 2, 14: 2, 15: 2}


def test_numbered_rows_and_columns_stay_apart():
    run = fit(pd.DataFrame([(row, column) for row in range(13) for column in range(row % 2, 15, 2)]), bipartite=True)
    placed = run.assign([(14, column) for column in range(1, 15, 2)])
    assert placed["cluster"].to_dict() == {("row", 14): run.partition["row", 1]}


@pytest.mark.parametrize("nodes", KINDS.values(), ids=KINDS)
def test_a_refit_starts_from_an_earlier_run_and_keeps_its_numbers(nodes):
    old = fit(cliques(nodes[:13]))
    new = fit(grown(nodes), init=old, match=old)
    assert [new.partition.to_dict()[nodes[at]] for at in (2, 1, 15)] == [1, 2, 2]
    assert new.membership.idxmax(axis="columns").tolist() == new.partition.tolist()
    assert old.crosstab(new).to_numpy().tolist() == [[6, 0], [0, 6]]


def test_a_flow_between_runs_of_two_projects(tmp_path):
    old = fit(cliques())
    assert fit(grown(list(range(16)))).partition[1] == 1
    old.plot("flow", tmp_path / "flow.svg", fit(grown(list(range(16))), match=old.partition))
    assert ">2 (9)<" in (tmp_path / "flow.svg").read_text()


def test_predicted_labels_say_how_far_to_trust_them():
    graph = nx.disjoint_union(cliques(), nx.complete_graph(9))
    nx.set_node_attributes(graph, {node: ["even", "odd"][node % 2] for node in range(2, 13)}, "club")
    predicted = fit(graph).predict(attribute="club")
    assert predicted.attrs["accuracy"] == 1
    assert predicted.attrs["unknown"] == list(range(13, 22))
