"""From a network to a run."""

import itertools
import json
import os
from pathlib import Path
from typing import Any

from . import _flags, _graphs, _program, _scratch
from ._errors import InputError, Interrupted
from ._file import LITERALS_FOLDER, Json, ProjectFile, StrPath, TemporaryProjectFile
from ._handover import Handover
from ._lazy import arrays, tables
from ._names import KnownNames, Names
from ._run import VIEW_FLAGS, Run


def fit(network: object, *, project: StrPath | None = None, quiet: bool = False, **flags: object) -> Run:
    """Find the clusters of a network.

    Args:
        network: A networkx or igraph graph; a pandas table of edges, or of adjacency; a NumPy or SciPy
            matrix; or the path of a file in any format that the program reads. A table is read as its CSV file would be.
        project: A project file that keeps the work. Without one it lasts as long as the result.
        quiet: Show no notes or progress. Warnings are raised all the same.
        **flags: Those of ``blocklab help fit``, such as ``seed=1``, ``model="nested"`` or ``weight=None``.
            Where the program takes a file of nodes, pairs or clusters, a list, dict, Series or DataFrame will do.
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
    view = {key: flags[key] for key in ("burn_in", "chain", *VIEW_FLAGS) if key in flags}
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


def handover_path(folder: Path, names: Names, existing: Json) -> str:
    """Return a path whose last part can name a new dataset. A network that the project has keeps its old name."""
    taken = {entry["name"] for entry in existing["datasets"] + existing["runs"]}
    candidates = itertools.chain(["network"], (f"network{number}" for number in itertools.count(2)))
    folder /= LITERALS_FOLDER if names.literals else "python"
    folder.mkdir()
    return str(folder / next(name for name in candidates if name not in taken))


def hand_over(network: Any, flags: dict[str, Any], file: ProjectFile, folder: Path, existing: Json) -> tuple[Names, _program.Console]:
    """Write an object for the program. Return its names, and a console that knows the file."""
    form = flags.get("input_format")
    if form not in (None, "edgelist", "matrix") and hasattr(network, "shape"):
        raise InputError(f"input_format is {form!r}; for a table or a matrix choose 'edgelist' or 'matrix'")
    lists_edges = form == "edgelist" or form is None and (flags.get("source"), flags.get("target")) != (None, None)
    is_table = _graphs.is_a(network, "pandas", "DataFrame") or _graphs.is_a(network, "pandas", "Series")
    is_table = is_table or lists_edges and _graphs.is_a(network, "numpy", "ndarray") and network.ndim == 2
    if is_table:
        handover: Any = tables.Table(network)
        handover.name_columns(flags)
        names = handover.names(locate_nodes(handover, flags, file, folder), flags.get("short_lines") in ("skip", "keep"))
    else:
        handover = handover_of(network, flags)
        names = KnownNames(handover.nodes)
    if not names.nodes and flags.get("nodes") is None:
        raise InputError("the network has no nodes")
    path = handover_path(folder, names, existing)
    handover.write(Path(path), names)
    return names, _program.Console(file.quiet, handover=path, rows=is_table)


def locate_nodes(table: Any, flags: _flags.Flags, file: ProjectFile, folder: Path) -> Json:
    """Ask the program which cells of a table are the nodes."""
    path = folder / "table"
    table.write(path)
    reading = {key: value for key, value in flags.items() if key not in _flags.WRITERS}
    console = _program.Console(quiet=True, handover=str(path), rows=True)
    return json.loads(file.call("fit", [str(path)], {**reading, "locate_nodes": True}, console=console))


def handover_of(network: Any, flags: _flags.Flags) -> Handover:
    if _graphs.is_a(network, "networkx"):
        return _graphs.from_networkx(network, with_keys=flags.get("layer") == _graphs.KEY)
    if _graphs.is_a(network, "igraph"):
        return _graphs.from_igraph(network)
    if not _graphs.is_a(network, "numpy", "ndarray") and not hasattr(network, "tocsr"):
        raise TypeError(
            "the network must be a networkx or igraph graph, a pandas DataFrame, a NumPy or SciPy matrix, or a path,"
            f" not a {type(network).__name__}"
        )
    if flags.get("input_format") is None and arrays.may_list_edges(network):
        raise InputError("the array could be a list of edges or a bipartite matrix; give input_format='edgelist' or 'matrix'")
    return arrays.from_matrix(network, bool(flags.get("bipartite")))
