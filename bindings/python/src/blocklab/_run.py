"""A run with the questions that it answers, and its project. Each leads to the other, so they share a module."""

from __future__ import annotations

import base64
import html
import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from . import _graphs, _networks, _program, _scratch
from ._errors import BlocklabError, InputError, Interrupted
from ._file import ProjectFile, TemporaryProjectFile
from ._flags import Flags
from ._lazy import frames
from ._names import KnownNames, Names
from ._types import Json, StrPath

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

T = TypeVar("T")

# These flags choose groups or a level. The commands answer about the run as a whole, and take neither.
VIEW_FLAGS = ("groups", "level")
WITHOUT_VIEW = {f"query {what}" for what in ("groups", "hierarchy", "modes", "score", "diagnostics", "evidence", "goodness", "compare")}


class Run:
    """Draws from the posterior of one network's clusters. Get one from ``fit`` or ``Project.run``.

    Each query takes the flags of ``blocklab help query WHAT`` as keywords, and never samples.
    Clusters are numbered from 1, largest first. ``print(run)`` shows the main answers.

    Attributes:
        name: The run's name in its project.
        dataset: The name of its network.
    """

    def __init__(self, file: ProjectFile, name: str, dataset: str, names: Names, flags: Flags | None = None) -> None:
        self.name = name
        self.dataset = dataset
        self._file = file
        self._names = names
        self._flags = flags or {}
        self._cache: dict[str, Any] = {}
        self._revision = file.revision()

    @property
    def project(self) -> Project:
        return Project(self._file)

    @property
    def partition(self) -> pd.Series:
        """Each node's cluster, in the one clustering that best stands for the posterior.

        Under ``model="communities"`` a node without an edge is in none, and has ``pandas.NA``.
        """
        return self._cached("partition", lambda: frames.partition(self._clusters(), self._names))

    @property
    def membership(self) -> pd.DataFrame:
        """Each node's probability of each cluster."""
        return self._cached("membership", lambda: frames.membership(self.query("membership"), self._names))

    @property
    def k(self) -> pd.Series:
        """The probability of each number of non-empty clusters."""
        return self._cached("k", lambda: frames.k(self._answers().get("summary") or self.query("k")))

    @property
    def verdict(self) -> str:
        """How far to trust the answers: "converged", "stable" or "unsettled"."""
        return self._cached("verdict", lambda: str((self._answers().get("summary") or self.query("diagnostics"))["verdict"]))

    @property
    def beyond_degrees(self) -> bool | None:
        """Whether the clusters explain more than the degrees do, or None if that cannot be told."""
        summary = self._cached("summary", lambda: self.query("summary"))
        answer: bool | None = summary["beyond_degrees"]
        return answer

    def with_flags(self, **flags: object) -> Run:
        """Return a view that adds flags to every query: ``run.with_flags(groups=10).membership``."""
        return Run(self._file, self.name, self.dataset, self._names, self._flags_for("", flags))

    def groups(self, n: int | str = "auto", **flags: object) -> pd.Series:
        """Return each node's group, with the clusters merged into at most ``n``, or into as many as repeat best."""
        return self.with_flags(groups=n, **flags).partition.rename("group")

    def group_counts(self, **flags: object) -> pd.DataFrame:
        """Return how well each number of groups repeats, and the number that is ``chosen``."""
        return frames.records(self.query("groups", **flags), "groups")

    def query(self, what: str, **flags: object) -> dict[str, Any]:
        """Return any query's whole JSON, in which nodes have their stored names."""
        document: dict[str, Any] = json.loads(self._call(f"query {what}", {**flags, "format": "json"}))
        return document

    def summary(self, **flags: object) -> pd.DataFrame:
        """Return each cluster's size, certainty and members."""
        known = not flags and self._answers().get("summary")
        return frames.summary(known or self.query("summary", **flags), self._names)

    def hierarchy(self, **flags: object) -> pd.DataFrame:
        """Return each node's cluster at each level, from level 1, the lowest."""
        return frames.hierarchy(self.query("hierarchy", **flags), self._names)

    def coclustering(self, **flags: object) -> pd.DataFrame:
        """Return the probability that two nodes share a cluster: a matrix, or with ``node``, ``pairs`` or ``min`` a row a pair."""
        return frames.coclustering(self.query("coclustering", **flags), self._names)

    def blocks(self, **flags: object) -> pd.DataFrame:
        """Return the parameters of each pair of clusters, in each layer if there are layers, with credible intervals."""
        return frames.blocks(self._call("query blocks", {**flags, "format": "csv", "raw": True}))

    def layers(self, **flags: object) -> pd.DataFrame:
        """Return how much of the structure each layer carries. A network without layers has no row."""
        return frames.listing(self.query("blocks", **flags).get("layers", []), "layer")

    def changes(self, **flags: object) -> pd.DataFrame:
        """Return who moved in a run with ``dynamic=True``: a row for each move, with its layer and its probability."""
        return frames.changes(self.query("changes", **flags), self._names)

    def layer_changes(self, **flags: object) -> pd.DataFrame:
        """Return, for each layer of a dynamic run, how many nodes moved and which clusters began or ended."""
        return frames.listing(self.query("changes", **flags)["layers"], "layer")

    def by_layer(self, **flags: object) -> pd.DataFrame:
        """Return each node's cluster in each layer of a dynamic run, or ``pandas.NA`` where it has no edge."""
        answer = self.query("partition", **flags)
        if "by_layer" not in answer:
            raise InputError("by_layer is for all the layers of a run with model='communities' and dynamic=True")
        return frames.by_layer(answer, self._names)

    def modes(self, **flags: object) -> pd.DataFrame:
        """Return the distinct explanations that the chains found."""
        return frames.modes(self.query("modes", **flags), self._names)

    def attributes(self, **flags: object) -> pd.DataFrame:
        """Return how well each node attribute goes with the clusters."""
        return frames.records(self.query("attributes", **flags), "attributes")

    def predict(self, **flags: object) -> pd.DataFrame:
        """Return the probability of an edge for the unobserved pairs, the given ``pairs``, or the ``top`` likeliest.

        With ``attribute``, return a row for each node that lacks it: each value's probability, or a number's mean and interval.
        For categories, ``attrs["unknown"]`` lists the nodes without an answer, and ``attrs["accuracy"]`` is by cross-validation.
        """
        answer = self.query("predict", **flags)
        return frames.pairs(answer, self._names) if "pairs" in answer else frames.unknown_values(answer, self._names)

    def score(self, partition: object = None, **flags: object) -> pd.Series:
        """Return how well a clustering of your own fits: a dict or a Series from nodes to clusters."""
        return frames.record(self.query("score", partition=partition, **flags))

    def evidence(self, **flags: object) -> pd.Series:
        """Return the log probability of the network under the model, with its error."""
        return frames.record(self.query("evidence", **flags))

    def goodness(self, **flags: object) -> pd.DataFrame:
        """Return the network's statistics beside those of networks drawn from the model, and whether each is ``missed``."""
        return frames.records(self.query("goodness", **flags), "statistics")

    def diagnostics(self, **flags: object) -> pd.Series:
        """Return R-hat, effective sample sizes and the verdict's reasons."""
        return frames.record(self.query("diagnostics", **flags))

    def compare(self, *others: Run, **flags: object) -> pd.DataFrame:
        """Return, for each pair of runs, the difference in evidence and the agreement of the partitions."""
        return frames.records(json.loads(self._call_with(others, "query compare", {**flags, "format": "json"})), "comparisons")

    def crosstab(self, other: Run) -> pd.DataFrame:
        """Return how many of the nodes that two runs share lie in each cluster of this one, a row, and each of the other."""
        return frames.crosstab(self.partition, other.partition)

    def assign(self, edges: object, **flags: object) -> pd.DataFrame:
        """Return each new node's likeliest ``cluster``, its ``probability``, and that of each cluster and of a ``"new"`` one.

        The edges are all those of the new nodes: anything that ``fit`` takes, such as the whole updated graph, or a list of pairs.
        A node's cluster is ``pandas.NA`` where a new one is likeliest, or where no path joins it to the run's nodes.
        """
        if isinstance(edges, (str, os.PathLike)):
            return frames.assigned(self.query("assign", edges=os.path.expanduser(edges), **flags), Names(self._names.literals))
        with _scratch.folder() as folder:
            names, console = _networks.hand_over_further(edges, flags, self._file, Path(folder), self.dataset, self._names)
            answer = json.loads(self._call("query assign", {**flags, "edges": console.handover, "format": "json"}, console))
        _program.warn(console.warnings)
        return frames.assigned(answer, names)

    def trace(self, **flags: object) -> dict[str, np.ndarray[Any, Any]]:
        """Return ``lp``, ``k`` and ``k_nonempty`` as arrays of shape (chain, draw), as ArviZ reads them.

        Chains are cut to the length of the shortest.
        """
        return frames.trace(self._call("export trace", flags))

    def samples(self, **flags: object) -> pd.DataFrame:
        """Return a row for each draw, with each node's cluster. Numbers are not matched between rows."""
        return frames.samples(self._call("export samples", {**flags, "raw": True}), self._names)

    def annotate(self, graph: T) -> T:
        """Give the nodes of a networkx or igraph graph the attributes ``cluster`` and ``certainty``, and return it."""
        nodes = _graphs.nodes_of(graph)
        answer = self.query("membership", sparse=True)
        stored = {self._names.node(name): name for name in answer["nodes"]}
        # The nodes of a file are known only as text.
        found = {node: name for node in nodes if (name := stored.get(node) or stored.get(str(node)))}
        if not found:
            raise InputError(f"the graph has none of the nodes of run {self.name!r}, such as {next(iter(stored))!r}")
        found = {node: name for node, name in found.items() if answer["clusters"][name] is not None}
        certainty = dict(zip(answer["nodes"], answer["certainty"]))
        _graphs.set_attribute(graph, "cluster", {node: answer["clusters"][name] for node, name in found.items()})
        _graphs.set_attribute(graph, "certainty", {node: float(certainty[name]) for node, name in found.items()})
        return graph

    def plot(self, what: str, output: StrPath, *later: Run, **flags: object) -> None:
        """Draw a picture of ``blocklab help plot`` into a file: SVG, PNG or PDF, by its extension. ``"flow"`` takes later runs."""
        self._call_with(later, f"plot {what}", {**flags, "output": output})

    def report(self, output: StrPath, **flags: object) -> None:
        """Write every answer into one HTML file."""
        self._call("report", {**flags, "output": output})

    def resume(self, **flags: object) -> Run:
        """Finish the run if it was interrupted, and return it."""
        return self._sample("resume", flags)

    def extend(self, **flags: object) -> Run:
        """Sample for ``sweeps`` or ``time`` more, or until converged, and return the run."""
        return self._sample("extend", flags)

    def save(self, project: StrPath) -> Run:
        """Merge the run's project into a project file, and return the run there."""
        return self._copy_to(ProjectFile(project, self._file.quiet))

    def __repr__(self) -> str:
        return f"<blocklab.Run {self.name!r} in {self._file.path}>"

    def __str__(self) -> str:
        try:
            return self._cached("screen", lambda: self._unasked("query summary", {}).decode().rstrip())
        except BlocklabError as error:  # such as a run that has no state yet
            return f"{self!r}: {error}"

    def _repr_html_(self) -> str:
        summary = f"<pre>{html.escape(str(self))}</pre>"
        try:
            picture = self._cached("picture", self._picture)
        except BlocklabError as error:
            return f"{summary}<p>No picture: {html.escape(str(error))}</p>"
        return f'{summary}<img src="data:image/svg+xml;base64,{picture}" alt="The network, coloured by cluster">'

    def _picture(self) -> str:
        return base64.b64encode(self._unasked("plot network", {"output": "-", "format": "svg"})).decode()

    def _call(self, command: str, flags: Flags, console: _program.Console | None = None) -> bytes:
        return self._file.call(command, [self.name], self._flags_for(command, flags), self._names, console)

    def _call_with(self, others: Sequence[Run], command: str, flags: Flags) -> bytes:
        """Call a command on this run and others, which it brings into one project if need be."""
        runs = [self, *others]
        if any(run._file.path != self._file.path for run in runs):
            together = TemporaryProjectFile(self._file.quiet)
            runs = [run._copy_to(together) for run in runs]
        numbers = {"match": run._flags["match"] for run in others if "match" in run._flags}
        return runs[0]._file.call(command, [run.name for run in runs], {**numbers, **self._flags_for(command, flags)}, self._names)

    def _as_flag(self, key: str, flags: Flags) -> object:
        """Return the clusters for a flag of another run's command: all levels for a start, and otherwise the same view."""
        if key == "init":
            return self.hierarchy()
        view = {name: flags[name] for name in VIEW_FLAGS if name in flags}
        return (self.with_flags(**view) if view else self).partition

    def _flags_for(self, command: str, flags: Flags) -> Flags:
        """Add the run's own flags to some, but its groups or level only where they apply and none are given."""
        of_edges = command == "query predict" and "attribute" not in flags
        keeps_view = not of_edges and command not in WITHOUT_VIEW and not any(key in flags for key in VIEW_FLAGS)
        return {**{key: value for key, value in self._flags.items() if keeps_view or key not in VIEW_FLAGS}, **flags}

    def _unasked(self, command: str, flags: Flags) -> bytes:
        """Call for the display, which has the verdict in it and so raises no warning."""
        return self._call(command, flags, _program.Console(quiet=True))

    def _answers(self) -> dict[str, Any]:
        """Return the answers that still hold. Any process may have extended the run."""
        if (revision := self._file.revision()) != self._revision:
            self._cache, self._revision = {}, revision
        return self._cache

    def _cached(self, key: str, make: Callable[[], T]) -> T:
        answers: dict[str, T] = self._answers()
        if key not in answers:
            answers[key] = make()
        return answers[key]

    def _clusters(self) -> Json:
        # The summary has the clusters, but not the order of the nodes.
        if isinstance(self._names, KnownNames) and (summary := self._answers().get("summary")):
            placed = {name: cluster["cluster"] for cluster in summary["clusters"] for name in cluster["members"]}
            return {**placed, **dict.fromkeys(summary.get("unplaced", []))}
        return self.query("partition")["clusters"]

    def _sample(self, command: str, flags: Flags) -> Run:
        self._cache = {}
        try:
            self._file.call(command, [self.name], flags)
        except Interrupted as interruption:
            self._offer(interruption)
            raise
        return self

    def _offer(self, interruption: Interrupted) -> None:
        """Keep an interrupted run, and say how to go on with it."""
        self._file.keep()
        interruption.run = self
        interruption.args = (f"{interruption}\nIn Python: {self.project!r}.run({self.name!r}).resume()",)

    def _copy_to(self, file: ProjectFile) -> Run:
        if file.path.exists() and file.path.samefile(self._file.path):
            return self
        arrivals: Json = file.json("merge", str(self._file.path))
        renamed = {arrival["name"]: arrival["as"] for arrival in arrivals}
        return Run(file, renamed[self.name], renamed[self.dataset], self._names, self._flags)


