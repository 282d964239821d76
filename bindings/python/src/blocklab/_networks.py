"""The user's graphs, tables and matrices, as files that the program reads."""

import itertools
import json
from pathlib import Path
from typing import Any

from . import _flags, _graphs, _program
from ._errors import InputError
from ._file import LITERALS_FOLDER, ProjectFile
from ._handover import Handover
from ._lazy import arrays, tables
from ._names import KnownNames, Names
from ._types import Json

# The program reads further edges with those of these flags that it imported a dataset with.
INHERITED_FLAGS = ("source", "target", "weight", "layer")


def handover_path(folder: Path, names: Names, existing: Json) -> str:
    """Return a path whose last part can name a new dataset. A network that the project has keeps its old name."""
    taken = {entry["name"] for entry in existing["datasets"] + existing["runs"]}
    candidates = itertools.chain(["network"], (f"network{number}" for number in itertools.count(2)))
    folder /= LITERALS_FOLDER if names.literals else "python"
    folder.mkdir()
    return str(folder / next(name for name in candidates if name not in taken))


def hand_over(network: Any, flags: dict[str, Any], file: ProjectFile, folder: Path, existing: Json) -> tuple[Names, _program.Console]:
    """Write an object for the program. Return its names, and a console that knows the file."""
    handover, names, _ = prepare(network, flags, file, folder)
    path = handover_path(folder, names, existing)
    handover.write(Path(path), names)
    return names, _program.Console(file.quiet, handover=path, rows=not isinstance(handover, Handover))


def hand_over_further(
    network: Any, flags: dict[str, Any], file: ProjectFile, folder: Path, dataset: str, known: Names,
) -> tuple[Names, _program.Console]:
    """Do as hand_over does for further edges of a dataset, whose nodes keep the names that they have there."""
    shown = file.json("show", dataset)
    if isinstance(network, (list, tuple)):
        network = tables.as_edges(network)
    words = shown["origin"].get("flags") or []
    inherited = {flag[2:]: value for flag, value in zip(words, words[1:]) if flag[2:] in INHERITED_FLAGS and flag[2:] not in flags}
    shape = {"bipartite": True} if shown.get("rows") else {}
    try:
        handover, names, rows = prepare(network, {**inherited, **shape, **flags}, file, folder)
    except InputError:
        handover, names, rows = prepare(network, {**shape, **flags}, file, folder)
    names.follow(known, rows)
    path = folder / "edges"
    handover.write(path, names)
    return names, _program.Console(file.quiet, handover=str(path), rows=not isinstance(handover, Handover))


def prepare(network: Any, flags: dict[str, Any], file: ProjectFile, folder: Path) -> tuple[Any, KnownNames, int]:
    """Return what writes an object, its names, and how many of those are rows if it has two sides."""
    form = flags.get("input_format")
    if form not in (None, "edgelist", "matrix") and hasattr(network, "shape"):
        raise InputError(f"input_format is {form!r}; for a table or a matrix choose 'edgelist' or 'matrix'")
    lists_edges = form == "edgelist" or form is None and (flags.get("source"), flags.get("target")) != (None, None)
    is_table = _graphs.is_a(network, "pandas", "DataFrame") or _graphs.is_a(network, "pandas", "Series")
    is_table = is_table or lists_edges and _graphs.is_a(network, "numpy", "ndarray") and network.ndim == 2
    if is_table:
        handover: Any = tables.Table(network)
        handover.name_columns(flags)
        located = locate_nodes(handover, flags, file, folder)
        names, rows = handover.names(located, flags.get("short_lines") in ("skip", "keep")), located["first_side"]
    else:
        handover = handover_of(network, flags)
        names, rows = KnownNames(handover.nodes), handover.rows
    if not names.nodes and flags.get("nodes") is None:
        raise InputError("the network has no nodes")
    return handover, names, rows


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
