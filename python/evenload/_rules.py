"""Rules on jobs: from Python's values, in which a job is known by its key, to what the solver reads."""

import json
import operator
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypedDict


class Rules(TypedDict, total=False):
    """The keyword arguments of `solve` that are rules. A job is given by its key, or by its place from 0."""

    max_jobs: int | None
    """No machine has more jobs."""
    min_jobs: int | None
    """No machine has fewer jobs."""
    equal_counts: bool
    """The machines' job counts differ by one at most."""
    together: Iterable[Iterable[Hashable]]
    """The jobs of each list share a machine."""
    pinned: Mapping[Any, int | str | None] | Iterable[int | str | None]
    """Some jobs' machines, by number from 0 or by name. In place of a dict, a list with a machine or `None` for each job."""
    start_loads: Iterable[Any]
    """The work that each machine already has."""
    capacity: Any
    """No load is above it. With no `machines`, the fewest that are enough are found."""
    machine_names: Iterable[str]


class NoSchedule(ValueError):
    """No schedule was found that keeps the rules."""

    def __init__(self, line: dict[str, Any]) -> None:
        super().__init__(line)
        self._line = line

    @property
    def is_proved(self) -> bool:
        """Whether there is none. If not, the time limit came first."""
        return bool(self._line.get("infeasible"))

    def to_json(self) -> str:
        """The line, with the proof, that `evenload verify` reads."""
        return json.dumps(self._line)

    def __str__(self) -> str:
        if not self.is_proved:
            return "no schedule was found that keeps the rules, and there may be none"
        conflict = self._line.get("conflict")
        return "no schedule keeps the rules" + (f": {conflict}" if conflict else ", as a search has proved")


def as_json(rules: Rules, jobs: list[Hashable]) -> str:
    if unknown := sorted(rules.keys() - Rules.__annotations__.keys()):
        raise TypeError(f"solve() got an unexpected keyword argument {unknown[0]!r}")
    together, pinned = _listed(rules, "together"), rules.get("pinned")
    is_keyed = hasattr(pinned, "items")
    places = _Places(jobs if together or is_keyed else [])
    names, capacity = [str(name) for name in _listed(rules, "machine_names")], rules.get("capacity")
    machines = [None] * len(jobs) if is_keyed else _listed(rules, "pinned")
    for job, machine in getattr(pinned, "items", list)():
        machines[places.of(job, "pinned")] = machine
    numbers = {name: number for number, name in enumerate(names)}
    given = {
        "max_jobs": _count(rules.get("max_jobs"), "max_jobs"),
        "min_jobs": _count(rules.get("min_jobs"), "min_jobs"),
        "equal_counts": bool(rules.get("equal_counts")),
        "together": [[places.of(job, "together") for job in _group(group)] for group in together],
        "pinned": [_machine(machine, numbers) for machine in machines],
        "start_loads": [str(load) for load in _listed(rules, "start_loads")],
        "capacity": None if capacity is None else str(capacity),
        "machine_names": names,
    }
    return json.dumps(given)


class _Places:
    def __init__(self, jobs: list[Hashable]) -> None:
        self._places: dict[Hashable, list[int]] = {}
        for place, job in enumerate(jobs):
            self._places.setdefault(job, []).append(place)

    def of(self, job: Hashable, rule: str) -> int:
        places = self._places.get(job, [])
        if len(places) != 1:
            raise ValueError(f"{rule} has {job!r}, which is the key of {len(places) or 'none'} of the jobs")
        return places[0]


def _listed(rules: Mapping[str, Any], rule: str) -> list[Any]:
    values = rules.get(rule)
    if isinstance(values, str | bytes | Mapping):
        raise TypeError(f"{rule} must be a list, and is a {type(values).__name__}")
    return [] if values is None else list(values)


def _group(group: Any) -> Any:
    if isinstance(group, str | bytes) or not isinstance(group, Iterable):
        raise TypeError(f"together must be a list of lists of jobs, and has {group!r}")
    return group


def _count(count: int | None, rule: str) -> int | None:
    if count is not None and not 0 <= operator.index(count) < 2**32:
        raise ValueError(f"{rule} has {count}, which is negative or too large")
    return None if count is None else operator.index(count)


def _machine(machine: Any, numbers: dict[str, int]) -> int | None:
    if not isinstance(machine, str):
        return _count(machine, "pinned")
    if machine not in numbers:
        raise ValueError(f"pinned has {machine!r}, which is not in machine_names")
    return numbers[machine]