class Project:
    """A project file. Get one from ``blocklab.open``."""

    def __init__(self, file: ProjectFile) -> None:
        self._file = file

    def __repr__(self) -> str:
        return f"blocklab.open({str(self.path)!r})"

    @property
    def path(self) -> Path:
        return self._file.path

    @property
    def datasets(self) -> pd.DataFrame:
        """A row for each network, by name."""
        return frames.listing(self._file.json("list")["datasets"])

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run, by name."""
        return frames.listing(self._file.json("list")["runs"])

    def overview(self, *runs: str | Run, **flags: object) -> pd.DataFrame:
        """Return a row of main answers for each of some runs, or by default for each dataset's newest."""
        names = [run if isinstance(run, str) else run.name for run in runs]
        return frames.overview(json.loads(self._file.call("query overview", names, {**flags, "format": "json"})))

    def plot_overview(self, output: StrPath, *runs: str | Run, **flags: object) -> None:
        """Draw the overview into a file: SVG, PNG or PDF, by its extension."""
        self._file.call("plot overview", [run if isinstance(run, str) else run.name for run in runs], {**flags, "output": output})

    def run(self, name: str) -> Run:
        """Return a run. A dataset's name stands for its newest.

        Nodes that were text, numbers or tuples of those come back as such; other objects come back as text.
        """
        shown = self._file.json("show", name)
        if shown.get("runs"):
            shown = self._file.json("show", shown["runs"][-1])
        if "dataset" not in shown:
            self._file.json("query k", name)  # the program says that the dataset has no run
        return Run(self._file, shown["name"], shown["dataset"], self._file.names(shown["dataset"]))

    def report(self, output: StrPath) -> None:
        """Fill a folder with an overview, ``index.html``, and each run's report. A name in ``.html`` gets the overview alone."""
        path = Path(output)
        self._file.call("report", [], {"all": True, "output": path if path.suffix.lower() in (".html", ".htm") else f"{path}/"})
