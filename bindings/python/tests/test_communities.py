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
