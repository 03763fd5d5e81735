"""An LP file on SCIP. Usage: with_scip.py FILE SECONDS SEED"""

import sys

from lp_report import report
from pyscipopt.scip import PY_SCIP_EVENTTYPE, Model

model = Model()
model.readProblem(sys.argv[1])
variables = model.getVars()


def best() -> list[tuple[str, float]] | None:
    if model.getNSols() == 0:
        return None
    return [(variable.name, model.getSolVal(model.getBestSol(), variable)) for variable in variables]


model.attachEventHandlerCallback(lambda *_: report(best()), [PY_SCIP_EVENTTYPE.BESTSOLFOUND])
model.setParams({"limits/time": float(sys.argv[2]), "limits/gap": 0.0, "limits/absgap": 0.0})
model.setParam("randomization/randomseedshift", int(sys.argv[3]))
model.optimize()
report(best(), model.getDualbound(), optimal=model.getStatus() == "optimal")
