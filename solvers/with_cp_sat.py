"""An assignment model on CP-SAT, with one thread. Usage: with_cp_sat.py INSTANCE SECONDS SEED OBJECTIVE"""

import json
import sys

from ortools.sat.python import cp_model

with open(sys.argv[1]) as file:
    instance = json.load(file)
times, machines = instance["processing_times"], range(instance["machines"])
objective, total = sys.argv[4], sum(times)

model = cp_model.CpModel()
is_on = [[model.new_bool_var("") for _ in machines] for _ in times]
for row in is_on:
    model.add_exactly_one(row)
loads = [cp_model.LinearExpr.weighted_sum([row[machine] for row in is_on], times) for machine in machines]
least, most = model.new_int_var(0, total, "least"), model.new_int_var(0, total, "most")
for load in loads:
    model.add(load <= most)
    model.add(load >= least)
model.add(len(machines) * most >= total)
model.add(len(machines) * least <= total)
model.minimize({"makespan": most, "range": most - least}[objective])


class Improvements(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def on_solution_callback(self) -> None:
        assignment = [[self.boolean_value(choice) for choice in row].index(True) for row in is_on]
        print(json.dumps({"assignment": assignment}), flush=True)


solver = cp_model.CpSolver()
solver.parameters.num_workers = 1
solver.parameters.max_time_in_seconds = float(sys.argv[2])
solver.parameters.random_seed = int(sys.argv[3])
solver.parameters.log_search_progress, solver.parameters.log_to_stdout = True, False
solver.log_callback = lambda line: print(line, file=sys.stderr)
is_optimal = solver.solve(model, Improvements()) == cp_model.OPTIMAL
# With no assignment of its own, a claim is about the best one so far.
print(json.dumps({"assignment": None, "bound": solver.best_objective_bound, "optimal": is_optimal}))
