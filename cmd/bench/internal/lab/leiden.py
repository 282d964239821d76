"""Run igraph's Leiden for the benchmarks: a job as JSON on stdin, its result as JSON on stdout.

With no job, print igraph's version.
"""
import json
import random
import sys
import time
from dataclasses import dataclass

import igraph


@dataclass(frozen=True)
class Job:
    pairs: str
    nodes: int
    weights: list[float] | None
    seed: int
    iterations: int


def main() -> None:
    request = sys.stdin.read()
    if not request:
        print(igraph.__version__)
        return
    job = Job(**json.loads(request))
    graph = igraph.Graph.Read_Edgelist(job.pairs, directed=False)
    graph.add_vertices(job.nodes - graph.vcount())
    random.seed(job.seed)
    began, cpu_began = time.perf_counter(), time.process_time()
    found = graph.community_leiden(objective_function="modularity", weights=job.weights, n_iterations=job.iterations)
    seconds, cpu_seconds = time.perf_counter() - began, time.process_time() - cpu_began
    json.dump({"labels": found.membership, "seconds": seconds, "cpu_seconds": cpu_seconds}, sys.stdout)


main()
