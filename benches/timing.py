"""Runs the workloads in this folder. ZENNECK names the program, by default the release build."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
PROGRAM = Path(
    os.environ.get("ZENNECK", HERE.parent / "target/release/zenneck")
).resolve()


@dataclass(frozen=True)
class Timing:
    cells: float
    rate: float
    """Millions of cell updates in a second of stepping."""
    seconds: float
    overhead: float
    """The seconds that were not stepping."""
    peak_bytes: float
    """Of the largest process."""


@dataclass(frozen=True)
class Job:
    workload: str
    settings: tuple[str, ...] = ()
    threads: int = 2
    launcher: tuple[str, ...] = ()

    def run(self) -> Timing:
        case = str(HERE / f"{self.workload}.toml")
        flags = [f"--set={setting}" for setting in self.settings]
        command = [*self.launcher, str(PROGRAM), "run", case, "--json", *flags]
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as told:
            start = time.perf_counter()
            with subprocess.Popen(
                [*command, f"--threads={self.threads}"],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=told,
            ) as process:
                assert process.stdout is not None
                printed = process.stdout.read()
                _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            if status != 0:
                told.seek(0)
                sys.exit(told.read().decode())
        run = json.loads(printed)
        stepping = run["stepping_seconds"]
        rate = run["cells"] * run["steps"] / stepping / 1e6
        peak = 1024 * usage.ru_maxrss
        return Timing(run["cells"], rate, seconds, seconds - stepping, peak)


def side_by_side(job: Job, base: Job, rounds: int) -> tuple[Timing, Timing, float]:
    """The median run of each, and the median ratio of the rates of runs taken in turn."""
    pairs = [(job.run(), base.run()) for _ in range(rounds)]
    own, other = (
        sorted(runs, key=lambda run: run.rate)[rounds // 2]
        for runs in zip(*pairs, strict=True)
    )
    return own, other, statistics.median(a.rate / b.rate for a, b in pairs)
