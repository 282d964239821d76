import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import cliques, fit

import blocklab

NODES = [("n", i) for i in range(13)][::-1]
POINTS = [(i % 4, i * i / 20) for i in range(13)]


@pytest.fixture(scope="module")
def run():
    return fit(cliques(NODES))


def drawn(run, tmp_path, **flags):
    run.plot("network", tmp_path / "network.svg", **flags)
    return (tmp_path / "network.svg").read_text()


def test_positions_are_a_dict_a_frame_or_an_array(run, tmp_path):
    by_node = dict(sorted(zip(NODES, map(np.array, POINTS))))
    picture = drawn(run, tmp_path, positions=by_node)
    heights = {int(number): float(y) for y, number in re.findall(r'y="([\d.]+)".*>\(&#39;n&#39;, (\d+)\)<', picture)}
    assert heights[0] < heights[3] < heights[6] < heights[12]
    frame = pd.DataFrame(POINTS, index=pd.Index(NODES, tupleize_cols=False), columns=["x", "y"])
    for positions in (np.array(POINTS), frame[["y", "x"]].iloc[::-1], frame.set_axis([0, 1], axis=1)):
        assert drawn(run, tmp_path, positions=positions) == picture
    for wrong in (POINTS[1:], range(13)):
        with pytest.raises(blocklab.InputError, match="positions"):
            drawn(run, tmp_path, positions=wrong)


def test_positions_in_order_suit_a_fit_with_a_list_or_a_table_of_nodes(tmp_path):
    cells = [f"cell {i}" for i in range(13, 0, -1)]
    table = pd.DataFrame({"reads": np.arange(13) + 0.5}, index=cells)
    matrix = nx.to_numpy_array(cliques())
    for network, nodes in ((matrix, cells), (matrix, table), (cliques(cells), table)):
        run = fit(network, nodes=nodes)
        assert drawn(run, tmp_path, positions=POINTS) == drawn(run, tmp_path, positions=dict(zip(cells, POINTS)))


def test_cluster_names_are_a_list_or_a_mapping(run, tmp_path):
    picture = drawn(run, tmp_path, cluster_names=[None, "Odd, mostly"])
    assert ">2 Odd, mostly (6)<" in picture
    assert drawn(run, tmp_path, cluster_names=pd.Series({2: "Odd, mostly"})) == picture
    run.report(tmp_path / "run.html", cluster_names={1: "Even"}, positions=POINTS)
    assert ">Even</bdi>" in (tmp_path / "run.html").read_text()


def test_a_project_reports_into_a_folder(run, tmp_path):
    run.project.report(tmp_path / "reports")
    assert f'href="{run.name}.html"' in (tmp_path / "reports" / "index.html").read_text()
    assert (tmp_path / "reports" / f"{run.name}.html").exists()
