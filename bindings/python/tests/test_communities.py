from itertools import combinations

import networkx as nx
import pandas as pd
from conftest import CLUSTERS, cliques, fit


def test_a_node_without_an_edge_is_in_no_community():
    graph = nx.Graph()
    graph.add_nodes_from([("alone", 0), *range(13)])
    graph.add_edges_from(cliques().edges)
    run = fit(graph, model="communities")
    for partition in run.partition, run.with_flags(connected=True).partition, run.hierarchy()[1], run.groups(2):
        assert partition.index.tolist() == list(graph) and partition.iloc[0] is pd.NA
        assert partition.iloc[1:].tolist() == CLUSTERS
    assert run.membership.iloc[0].sum() == 0
    assert run.summary().attrs["has_communities"] and run.summary().attrs["mixing"] < 0.1
    assert run.score(run.partition)["visits"] > 0
    assert run.annotate(graph).nodes[("alone", 0)] == {} and graph.nodes[1]["cluster"] == 2


def test_a_dynamic_run_follows_the_users_own_nodes():
    graph = nx.MultiGraph()
    for time in range(4):
        # The node ("n", 0) leaves the even clique for the odd one, and ("n", 12) leaves for good.
        even, odd = list(range(2, 13 if time < 3 else 12, 2)), list(range(1, 13, 2))
        (even if time < 2 else odd).append(0)
        graph.add_edges_from([(("n", i), ("n", j)) for clique in (even, odd) for i, j in combinations(clique, 2)], time=time)
    run = fit(graph, model="communities", dynamic=True, layer="time", sweeps=1000)
    table = run.by_layer()
    even, odd = table.loc[("n", 2), "0"], table.loc[("n", 1), "0"]
    assert table.index.tolist() == list(graph) and table.loc[("n", 0)].tolist() == [even, even, odd, odd]
    assert table.loc[("n", 12), "3"] is pd.NA
    assert run.changes().iloc[:, :4].values.tolist() == [[("n", 0), "2", even, odd]]
    assert run.changes(node=("n", 1)).empty
    assert run.layer_changes()["moved"].round().tolist() == [0, 0, 1, 0]
    assert run.with_flags(layer=3).partition.to_dict() == table["3"].dropna().to_dict()
    assert run.partition[("n", 12)] == even and run.coclustering(layer=3).shape == (12, 12)
