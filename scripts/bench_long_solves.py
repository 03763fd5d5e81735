#!/usr/bin/env python3
"""Measures what stopping a solve costs, and what a second worker gains. It needs two idle cores.

Usage: bench_long_solves.py EVENLOAD CRITERION FILE, where FILE has an instance on each line, as JSON.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import geometric_mean
from typing import Any

STOPS = 10
LIMIT = "10m"


class Bench:
    def __init__(self, program: str, criterion: str, folder: Path) -> None:
        self.program, self.criterion, self.folder = program, criterion, folder
        self.database = ["--data-dir", str(folder / "data")]
        self.field = "sum_squares" if criterion == "nsswd" else criterion

    def output(self, *words: str) -> str:
        return subprocess.run([self.program, *words], stdout=subprocess.PIPE, text=True, check=True).stdout

    def solve(self, file: Path, limit: str, *flags: str) -> Any:
        words = ["solve", str(file), "--objective", self.criterion, "--time-limit", limit, "--json", *flags]
        return json.loads(self.output(*words))

    def in_parts(self, file: Path, seconds: float) -> tuple[Any, float]:
        """The last result, and the time of all the parts. `solve` itself checks the certificate."""
        total = 0.0
        for limit in [f"{seconds / (STOPS + 1):.3f}s"] * STOPS + [LIMIT]:
            result = self.solve(file, limit, "--checkpoint", f"{file}.checkpoint")
            total += result["seconds"]
            if result["status"] == "optimal":
                break
        return result, total

    def spread(self, file: Path) -> Any:
        method = "bnb" if self.criterion == "nsswd" else f"bnb-{self.criterion}"
        flags = ["--instances", str(file), "--methods", method, "--spread", "2", "--time-limit", LIMIT]
        self.output("campaign", "create", file.stem, *flags, *self.database)
        self.output("campaign", "wait", file.stem, *self.database)
        query = f"SELECT status, seconds, {self.field} FROM results WHERE campaign = '{file.stem}'"
        return json.loads(self.output("sql", query, "--format", "json", *self.database))

    @contextmanager
    def running(self, *words: str) -> Iterator[None]:
        with subprocess.Popen(
            [self.program, *words, "--log-level", "warn"], stdout=subprocess.DEVNULL
        ) as child:
            try:
                yield
            finally:
                child.terminate()

    @contextmanager
    def cluster(self) -> Iterator[None]:
        join = self.folder / "data/worker.join"
        with ExitStack() as stack:
            stack.enter_context(self.running("coordinator", "--listen", "127.0.0.1:0", *self.database))
            deadline = time.monotonic() + 60
            while not join.exists():
                if time.monotonic() > deadline:
                    sys.exit("the coordinator has not started")
                time.sleep(0.1)
            for _ in range(2):
                stack.enter_context(self.running("worker", "--join", str(join), "--slots", "1"))
            yield


def main(program: str, criterion: str, path: str) -> None:
    costs, gains = [], []
    print("| instance | one core, s | ten stops, s | two workers, s |\n| --- | ---: | ---: | ---: |")
    with (
        tempfile.TemporaryDirectory() as folder,
        (bench := Bench(program, criterion, Path(folder))).cluster(),
    ):
        for number, line in enumerate(Path(path).read_text().splitlines()):
            file = Path(folder, f"line{number + 1}.jsonl")
            file.write_text(line)
            whole = bench.solve(file, LIMIT)
            (stopped, seconds), shared = bench.in_parts(file, whole["seconds"]), bench.spread(file)
            ends = {(result["status"], int(result[bench.field])) for result in [whole, stopped, shared]}
            if ends != {("optimal", whole[bench.field])}:
                sys.exit(f"{whole['name']} has not ended with one optimum: {ends}")
            costs.append(seconds / whole["seconds"])
            gains.append(whole["seconds"] / shared["seconds"])
            print(
                f"| {whole['name']} | {whole['seconds']:.1f} | {seconds:.1f} | {shared['seconds']:.1f} |",
                flush=True,
            )
    print(f"\nGeometric means: the stops cost {geometric_mean(costs):.2f} times the time, ", end="")
    print(f"and two workers are {geometric_mean(gains):.2f} times as fast.")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
