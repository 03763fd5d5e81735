"""An assignment model on CP-SAT, with one thread.

Usage: with_cp_sat.py INSTANCE SECONDS SEED OBJECTIVE, or --version
"""

import json
import sys
from itertools import product

import ortools
from ortools.sat.python import cp_model
from time_left import time_left

if sys.argv[1] == "--version":
    print(ortools.__version__)
    sys.exit()

with open(sys.argv[1]) as file:
    instance = json.load(file)
times, machines = instance["processing_times"], range(instance["machines"])
start_loads = instance.get("start_loads", [0] * len(machines))
objective, total = sys.argv[4], sum(times) + sum(start_loads)

model = cp_model.CpModel()
is_on = [[model.new_bool_var("") for _ in machines] for _ in times]
for row in is_on:
    model.add_exactly_one(row)
columns = [[row[machine] for row in is_on] for machine in machines]
loads = [start + cp_model.LinearExpr.weighted_sum(column, times) for start, column in zip(start_loads, columns, strict=True)]
# The mean load bounds both. As a row, that would multiply by the machines, and could pass 64 bits.
least = model.new_int_var(0, total // len(machines), "least")
most = model.new_int_var(-(-total // len(machines)), total, "most")
for load in loads:
    model.add(load <= most)
    model.add(load >= least)

if "min_jobs" in instance or "max_jobs" in instance:
    fewest_jobs, most_jobs = (min(instance.get(rule, usual), len(times) + 1) for rule, usual in [("min_jobs", 0), ("max_jobs", len(times))])
    for column in columns:
        model.add_linear_constraint(cp_model.LinearExpr.sum(column), fewest_jobs, most_jobs)
for first, *others in instance.get("together", []):
    for other, column in product(others, columns):
        model.add(column[first] == column[other])
for job, pin in enumerate(instance.get("pinned", [])):
    if pin is not None:
        model.add(is_on[job][pin] == 1)
if "capacity" in instance:
    model.add(most <= min(instance["capacity"], total))
model.minimize({"makespan": most, "range": most - least}[objective])


class Improvements(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def on_solution_callback(self) -> None:
        assignment = [[self.boolean_value(choice) for choice in row].index(True) for row in is_on]
        print(json.dumps({"assignment": assignment}), flush=True)


solver = cp_model.CpSolver()
solver.parameters.num_workers = 1
# Any other gap is compared in doubles, which above 2^53 cannot tell neighbouring values apart.
solver.parameters.absolute_gap_limit = solver.parameters.relative_gap_limit = 0
solver.parameters.random_seed = int(sys.argv[3])
solver.parameters.log_search_progress, solver.parameters.log_to_stdout = True, False
solver.log_callback = lambda line: print(line, file=sys.stderr)
solver.parameters.max_time_in_seconds = time_left(sys.argv[2])
status = solver.solve(model, Improvements())
has_rules = instance.keys() > {"machines", "processing_times"}
if status == cp_model.INFEASIBLE and has_rules:
    print(json.dumps({"assignment": None, "found_infeasible": True}))
elif status in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
    sys.exit(f"CP-SAT answers {solver.status_name(status)}: {solver.solution_info()}")
else:
    # The bound as an integer. If it meets the best schedule so far, it claims that one to be optimal.
    print(json.dumps({"assignment": None, "bound": solver.response_proto.inner_objective_lower_bound}))
