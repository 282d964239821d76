import base64
import gc
import json
import pickle
import subprocess

import igraph
import networkx as nx
import pandas as pd
import pytest
from conftest import CLUSTERS, PROGRAM, QUICK, cliques, fit

import blocklab


@pytest.fixture(scope="module", params=["auto", "nested"])
def karate(request):
    return fit(nx.karate_club_graph(), model=request.param)


def test_answers_are_the_programs(karate):
    def ask(what):
        return json.loads(subprocess.check_output([PROGRAM, "query", what, karate.name, "-p", karate.project.path, "--format", "json"]))

    assert karate.partition.rename(str).to_dict() == ask("partition")["clusters"]
    assert karate.membership.values.tolist() == ask("membership")["probabilities"]
    assert karate.k.rename(str).to_dict() == ask("k")["p_k_nonempty"]
    assert karate.verdict == ask("diagnostics")["verdict"]
    assert karate.coclustering().values.tolist() == ask("coclustering")["matrix"]
    assert karate.diagnostics()["log_joint.rhat"] == ask("diagnostics")["log_joint"]["rhat"]
    assert karate.evidence()["method"] == ask("evidence")["method"]
    assert karate.modes()["share"].tolist() == [mode["share"] for mode in ask("modes")["modes"]]
    assert karate.hierarchy()[1].rename(str).to_dict() == ask("hierarchy")["levels"][0]["clusters"]
    assert karate.blocks()["mean"][0] in [parameter["mean"] for parameter in ask("blocks")["blocks"][0]["parameters"].values()]
    assert karate.blocks().drop_duplicates(["from", "to"])["edges"].sum() == 78
    assert sorted(karate.summary()["members"].sum()) == list(range(34))
    assert len(karate.predict(top=3)) == 3


def test_attributes(karate):
    assert karate.attributes()["name"].tolist() == ["club"]


def test_trace_has_a_row_for_each_chain(karate):
    trace = karate.trace()
    assert {name: values.shape for name, values in trace.items()} == dict.fromkeys(["lp", "k", "k_nonempty"], (2, 100))
    assert trace["lp"][1].tolist() == karate.trace(chain=2)["lp"][0].tolist()
    assert karate.samples().nunique(axis="columns").tolist() == trace["k_nonempty"].ravel().tolist()


def test_flags_of_a_view(karate):
    assert karate.with_flags(burn_in=60).diagnostics()["draws"] == 80
    assert karate.with_flags(sparse=True).membership.groupby("node")["probability"].sum().to_numpy() == pytest.approx(1)
    assert karate.diagnostics()["draws"] == 200


def test_levels():
    graph = nx.ring_of_cliques(4, 6)
    start = pd.DataFrame({"low": [node // 6 for node in graph], "high": [node // 12 for node in graph]})
    run = fit(graph, model="nested", init=start)
    assert run.with_flags(level=2).partition.nunique() < run.partition.nunique() == 4


def test_annotate():
    graph = cliques()
    run = fit(graph)
    graph.add_node("new", cluster=9)
    assert [cluster for _, cluster in run.annotate(graph).nodes(data="cluster")] == [*CLUSTERS, None]
    assert graph.nodes[0]["certainty"] == run.membership.loc[0, 1]
    assert run.annotate(igraph.Graph(13)).vs["cluster"] == CLUSTERS
    with pytest.raises(blocklab.InputError, match="none of the nodes"):
        run.annotate(nx.path_graph("abc"))


def test_notebook_display_keeps_text_as_text():
    page = fit(cliques([f"<b>{i}" for i in range(13)]))._repr_html_()
    assert "2 clusters" in page and "&lt;b&gt;12" in page and "<b>" not in page
    assert b"<svg" in base64.b64decode(page.split("base64,")[1].split('"')[0])


def test_pictures(karate, tmp_path):
    karate.plot("k", tmp_path / "k.png")
    karate.report(tmp_path / "report.html")
    assert (tmp_path / "k.png").read_bytes().startswith(b"\x89PNG")
    assert karate.name in (tmp_path / "report.html").read_text()


def test_project(tmp_path):
    path = tmp_path / "study.blocklab"
    first = fit(cliques(), project=path)
    fit(cliques(), project=path, model="poisson")
    fit(cliques(map(str, range(13))), project=path)
    fit(nx.karate_club_graph(), project=path, name="-karate")
    project = blocklab.open(path)
    assert project.datasets["nodes"].to_dict() == {"network": 13, "network2": 13, "-karate": 34}
    assert project.runs.index.tolist() == ["network-1", "network-2", "network2-1", "-karate-1"]
    assert project.run("network").name == "network-2"
    assert project.run("network2").partition.index[0] == "0"
    assert project.run("-karate-1").coclustering().loc[33, 33] == 1

    before = first.membership
    assert project.run("network-1").extend(sweeps=50).trace()["lp"].shape == (2, 150)
    assert first.membership is not before


def test_compare_runs_of_different_projects():
    runs = [fit(cliques(), model=model) for model in ("bernoulli", "poisson")]
    [comparison] = runs[0].compare(runs[1]).to_dict("records")
    difference = runs[0].evidence()["log_evidence"] - runs[1].evidence()["log_evidence"]
    assert comparison["log_evidence_difference"] == pytest.approx(difference)


def test_a_run_without_a_project_leaves_nothing_unless_saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = blocklab.fit(cliques(), **QUICK)
    assert not list(tmp_path.iterdir())
    path, saved, pickled = run.project.path, run.save("kept.blocklab"), pickle.dumps(run)
    del run
    gc.collect()
    assert not path.parent.exists()
    assert saved.partition.tolist() == pickle.loads(pickled).partition.tolist() == CLUSTERS


def test_groups_come_in_one_call_with_the_graphs_own_nodes():
    graph = nx.relabel_nodes(nx.ring_of_cliques(6, 8), lambda node: ("node", node))
    run = fit(graph)
    groups = run.groups(3)
    assert list(groups.index) == list(graph) and groups.nunique() == 3 and run.partition.nunique() == 6
    assert (groups.groupby(run.partition).nunique() == 1).all()
    counts = run.group_counts()
    assert counts["k"].tolist() == [1, 2, 3, 4, 5, 6] and run.groups().nunique() == counts.attrs["chosen"]

    grouped = fit(graph, groups=3)
    assert grouped.partition.tolist() == groups.tolist() and grouped.membership.shape == (48, 3)
    assert grouped.diagnostics()["verdict"] == run.verdict and grouped.with_flags(level=1).partition.nunique() == 6
