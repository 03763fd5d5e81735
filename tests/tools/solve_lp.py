"""Solves LP files with SCIP, and prints a line of JSON for each: its objective and assignment."""

import json
import sys

from pyscipopt.scip import PY_SCIP_PARAMSETTING as Setting
from pyscipopt.scip import Model


def solve(path: str) -> dict[str, object]:
    model = Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParam("limits/gap", 0.0)
    model.setParam("limits/absgap", 0.0)
    # On instances this small, cuts and heuristics only cost time.
    model.setSeparating(Setting.OFF)
    model.setHeuristics(Setting.OFF)
    model.optimize()
    machine_of: dict[int, int] = {}
    for variable in model.getVars():
        if variable.name.startswith("x_") and model.getVal(variable) > 0.5:
            _, job, machine = variable.name.split("_")
            machine_of[int(job)] = int(machine)
    return {
        "status": model.getStatus(),
        "objective": model.getObjVal(),
        "assignment": [machine_of[job] for job in sorted(machine_of)],
    }


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        print(json.dumps(solve(argument)))
