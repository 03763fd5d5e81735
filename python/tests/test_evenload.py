import doctest
import json
import os
import pickle
import random
import signal
import threading
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import evenload
import numpy as np
import pandas as pd
import pytest

CHECKOUT = Path(__file__).parents[2]
TIMES = [28, 38, 35, 50, 23, 40, 94, 87]
ENDLESS = random.Random(1).choices(range(2**40), k=80)


def test_it_is_the_installed_package_and_its_examples_hold():
    assert CHECKOUT / "python" not in Path(evenload.__file__).parents
    assert (Path(evenload.__file__).parent / "py.typed").exists()
    assert doctest.testmod(evenload).failed == 0
    assert doctest.testfile(str(CHECKOUT / "docs/reference/python.md"), module_relative=False).failed == 0


def test_every_objective_has_the_reference_optima_and_verifies():
    for line in (CHECKOUT / "data/small-optima.jsonl").read_text().splitlines():
        known = json.loads(line)
        for objective in ("nsswd", "range", "makespan"):
            result = evenload.solve(known["processing_times"], known["machines"], objective, time_limit=600)
            assert (result.status, getattr(result, objective)) == ("optimal", pytest.approx(known[objective]))
            assert result.bound == getattr(result, objective)
            evenload.verify(pickle.loads(pickle.dumps(result)))


@pytest.mark.parametrize("kind", [list, tuple, iter, np.array, lambda times: np.array(times, dtype=float)])
def test_a_sequence_names_its_jobs_by_place(kind):
    result = evenload.solve(kind(TIMES), machines=np.int64(3))
    assert sorted(result.loads) == [127, 132, 136] and all(type(load) is int for load in result.loads)
    assert [sum(TIMES[job] for job in group) for group in result.groups] == result.loads
    assert all(job in result.groups[machine] for job, machine in enumerate(result.assignment))


@pytest.mark.parametrize("kind", [dict, pd.Series, lambda times: pd.Series(times, dtype="float32")])
def test_keys_name_the_jobs_and_floats_are_read_as_written(kind):
    result = evenload.solve(kind({"a": 0.1, 7: 0.2, "c": 0.3}), machines=2)
    assert (sorted(result.groups, key=len), result.loads, result.range) == ([["c"], ["a", 7]], [0.3, 0.3], 0)


def test_durations_are_seconds():
    deltas = [timedelta(days=1, seconds=1.5), timedelta(minutes=2)]
    for times in (deltas, pd.Series(deltas), np.array(deltas, dtype="timedelta64[ms]"), ["1d 1.5s", "2m"]):
        assert sorted(evenload.solve(times, machines=2).loads) == [120, 86401.5]


def test_nothing_is_rounded_unless_asked_and_then_it_is_said():
    times = {"login": 12.304918527603149, "cart": 0.1 + 0.2}
    with pytest.raises(ValueError, match=r"times\['cart'\]: .* 17 decimals.* --decimals 3"):
        evenload.solve(times, machines=2)
    with pytest.warns(UserWarning, match="2 of 2 times were rounded to 3 decimals"):
        assert sorted(evenload.solve(times, machines=2, decimals=3).loads) == [0.3, 12.305]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([4, -1], 2), r'times\[1\]: the time "-1" is negative'),
        ((pd.Series({"a": 1, "b": None}), 2), r"times\['b'\]: a time is missing"),
        (([True], 2), "is not a number"),
        (([float("inf")], 2), "is not a number"),
        (([10**30], 2), "limit of 10"),
        (([1], 0), "at least one machine"),
        (([1], -1), "negative"),
        (([1], 2, "spread"), "expected one of nsswd, range, makespan"),
        (([1], 2, "range", 0), "must be positive"),
    ],
)
def test_bad_input_is_a_value_error_with_the_commands_message(arguments, message):
    with pytest.raises(ValueError, match=message):
        evenload.solve(*arguments)


@pytest.mark.parametrize("times", ["123", {1, 2}, np.ones((2, 2)), pd.DataFrame({"time": [1]})])
def test_what_is_no_list_of_times_is_a_type_error(times):
    with pytest.raises(TypeError):
        evenload.solve(times, machines=2)


def test_verify_names_what_fails():
    result = evenload.solve(TIMES, machines=3)
    for changes, message in [
        ({"certificate": {"version": 1, "steps": ["level"]}}, "the certificate fails: step "),
        ({"certificate": None}, "there is no certificate"),
        ({"assignment": [0] * 8}, "`loads` are not the assignment's"),
        ({"makespan": 135}, "`makespan` is not"),
        ({"groups": result.groups[::-1]}, "`groups` is not"),
    ]:
        with pytest.raises(ValueError, match=message):
            evenload.verify(replace(result, **changes))


def test_times_that_no_float_holds_stay_exact():
    odd = 5 * 10**16 + 1
    whole = evenload.solve(np.array([odd, odd - 4, 2]), machines=2, objective="makespan")
    assert (sorted(whole.loads), whole.bound, whole.range) == ([odd - 2, odd], odd, 2)
    tenths = evenload.solve(["5000000000000000.1", "4999999999999999.9"], machines=2)
    assert (tenths.makespan, tenths.range) == (Decimal("5000000000000000.1"), Decimal("0.2"))
    evenload.verify(whole)
    evenload.verify(tenths, effort=2)


def test_more_cores_and_less_memory_give_the_same_optimum():
    times = random.Random(1).sample(range(2**48), 40)
    alone = evenload.solve(times, 7, "makespan", float("inf"))
    shared = evenload.solve(times, 7, "makespan", float("inf"), cores_per_solve=2, memory_limit=2**24)
    assert (shared.status, shared.makespan) == ("optimal", alone.makespan)
    evenload.verify(shared)
    with pytest.raises(ValueError, match="cores_per_solve"):
        evenload.solve(times, 7, cores_per_solve=0)


def test_a_time_limit_gives_a_schedule_and_a_bound_but_no_optimum():
    result = evenload.solve(ENDLESS, machines=8, objective="makespan", time_limit=0.05)
    assert (result.status, result.certificate) == ("feasible", None) and result.bound < result.makespan
    evenload.verify(result)
    with pytest.raises(ValueError):
        evenload.verify(replace(result, status="optimal"))


def test_another_thread_runs_during_a_solve_and_its_ctrl_c_ends_it():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        evenload.solve(ENDLESS, machines=8, time_limit=float("inf"))
    signal.signal(signal.SIGINT, previous)
