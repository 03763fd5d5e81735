"""An LP file on SCIP. Usage: with_scip.py FILE SECONDS SEED, or --version"""

import sys
from importlib.metadata import version

from lp_report import report, say
from pyscipopt.scip import PY_SCIP_EVENTTYPE, Model
from time_left import time_left

model = Model()
if sys.argv[1] == "--version":
    scip = f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"
    say(f"SCIP {scip}, PySCIPOpt {version('pyscipopt')}")
    sys.exit()

model.readProblem(sys.argv[1])
variables = model.getVars()


def best() -> list[tuple[str, float]] | None:
    if model.getNSols() == 0:
        return None
    return [(variable.name, model.getSolVal(model.getBestSol(), variable)) for variable in variables]


model.attachEventHandlerCallback(lambda *_: report(best()), [PY_SCIP_EVENTTYPE.BESTSOLFOUND])
model.setParams({"limits/gap": 0.0, "limits/absgap": 0.0})
model.setParam("randomization/randomseedshift", int(sys.argv[3]))
model.setParam("limits/time", time_left(sys.argv[2]))
model.optimize()
report(best(), model.getDualbound(), optimal=model.getStatus() == "optimal")
