"""A project file, and the commands on it."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from pathlib import Path

from . import _flags, _program, _scratch
from ._names import Names
from ._types import Json, StrPath

# The handover of a network whose names are Python literals lies in a folder of this name. The
# project records that path as the dataset's origin, so a later session knows how to read the names.
LITERALS_FOLDER = "python-literals"


class ProjectFile:
    def __init__(self, path: StrPath, quiet: bool) -> None:
        self.path = Path(path).expanduser().absolute()
        self.quiet = quiet

    def call(
        self, command: str, arguments: Sequence[str], flags: _flags.Flags,
        names: Names | None = None, console: _program.Console | None = None,
    ) -> bytes:
        """Return a command's output. A caller that brings a console deals with its warnings."""
        used = console or _program.Console(self.quiet)
        with _scratch.folder() as folder:
            used.folder = folder
            spelled = _flags.spell({**flags, "project": self.path}, names or Names(), Path(folder))
            output = _program.call([*command.split(), *spelled, "--", *arguments], used)
        if not console:
            _program.warn(used.warnings)
        return output

    def json(self, command: str, *arguments: str) -> Json:
        """Return the result of a command whose remarks the user has not asked for."""
        return json.loads(self.call(command, arguments, {"format": "json"}, console=_program.Console(quiet=True)))

    def names(self, dataset: str) -> Names:
        source = self.json("show", dataset)["origin"]["source"]
        return Names(literals=source.replace("\\", "/").split("/")[-2:-1] == [LITERALS_FOLDER])

    def revision(self) -> tuple[int, int] | None:
        """Return something that changes whenever the file does."""
        try:
            status = self.path.stat()
        except OSError:
            return None  # the program will say what is wrong
        return status.st_mtime_ns, status.st_size

    def keep(self) -> None:
        """Let the file outlive this process."""


class TemporaryProjectFile(ProjectFile):
    """A project that goes with the last object that uses it."""

    def __init__(self, quiet: bool, content: bytes | None = None) -> None:
        super().__init__(Path(_scratch.folder_for(self), "project.blocklab"), quiet)
        if content:
            self.path.write_bytes(content)

    def keep(self) -> None:
        _scratch.keep(str(self.path.parent))

    def __reduce__(self) -> tuple[Callable[..., TemporaryProjectFile], tuple[bool, bytes]]:
        # A pickle, such as a worker's result, outlives the file.
        return TemporaryProjectFile, (self.quiet, self.path.read_bytes())
