"""The program's exit codes, as exceptions."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:  # for an annotation alone: at run time this module imports no other
    from ._run import Run


class BlocklabError(Exception):
    """The program failed, or could not be started."""


class InputError(BlocklabError, ValueError):
    """A network, a name or a keyword was refused."""


class BusyError(BlocklabError):
    """Another process is working on the run, or holds the project."""


class DamagedError(BlocklabError):
    """The project is damaged, or from a newer version."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped the program. If it was sampling, ``run`` is saved and can be resumed."""

    run: Run | None = None


class BlocklabWarning(UserWarning):
    """A result may mislead."""


def error_of(exit_code: int, message: str) -> BaseException:
    kinds = {2: InputError, 3: BusyError, 4: DamagedError, 130: Interrupted}
    return kinds.get(exit_code, BlocklabError)(message)
