"""How `eddybench study` scales, as whole commands with their reports. It needs two idle cores, and a few minutes."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

TURNS = 3  # of which the least time counts: the same study's varies by a fifth from run to run


class Usage(NamedTuple):
    seconds: float
    memory: float  # the peak resident size, in the system's unit


def run(solves: int, levels: int, order: int, jobs: int, size: float) -> Usage:
    """Ladders at different speeds, from an empty store."""
    speeds = [50 * step / (solves // levels) for step in range(solves // levels)]
    text = f'format = 1\ncases = "cylinder-wide-gap"\norders = {order}\nlevels = {levels}\nsize = {size}\n'
    text += f'quantities = "torque"\ncurve = "speed"\n[vary]\nspeed = {speeds}\n'
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "study.toml").write_text(text)
        command = [sys.executable, "-m", "eddybench.cli", "study", "study.toml", "--jobs", str(jobs)]
        threads = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        started = time.perf_counter()
        child = subprocess.Popen(
            command, cwd=name, env=os.environ | threads, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds, child.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
        if child.returncode or len(list(Path(name).glob("*/store/*.json"))) != solves:
            raise RuntimeError(f"the study of {solves} solves with {jobs} jobs ended with status {child.returncode}")
    return Usage(seconds, usage.ru_maxrss)


def rows() -> list[dict]:
    turns = [[run(96, 4, 2, jobs, 0.3) for jobs in (1, 2)] for _ in range(TURNS)]
    one, two = map(min, zip(*turns, strict=True))
    by_turn = ", ".join(f"{alone.seconds / shared.seconds:.2f}" for alone, shared in turns)
    few, many = (run(solves, 4, 1, 1, 0.8) for solves in (100, 1000))
    speed, longer, larger = one.seconds / two.seconds, many.seconds / few.seconds, many.memory / few.memory
    found = [
        (
            "a study of 96 solves with two jobs",
            "one job",
            "1.6 times faster",
            f"{speed:.2f} times faster; turn by turn, {by_turn}",
            speed >= 1.6,
        ),
        ("a study of 1,000 solves", "100 solves", "within 12 times", f"{longer:.1f} times", longer <= 12),
        ("its peak memory", "100 solves", "within 1.2 times", f"{larger:.2f} times", larger <= 1.2),
    ]
    return [dict(zip(("work", "against", "target", "measured", "holds"), row, strict=True)) for row in found]


def main() -> None:
    for row in rows():
        outcome = "holds" if row["holds"] else "falls short"
        print("{work}, against {against}: {measured} (target: {target}),".format_map(row), outcome)


if __name__ == "__main__":
    main()
