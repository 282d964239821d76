"""Temporary folders that go away even if their process is a pool's worker.

A worker ends without running its exit handlers, or is killed. So each folder's name tells its family of
processes, and the first of those removes what the others have left.
"""

import glob
import hashlib
import multiprocessing
import os
import shutil
import tempfile
from multiprocessing.util import Finalize

# A file of this name saves its folder from removal.
KEPT = "kept"
# Finalizers below 0 run after a process has waited for its children.
AFTER_CHILDREN = -1


def prefix() -> str:
    """Return a start for a name, from the random key that a process hands down to its workers."""
    return f"blocklab-{hashlib.sha256(multiprocessing.current_process().authkey).hexdigest()[:12]}-"


def folder() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix=prefix())


def folder_for(owner: object) -> str:
    """Make a folder that lasts as long as an object. A forked copy of the object does not remove it."""
    path = tempfile.mkdtemp(prefix=prefix())
    Finalize(owner, remove, (path,), exitpriority=AFTER_CHILDREN)
    return path


def keep(path: str) -> None:
    with open(os.path.join(path, KEPT), "w"):
        pass


def remove(path: str) -> None:
    if not os.path.exists(os.path.join(path, KEPT)):
        shutil.rmtree(path, ignore_errors=True)


def remove_leftovers() -> None:
    # A spawned worker imports this module before it knows that it is one.
    if multiprocessing.parent_process() is None:
        for path in glob.glob(glob.escape(os.path.join(tempfile.gettempdir(), prefix())) + "*"):
            remove(path)


Finalize(None, remove_leftovers, exitpriority=AFTER_CHILDREN)
