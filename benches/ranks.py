#!/usr/bin/env python3
"""Times two ranks of one thread in turn with one process of two, and models larger jobs from that.

It needs a release build with the feature mpi.
"""

import argparse

from timing import Job, side_by_side

# Shared memory and the loopback interface only.
MPIRUN = (
    *("mpirun", "-n", "2", "--bind-to", "none", "--allow-run-as-root"),
    *("--mca", "pml", "ob1", "--mca", "btl", "self,vader"),
    *("--mca", "oob_tcp_if_include", "lo"),
)
MACHINES = {1e9: (1, 4), 1e10: (4, 16), 1e11: (16, 64, 256)}


def model(
    cells: float, ranks: int, rate: float, cell_bytes: float, link: float
) -> tuple[float, float, float]:
    """The seconds of a step of a cube, their ideal, and the bytes of a rank with two neighbours."""
    side = cells ** (1 / 3)
    plane, owned = side**2, side / ranks
    # As in solver/src/engine/slabs.rs: a halo is this deep, and shrinks by a plane in each step.
    depth = 0 if ranks == 1 else min(max(owned // 8, 2), 12)
    stepped = owned + (depth + 1 if depth else 0)
    exchange = 2 * plane * cell_bytes / link if depth else 0
    memory = (owned + 2 * depth) * plane * cell_bytes
    return stepped * plane / rate + exchange, owned * plane / rate, memory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--cores", type=int, default=64, help="of a machine")
    parser.add_argument("--link", type=float, default=12.5e9, help="bytes a second")
    arguments = parser.parse_args()
    split, whole, ratio = side_by_side(
        Job("ground", threads=1, launcher=MPIRUN), Job("ground"), arguments.rounds
    )
    cell_bytes = whole.peak_bytes / whole.cells
    print(f"Two ranks: {split.rate:.0f} Mcell/s, {split.peak_bytes / 1e6:.0f} MB each")
    print(f"One process: {whole.rate:.0f} Mcell/s, {whole.peak_bytes / 1e6:.0f} MB")
    print(f"Ratio of the rates: {ratio:.2f}\n\nA model, not a measurement:\n")
    print("| Cells | Machines | A step | Efficiency | Memory of each |")
    print("|---|---|---|---|---|")
    rate = 1e6 * whole.rate / 2 * arguments.cores
    for cells, counts in MACHINES.items():
        for ranks in counts:
            step, ideal, memory = model(cells, ranks, rate, cell_bytes, arguments.link)
            row = f"{1e3 * step:.0f} ms | {100 * ideal / step:.0f} % | {memory / 1e9:.0f} GB"
            print(f"| {cells:.0e} | {ranks} | {row} |")


if __name__ == "__main__":
    main()
