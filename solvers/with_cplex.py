"""An LP file on CPLEX, with one thread. Usage: with_cplex.py FILE SECONDS SEED, or --version"""

import math
import sys
from importlib.metadata import version

import cplex
from lp_report import report, say
from time_left import time_left

TOO_LARGE_FOR_LICENCE = 1016
OPTIMAL = (101, 102)
BARRIER = 4
LONGEST_SAFE_TIME = 10_000

if sys.argv[1] == "--version":
    # Only a solve shows that the licence is in order.
    trial = cplex.Cplex()
    trial.variables.add(obj=[1], types="B")
    trial.solve()
    say(version("cplex"))
    sys.exit()

model = cplex.Cplex(sys.argv[1])
names = model.variables.get_names()


class Improvements(cplex.callbacks.MIPInfoCallback):  # type: ignore[misc]
    """An informational callback, which leaves the search as it is."""

    best = math.inf

    def __call__(self) -> None:
        if self.has_incumbent() and self.get_incumbent_objective_value() < self.best:
            self.best = self.get_incumbent_objective_value()
            report(zip(names, self.get_incumbent_values()))


model.register_callback(Improvements)
model.parameters.threads.set(1)
model.parameters.randomseed.set(int(sys.argv[3]))
model.parameters.mip.tolerances.mipgap.set(0)
model.parameters.mip.tolerances.absmipgap.set(0)
model.parameters.mip.tolerances.integrality.set(0)
# With large times the simplex method proves wrong optima. The barrier method does not solve miq2 so.
has_large_times = max(model.linear_constraints.get_rows("load_0").val) > LONGEST_SAFE_TIME
if has_large_times and model.quadratic_constraints.get_num() == 0:
    model.parameters.mip.strategy.startalgorithm.set(BARRIER)
    model.parameters.mip.strategy.subalgorithm.set(BARRIER)
model.parameters.timelimit.set(time_left(sys.argv[2]))
try:
    model.solve()
except cplex.exceptions.CplexSolverError as error:
    if error.args[2] != TOO_LARGE_FOR_LICENCE:
        raise
    report(None, size_limit=error.args[0].strip())
else:
    found = model.solution
    values = zip(names, found.get_values()) if found.is_primal_feasible() else None
    report(values, found.MIP.get_best_objective(), optimal=found.get_status() in OPTIMAL)
