"""Balances jobs over identical machines, exactly, with a certificate that anyone can check.

>>> import evenload
>>> result = evenload.solve({"cut": 3, "weld": 4, "pack": 7}, machines=2)
>>> result.status, sorted(result.groups)
('optimal', [['cut', 'weld'], ['pack']])
>>> evenload.verify(result)
"""

import json
import operator
import pkgutil
import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal

from . import _native, _rules
from ._campaigns import Campaign, CommandError, Database, Progress, Settings
from ._native import __version__
from ._rules import NoSchedule, Rules

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "Campaign",
    "CommandError",
    "Database",
    "NoSchedule",
    "Progress",
    "Result",
    "Rules",
    "Settings",
    "__version__",
    "solve",
    "verify",
]

# Code that is generated from the gRPC API is called `evenload.v1`, and may be anywhere on the path.
__path__ = pkgutil.extend_path(__path__, __name__)


@dataclass(frozen=True)
class Result:
    """A schedule, and what is proved about it. Times are in the input's unit; durations are in seconds."""

    status: Literal["optimal", "feasible"]
    """`feasible` if the time limit came before a proof."""
    assignment: list[int]
    """A machine for each job, in input order. Machines are numbered from 0."""
    loads: list[float]
    """Each machine's total time, with its starting load. They are `int` if all the times are whole, and `Decimal` past 15 digits."""
    groups: list[list[Any]]
    """Each machine's jobs, by their keys, or by their places from 0."""
    nsswd: float
    range: float
    makespan: float
    bound: float
    """No schedule has a lower value of the objective."""
    seconds: float
    certificate: dict[str, Any] | None = field(repr=False)
    """The proof of optimality. It is `None` for a result that is `feasible`, or whose proof is too large."""
    _line: dict[str, Any] = field(repr=False, compare=False)
    _jobs: list[Hashable] = field(repr=False, compare=False)
    machines_bound: int | None = None
    """If the fewest machines were to be found, a lower bound on them. An `optimal` result has just so many."""

    def to_json(self) -> str:
        """The line that `evenload solve --json --certificate` writes, and that `evenload verify` reads."""
        claims = {"status": self.status, "assignment": self.assignment, "certificate": self.certificate}
        return json.dumps(self._line | claims)


def solve(
    times: Iterable[Any] | Mapping[Any, Any],
    machines: int | None = None,
    objective: Literal["nsswd", "range", "makespan"] = "nsswd",
    time_limit: float = 10,
    *,
    decimals: int | None = None,
    cores_per_solve: int = 1,
    memory_limit: int | None = None,
    **rules: "Unpack[Rules]",
) -> Result:
    """Finds the best schedule within `time_limit` seconds. It releases the GIL, and stops on Ctrl-C.

    `times` is a list or a NumPy array, or a dict or a pandas Series whose keys name the jobs. Each time is
    read as `str` writes it, so 0.1 is exactly a tenth, and a `timedelta` or "3:45" is a duration. Nothing
    is rounded unless `decimals` is given, which is the command's `--decimals`.

    `cores_per_solve` threads share the search. It keeps within `memory_limit` bytes, or within 2 GB.

    The other keywords are `Rules` on the jobs, such as `max_jobs=5`.

    Raises `ValueError`, with the command's message, for times or rules that cannot be used, and `NoSchedule` if it finds
    no schedule that keeps the rules.
    """
    jobs, values = _jobs_and_values(times)
    if any(count is not None and operator.index(count) < 0 for count in (machines, decimals)):
        raise ValueError("machines and decimals cannot be negative")
    if not 1 <= operator.index(cores_per_solve) <= 500:
        raise ValueError("cores_per_solve must be from 1 to 500")
    if memory_limit is not None and not 2**20 <= operator.index(memory_limit) < 2**64:
        raise ValueError("memory_limit is in bytes, and must be 2**20 or more")
    texts, limits = [str(value) for value in values], (time_limit, cores_per_solve, memory_limit)
    setting = machines, _rules.as_json(rules, jobs)
    line, notes = _native.solve(texts, jobs.__getitem__, setting, objective, limits, decimals)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return _result(json.loads(line), jobs)


def verify(result: Result, *, effort: int = 1) -> None:
    """Checks the schedule and its certificate, or that of its bound, in integers and with no solver.

    A large proof needs more `effort`, which is the command's `--effort`: a unit is about 10 s at most.

    Raises `ValueError`, naming the step that fails, unless everything that `result` says is shown to hold.
    """
    if not 1 <= operator.index(effort) <= 1_000_000:
        raise ValueError("effort must be from 1 to 1000000")
    line = result.to_json()
    _native.verify(line, effort)
    checked = _result(json.loads(line), result._jobs)
    for name in (each.name for each in fields(Result) if each.compare):
        if getattr(result, name) != getattr(checked, name):
            raise ValueError(f"`{name}` is not the assignment's")


def _jobs_and_values(times: Any) -> tuple[list[Hashable], list[Any]]:
    if isinstance(times, str | bytes | set | frozenset) or getattr(times, "ndim", 1) != 1:
        kind = type(times).__name__
        raise TypeError(f"times must be a list, a flat array, a dict or a Series, and is a {kind}")
    if isinstance(times, Mapping):
        return list(times), list(times.values())
    if hasattr(times, "keys"):
        # A Series would widen float32 as it is iterated, and 0.1 would gain digits.
        return list(times.keys()), list(times.array)
    values = list(times)
    return list(range(len(values))), values


def _result(line: dict[str, Any], jobs: list[Hashable]) -> Result:
    if line["assignment"] is None:
        raise NoSchedule(line)
    decimals, is_long = int(line["decimals"]), sum(line["loads"]) > 10**15

    def in_unit(time: int) -> Any:
        if not decimals:
            return time
        return Decimal(f"{time}e-{decimals}") if is_long else time / 10**decimals

    groups: list[list[Any]] = [[] for _ in line["loads"]]
    for job, machine in zip(jobs, line["assignment"], strict=True):
        groups[machine].append(job)
    exact_bound = line.get("range_bound", line.get("makespan_bound"))
    return Result(
        status=line["status"],
        assignment=line["assignment"],
        loads=[in_unit(load) for load in line["loads"]],
        groups=groups,
        nsswd=line["nsswd"],
        range=in_unit(line["range"]),
        makespan=in_unit(line["makespan"]),
        bound=line["bound"] if exact_bound is None else in_unit(exact_bound),
        seconds=line["seconds"],
        certificate=line["certificate"],
        _line=line,
        _jobs=jobs,
        machines_bound=line.get("machines_bound"),
    )
