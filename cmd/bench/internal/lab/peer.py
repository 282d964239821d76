"""Run graph-tool for the benchmarks: a job as JSON on stdin, its result as JSON on stdout.

With no job, print graph-tool's version.
"""
import json
import math
import signal
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import TypeVar

warnings.simplefilter("ignore")  # graph-tool warns of every drawing library that is absent

import graph_tool
import numpy
from graph_tool.all import BlockState, minimize_blockmodel_dl, minimize_nested_blockmodel_dl
from numpy.typing import NDArray

Fit = TypeVar("Fit")


@dataclass(frozen=True)
class Job:
    method: str
    pairs: str
    nodes: int
    directed: bool
    degree_corrected: bool
    seed: int
    threads: int
    fit_limit: float
    sample_seconds: float
    sweeps_per_draw: int


@dataclass(frozen=True)
class Result:
    labels: list[int]
    fit_seconds: float
    trace: list[int] = field(default_factory=list)
    sample_seconds: float = 0.0
    nats: float = 0.0
    levels: list[int] = field(default_factory=list)


def edges(job: Job) -> NDArray[numpy.int64]:
    return numpy.loadtxt(job.pairs, dtype=numpy.int64, ndmin=2)


def load(job: Job) -> graph_tool.Graph:
    graph = graph_tool.Graph(directed=job.directed)
    graph.add_vertex(job.nodes)
    graph.add_edge_list(edges(job))
    return graph


def timed(fit: Callable[[], Fit], job: Job) -> tuple[Fit, float]:
    # An unhandled SIGALRM ends the process even inside compiled code.
    signal.setitimer(signal.ITIMER_REAL, job.fit_limit)
    began = time.perf_counter()
    result = fit()
    seconds = time.perf_counter() - began
    signal.setitimer(signal.ITIMER_REAL, 0)
    return result, seconds


def labels_of(state: BlockState) -> list[int]:
    _, labels = numpy.unique(state.get_blocks().a, return_inverse=True)
    return [int(label) for label in labels]


def sample(state: BlockState, job: Job) -> tuple[list[int], float]:
    """Return the number of clusters in each draw, and the time of the sweeps alone."""
    trace: list[int] = []
    seconds = 0.0
    while seconds < job.sample_seconds:
        began = time.perf_counter()
        state.multiflip_mcmc_sweep(niter=job.sweeps_per_draw)
        seconds += time.perf_counter() - began
        trace.append(int(state.get_nonempty_B()))
    return trace, seconds


def flat(job: Job) -> Result:
    graph = load(job)
    state, seconds = timed(lambda: minimize_blockmodel_dl(graph, state_args={"deg_corr": job.degree_corrected}), job)
    return Result(labels_of(state), seconds, *sample(state, job))


def nested(job: Job) -> Result:
    graph = load(job)
    state, seconds = timed(lambda: minimize_nested_blockmodel_dl(graph), job)
    levels = state.get_levels()
    counts = [int(level.get_nonempty_B()) for level in levels]
    nats = state.entropy() - sum(math.lgamma(count + 1) for count in counts)
    return Result(labels_of(levels[0]), seconds, nats=nats, levels=counts[:1] + [n for n in counts[1:] if n > 1])


def main() -> None:
    request = sys.stdin.read()
    if not request:
        print(graph_tool.__version__.split()[0])
        return
    job = Job(**json.loads(request))
    graph_tool.openmp_set_num_threads(job.threads)
    graph_tool.seed_rng(job.seed)
    numpy.random.seed(job.seed)
    method = {"flat": flat, "nested": nested}[job.method]
    json.dump(asdict(method(job)), sys.stdout)


main()
