#!/usr/bin/env python3
"""Times the workloads in this folder in turn with openEMS or Meep, and prints a table.

It needs Debian's packages openems and python3-meep, and a release build.
"""

import argparse
import re
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

from timing import HERE, Job

SIDE = 200
AXIAL = (1600, 800)
CELLS = {
    "box": SIDE**3,
    "ground": SIDE**3,
    "plasma": SIDE**3,
    "axial": AXIAL[0] * AXIAL[1],
}


def output(command: list[str], folder: Path) -> str:
    return subprocess.run(
        command, cwd=folder, check=True, capture_output=True, text=True
    ).stdout


def zenneck(workload: str, threads: int, _folder: Path) -> float:
    """From outside, as a long run less a short one, which takes set-up and output away."""
    long, short = (
        Job(workload, (f"run.steps={steps}",), threads).run().seconds
        for steps in (1000, 200)
    )
    return CELLS[workload] * 800 / (long - short) / 1e6


def add_box(owner: Element, low: tuple[int, ...], high: tuple[int, ...]) -> None:
    box = SubElement(SubElement(owner, "Primitives"), "Box", Priority="1")
    for name, corner in (("P1", low), ("P2", high)):
        SubElement(
            box, name, {axis: str(at) for axis, at in zip("XYZ", corner, strict=True)}
        )


def openems(workload: str, threads: int, folder: Path) -> float:
    """The rate that it reports itself."""
    root = Element("openEMS")
    run = SubElement(
        root, "FDTD", NumberOfTimesteps="200", endCriteria="0", f_max="2e7"
    )
    SubElement(run, "Excitation", Type="0", f0="1e7", fc="1e8")
    face = "PEC" if workload == "box" else "PML_10"
    SubElement(
        run, "BoundaryCond", {a + end: face for a in "xyz" for end in ("min", "max")}
    )
    structure = SubElement(root, "ContinuousStructure", CoordSystem="0")
    things, middle = SubElement(structure, "Properties"), SIDE // 2
    feed = SubElement(things, "Excitation", Name="doublet", Type="0", Excite="0,0,1")
    add_box(feed, (middle,) * 3, (middle, middle, middle + 1))
    if workload == "ground":
        soil = SubElement(things, "Material", Name="soil")
        SubElement(soil, "Property", Epsilon="15", Kappa="0.005")
        add_box(soil, (0, 0, 0), (SIDE, SIDE, SIDE // 4))
    grid = SubElement(structure, "RectilinearGrid", DeltaUnit="1", CoordSystem="0")
    for axis in "XYZ":
        SubElement(grid, f"{axis}Lines").text = ",".join(map(str, range(SIDE + 1)))
    ElementTree(root).write(folder / "model.xml")
    told = output(["openEMS", "model.xml", f"--numThreads={threads}"], folder)
    return float(re.findall(r"([\d.]+) MCells/s", told)[-1])


def meep(workload: str, _threads: int, folder: Path) -> float:
    """Debian's build has one thread."""
    told = output(["/usr/bin/python3", str(HERE / "meep_model.py"), workload], folder)
    return (
        CELLS[workload] / float(re.findall(r"seconds per step: (\S+)", told)[-1]) / 1e6
    )


PEERS: dict[str, Callable[[str, int, Path], float]] = {
    "box": openems,
    "ground": openems,
    "plasma": meep,
    "axial": meep,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--only", nargs="+", choices=PEERS, default=list(PEERS))
    arguments = parser.parse_args()
    print("| Workload | Zenneck | Other | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for workload in arguments.only:
            peer = PEERS[workload]
            rounds = [
                [
                    solver(workload, arguments.threads, Path(folder))
                    for solver in (zenneck, peer)
                ]
                for _ in range(arguments.rounds)
            ]
            own, other = (
                statistics.median(rates) for rates in zip(*rounds, strict=True)
            )
            row = f"| {workload} | {own:.0f} | {peer.__name__} {other:.1f} | {own / other:.1f} |"
            print(row, flush=True)


if __name__ == "__main__":
    main()
