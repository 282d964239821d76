"""Finding the program, and calling it."""

import functools
import inspect
import os
import queue
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import warnings
from collections.abc import Iterable, Sequence
from typing import IO

from ._errors import BlocklabError, BlocklabWarning, Interrupted, error_of

# Windows delivers Ctrl-C only between waits.
POLL_SECONDS = 0.1
PROGRAM_FILES = ("blocklab", "blocklab.exe")


def find() -> str:
    if named := os.environ.get("BLOCKLAB_BINARY"):
        if found := shutil.which(os.path.expanduser(named)):
            return found
        raise BlocklabError(f"BLOCKLAB_BINARY is {named!r}, which is no program; correct it, or unset it")
    if found := installed_with_package() or shutil.which("blocklab"):
        return found
    raise BlocklabError("the program blocklab was not found; install this package with pip, or set BLOCKLAB_BINARY to its path")


@functools.cache
def installed_with_package() -> str | None:
    """Return the wheel's own program, which is not on the path unless its environment is active."""
    from importlib import metadata  # slow to import

    files = [file for distribution in metadata.distributions(name="blocklab") for file in distribution.files or []]
    places = [str(file.locate()) for file in files if file.name in PROGRAM_FILES]
    # "pip install --target" moves the program after it has recorded its place.
    target = os.path.dirname(os.path.dirname(__file__))
    places += [os.path.join(target, "bin", name) for name in PROGRAM_FILES]
    return next(filter(None, map(shutil.which, places)), None)


class Console:
    """Sorts what the program writes to standard error. It shows notes and progress at once."""

    def __init__(self, quiet: bool, handover: str | None = None, rows: bool = False) -> None:
        """Take the path of any object that was handed over, and whether that is a table."""
        self.quiet = quiet
        self.handover = handover
        self.rows = rows
        # The folder of the files that stand for other objects.
        self.folder: str | None = None
        self.warnings: list[str] = []
        self.errors: list[str] = []

    def take(self, line: str) -> None:
        # The user never saw these files.
        if self.folder:
            line = as_rows(line, os.path.join(self.folder, "nodes")).replace(self.folder + os.sep, "")
        if self.handover and self.rows:
            line = as_rows(line, self.handover)
        if self.handover:
            line = line.replace(f"{self.handover}: line ", "edge ")
            line = line.replace(f"{self.handover}: ", "").replace("read as handover; ", "")
        if line.startswith("warning: "):
            remedy = " (In Python, run.extend() samples further.)" if "blocklab extend " in line or "and unsettled" in line else ""
            self.warnings.append(line.removeprefix("warning: ") + remedy)
        elif line.startswith("blocklab: "):
            self.errors.append(line.removeprefix("blocklab: "))
        elif not self.quiet:
            print(line, file=sys.stderr, flush=True)


def as_rows(message: str, table: str) -> str:
    """Put positions in the place of a table's lines, of which the first is its header."""
    if f"{table}: line " not in message:
        return message
    message = message.replace(f"{table}: line 1: ", f"{table}: ")
    place = f"(?:(?<={re.escape(table)}: )|(?<= on ))" + r"line (\d+)"
    return re.sub(place, lambda line: f"the row at position {int(line[1]) - 2}", message)


def call(arguments: Sequence[str], console: Console) -> bytes:
    """Run the program and return its standard output."""
    with tempfile.TemporaryFile() as output:
        with start(arguments, output) as process:
            try:
                interrupted = follow(process, console)
            finally:
                stop(process)
        message = "\n".join(console.errors)
        if interrupted:
            raise Interrupted(message or "interrupted")
        if process.returncode != 0:
            raise error_of(process.returncode, message or f"the program ended with status {process.returncode}")
        output.seek(0)
        return output.read()


def start(arguments: Sequence[str], output: IO[bytes]) -> "subprocess.Popen[bytes]":
    command = [find(), *arguments]
    environment = {**os.environ, "BLOCKLAB_STOP_AT_EOF": "1"}
    try:
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output, stderr=subprocess.PIPE, env=environment)
    except OSError as error:
        raise BlocklabError(f"the program {command[0]} could not be started: {error.strerror}") from error


def stop(process: "subprocess.Popen[bytes]") -> None:
    """Have the program save its work and end."""
    if process.stdin:
        process.stdin.close()


def follow(process: "subprocess.Popen[bytes]", console: Console) -> bool:
    """Feed the console until the program ends, and say whether the user interrupted it."""
    lines: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()

    def read() -> None:
        for line in process.stderr or []:
            lines.put(line)
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    interrupted = False
    while True:
        try:
            if (line := lines.get(timeout=POLL_SECONDS)) is None:
                return interrupted
            console.take(line.decode(errors="replace").rstrip())
        except queue.Empty:
            continue
        except KeyboardInterrupt:
            if interrupted:  # the user will not wait for the save
                process.kill()
            stop(process)
            interrupted = True


def warn(messages: Iterable[str]) -> None:
    """Raise warnings at the line that called into this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, BlocklabWarning, stacklevel=level)
