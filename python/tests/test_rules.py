import json
import pickle
from dataclasses import replace

import evenload
import numpy as np
import pandas as pd
import pytest

TIMES = {"a": 9, "b": 4, "c": 3, "d": 2}


@pytest.mark.parametrize(
    ("rules", "loads"),
    [
        ({}, [9, 9]),
        ({"max_jobs": np.int64(2)}, [7, 11]),
        ({"min_jobs": 2}, [7, 11]),
        ({"equal_counts": True}, [7, 11]),
        ({"together": [("a", "c")]}, [6, 12]),
        ({"pinned": {"a": 1, "b": "y"}, "machine_names": ["x", "y"]}, [5, 13]),
        ({"pinned": [0, 0, None, None]}, [5, 13]),
        ({"pinned": pd.Series({"a": 0, "b": 0})}, [5, 13]),
        ({"start_loads": np.array([0, 4.5])}, [11, 11.5]),
    ],
)
def test_each_rule_gives_its_optimum_and_verifies(rules, loads):
    result = evenload.solve(TIMES, 2, **rules)
    assert (result.status, sorted(result.loads)) == ("optimal", loads)
    evenload.verify(pickle.loads(pickle.dumps(result)))


def test_a_capacity_alone_gives_the_fewest_machines():
    result = evenload.solve([6, 6, 6, 1], capacity=10)
    assert (result.status, result.machines_bound, sorted(result.loads)) == ("optimal", 3, [6, 6, 7])
    evenload.verify(result)
    with pytest.raises(ValueError, match="machines_bound"):
        evenload.verify(replace(result, machines_bound=2))


def test_rules_that_leave_no_schedule_raise_with_the_conflict():
    with pytest.raises(evenload.NoSchedule, match="at most 1 job") as raised:
        evenload.solve(TIMES, 2, max_jobs=1)
    error = pickle.loads(pickle.dumps(raised.value))
    assert error.is_proved and json.loads(error.to_json())["bound_certificate"]


@pytest.mark.parametrize(
    ("rules", "kind", "message"),
    [
        ({"max_job": 1}, TypeError, "max_job"),
        ({"max_jobs": -1}, ValueError, "negative"),
        ({"together": ["a", "b"]}, TypeError, "list of lists"),
        ({"together": [["a", "z"]]}, ValueError, "'z'"),
        ({"pinned": {"a": "x"}}, ValueError, "machine_names"),
        ({"pinned": {"a": 2}}, ValueError, "2 machines"),
        ({"start_loads": [1]}, ValueError, "1 entries for 2 machines"),
        ({"start_loads": [1, "soon"]}, ValueError, "soon"),
        ({"machine_names": "xy"}, TypeError, "must be a list"),
    ],
)
def test_a_rule_that_cannot_be_used_is_named(rules, kind, message):
    with pytest.raises(kind, match=message):
        evenload.solve(TIMES, 2, **rules)
