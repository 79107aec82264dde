"""Fuzz case files, `--set`, `--vary` and study files. Each input must give finite results or an `InputError`.

python benchmarks/fuzz_settings.py [--seed 0] [--seconds 60]
"""

import argparse
import json
import logging
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

from eddybench.analytic import solve_exact
from eddybench.cases import InputError, load_case
from eddybench.cases.assignments import parse_assignments
from eddybench.compare.jobs.study.settings import read_settings
from eddybench.compare.jobs.sweeping import parse_range

ROOT = Path(__file__).parent.parent
WORDS = [
    "0",
    "-1",
    "1e-25",
    "1e25",
    "1e-9",
    "1e9",
    "0.5",
    "7",
    "300",
    "nan",
    "[]",
    "{}",
    '""',
    "[1, 2]",
    "true",
    '"1+1j"',
    "1,5",
]


def mutated(text, rng):
    for _ in range(rng.choice([1, 1, 2, 3])):
        numbers, lines = list(re.finditer(r"-?\d[\d.e]*", text)), text.split("\n")
        if numbers and rng.random() < 0.7:
            number = rng.choice(numbers)
            text = text[: number.start()] + rng.choice(WORDS) + text[number.end() :]
        elif rng.random() < 0.6:
            lines[rng.randrange(len(lines))] = rng.choice(["", *lines])
            text = "\n".join(lines)
        else:
            place = rng.randrange(len(text) + 1)
            text = text[:place] + chr(rng.randrange(1, 300)) + text[place + rng.randrange(3) :]
    return text


def solved(case):
    solution, middle = solve_exact(case), (case.edges[case.gap] + case.edges[case.gap + 1]) / 2
    json.dumps([solution.to_dict(), abs(solution.fields([middle, 0]).B).tolist()], allow_nan=False)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=60)
    options = parser.parse_args()
    warnings.simplefilter("error")
    logging.disable()
    rng, end, count, findings = random.Random(options.seed), time.monotonic() + options.seconds, 0, {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "file.toml"
        targets = [(file.read_text(), lambda _: solved(load_case(path))) for file in (ROOT / "cases/bundled").iterdir()]
        targets += [
            (file.read_text(), lambda _: read_settings(path)) for file in (ROOT / "examples/studies").glob("*.toml")
        ]
        targets.append(("speed=0:300:31", parse_range))
        targets.append(("layers.0.outer=0.04", lambda text: load_case("sphere-maxwell", parse_assignments([text]))))
        while time.monotonic() < end:
            (text, target), started, count = (
                rng.choice(sorted(targets, key=lambda pair: pair[0])),
                time.monotonic(),
                count + 1,
            )
            path.write_text(text := mutated(text, rng), "utf-8")
            try:
                target(text)
            except InputError:
                pass
            except Exception as error:
                frame = traceback.extract_tb(error.__traceback__)[-1]
                findings.setdefault(f"{error!r} in {Path(frame.filename).name}, line {frame.lineno}", text)
            if time.monotonic() - started > 20:
                findings[f"slow: input {count}"] = text
    print(*(f"--- {finding}\n{text}" for finding, text in findings.items()), sep="\n")
    print(f"{count} inputs, {len(findings)} findings")
    return int(bool(findings))


if __name__ == "__main__":
    sys.exit(main())
