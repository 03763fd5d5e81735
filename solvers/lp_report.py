"""Reports a solution of one of evenload's LP files."""

import json
import math
import os
from collections.abc import Iterable

# Solvers write to standard output when they like, and could split a report. Their log goes to standard error.
_reports = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)


def report(values: Iterable[tuple[str, float]] | None, bound: float = 0.0, **claims: object) -> None:
    """`values` has each variable's name and value. A job goes where its x_JOB_MACHINE is largest."""
    largest: dict[int, tuple[float, int]] = {}
    for name, value in values or ():
        if name.startswith("x_"):
            job, machine = map(int, name.split("_")[1:])
            largest[job] = max(largest.get(job, (value, machine)), (value, machine))
    assignment = [largest[job][1] for job in sorted(largest)] or None
    line = {"assignment": assignment, "bound": bound if math.isfinite(bound) else 0.0, **claims}
    say(json.dumps(line))


def say(line: str) -> None:
    """Prints a line on the true standard output."""
    print(line, file=_reports, flush=True)
