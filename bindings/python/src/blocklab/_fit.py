"""From a network to a run."""

import itertools
import json
import os
from pathlib import Path

from . import _flags, _program, _scratch
from ._errors import InputError, Interrupted
from ._file import ProjectFile, TemporaryProjectFile
from ._names import KnownNames, Names
from ._networks import hand_over
from ._run import VIEW_FLAGS, Run
from ._types import Json, StrPath


def fit(network: object, *, project: StrPath | None = None, quiet: bool = False, **flags: object) -> Run:
    """Find the clusters of a network.

    Args:
        network: A networkx or igraph graph; a pandas table of edges, or of adjacency; a NumPy or SciPy
            matrix; or the path of a file in any format that the program reads. A table is read as its CSV file would be.
        project: A project file that keeps the work. Without one it lasts as long as the result.
        quiet: Show no notes or progress. Warnings are raised all the same.
        **flags: Those of ``blocklab help fit``, such as ``seed=1``, ``model="nested"`` or ``weight=None``.
            Where the program takes a file of nodes, pairs or clusters, a list, dict, Series or DataFrame will do.
            ``init`` and ``match`` also take an earlier run, whose nodes may differ.
    """
    check_one_run(flags)
    file = TemporaryProjectFile(quiet) if project is None else ProjectFile(project, quiet)
    before = catalog(file)
    with _scratch.folder() as folder:
        if isinstance(network, (str, os.PathLike)):
            names, path = Names(), os.path.expanduser(network)
            console = _program.Console(quiet)
        else:
            names, console = hand_over(network, flags, file, Path(folder), before)
            path = str(console.handover)
        try:
            summary = json.loads(file.call("fit", [path], {**flags, "format": "json"}, names, console))
        except Interrupted as interruption:
            known = {run["name"] for run in before["runs"]}
            if begun := [run for run in catalog(file)["runs"] if run["name"] not in known]:
                Run(file, begun[-1]["name"], begun[-1]["dataset"], names)._offer(interruption)
            raise
    if isinstance(names, KnownNames):
        names.keep_fitted(itertools.chain(summary.get("unplaced") or [], *(cluster["members"] for cluster in summary["clusters"])))
    view = {key: flags[key] for key in ("burn_in", "chain", "match", *VIEW_FLAGS) if key in flags}
    run = Run(file, summary["run"], summary["dataset"], names, view)
    run._answers()["summary"] = summary
    _program.warn(console.warnings)
    return run


def check_one_run(flags: _flags.Flags) -> None:
    if "," in _flags.text(flags.get("model")):
        raise InputError("fit returns one run; fit each model, and then use Run.compare")
    for key in ("dry_run", "format", "output", "help", "version"):
        if flags.get(key):
            raise InputError(f"fit returns a run, so it does not take {key}; leave that out")


def catalog(file: ProjectFile) -> Json:
    return file.json("list") if file.path.exists() else {"datasets": [], "runs": []}
