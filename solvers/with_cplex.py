"""An LP file on CPLEX, with one thread. Usage: with_cplex.py FILE SECONDS SEED"""

import math
import sys

import cplex
from lp_report import report

TOO_LARGE_FOR_LICENCE = 1016
OPTIMAL = (101, 102)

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
model.parameters.timelimit.set(float(sys.argv[2]))
model.parameters.randomseed.set(int(sys.argv[3]))
model.parameters.mip.tolerances.mipgap.set(0)
model.parameters.mip.tolerances.absmipgap.set(0)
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
