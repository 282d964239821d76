import networkx as nx
from conftest import cliques, fit

import blocklab


def test_goodness_has_the_statistics_that_networkx_finds():
    graph = nx.karate_club_graph()
    observed = fit(graph).goodness(draws=20, seed=1).set_index("name")["observed"]
    assert abs(observed["transitivity"] - nx.transitivity(graph)) < 1e-9
    assert abs(observed["degree_assortativity"] - nx.degree_assortativity_coefficient(graph)) < 1e-9
    assert abs(observed["same:club"] - 67 / 78) < 1e-9


def test_an_overview_has_a_row_for_each_dataset(tmp_path):
    path = tmp_path / "study.blocklab"
    runs = [fit(cliques(), name="cliques", project=path), fit(nx.star_graph(20), name="star", project=path)]
    assert [run.beyond_degrees for run in runs] == [True, False]

    project = blocklab.open(path)
    table = project.overview()
    assert table["dataset"].tolist() == ["cliques", "star"]
    assert table["beyond_degrees"].tolist() == [True, False]
    assert table["k_nonempty"].tolist() == [2, 2]
    assert project.overview(runs[1])["run"].tolist() == ["star-1"]

    project.plot_overview(tmp_path / "all.svg")
    assert "star-1" in (tmp_path / "all.svg").read_text()
