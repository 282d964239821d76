"""Opening a project file."""

from ._file import ProjectFile
from ._run import Project
from ._types import StrPath


def open(path: StrPath, *, quiet: bool = False) -> Project:
    """Open a project file, whether the program or this package made it. It needs no closing."""
    file = ProjectFile(path, quiet)
    file.json("list")
    return Project(file)
