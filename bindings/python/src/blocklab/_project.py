"""A project's datasets and runs."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING

from ._file import ProjectFile, StrPath
from ._lazy import frames
from ._run import Run

if TYPE_CHECKING:
    import pandas as pd


def open(path: StrPath, *, quiet: bool = False) -> Project:
    """Open a project file, whether the program or this package made it. It needs no closing."""
    file = ProjectFile(path, quiet)
    file.json("list")
    return Project(file)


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
