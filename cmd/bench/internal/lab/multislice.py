"""Run leidenalg's multislice method for the benchmarks: a job as JSON on stdin, the labels as JSON on stdout."""
import json
import sys
from dataclasses import dataclass

import igraph
import leidenalg


@dataclass(frozen=True)
class Job:
    file: str
    nodes: int
    layers: int
    couplings: list[float]
    seed: int


def main() -> None:
    job = Job(**json.load(sys.stdin))
    pairs: list[list[tuple[int, int]]] = [[] for _ in range(job.layers)]
    with open(job.file) as lines:
        for line in lines:
            first, second, layer = map(int, line.split())
            pairs[layer].append((first, second))
    graphs = [igraph.Graph(job.nodes, edges, vertex_attrs={"id": list(range(job.nodes))}) for edges in pairs]
    # This is modularity without its division by the edges, beside which any coupling would be overwhelming.
    found = [
        leidenalg.find_partition_temporal(graphs, leidenalg.RBConfigurationVertexPartition, interslice_weight=coupling, seed=job.seed)[0]
        for coupling in job.couplings
    ]
    json.dump(found, sys.stdout)


main()
