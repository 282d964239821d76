"""Bayesian clustering of networks: how many clusters, who is in each, and how sure that is.

>>> run = blocklab.fit(networkx.karate_club_graph(), seed=1)
>>> run.partition

The package calls the program ``blocklab``, whose flags are keywords here: ``max_time=10`` is ``--max-time 10``.
"""

from ._errors import BlocklabError, BlocklabWarning, BusyError, DamagedError, InputError, Interrupted
from ._fit import fit
from ._project import open
from ._run import Project, Run

__all__ = [
    "BlocklabError", "BlocklabWarning", "BusyError", "DamagedError", "InputError", "Interrupted",
    "Project", "Run", "fit", "open",
]
