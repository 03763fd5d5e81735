"""An LP file on Gurobi, with one thread. Usage: with_gurobi.py FILE SECONDS SEED, or --version"""

import sys

import gurobipy
from gurobipy import GRB
from lp_report import report, say
from time_left import time_left

if sys.argv[1] == "--version":
    # Only a solve shows that the licence is in order.
    gurobipy.Model().optimize()
    say(".".join(map(str, gurobipy.gurobi.version())))
    sys.exit()

model = gurobipy.read(sys.argv[1])
variables = model.getVars()
names = [variable.VarName for variable in variables]


def on_event(_: gurobipy.Model, where: int) -> None:
    if where == GRB.Callback.MIPSOL:
        report(zip(names, model.cbGetSolution(variables)))


model.Params.Threads = 1
model.Params.Seed = int(sys.argv[3])
model.Params.MIPGap = model.Params.MIPGapAbs = 0
model.Params.IntFeasTol = 1e-9
model.Params.IntegralityFocus = 1
model.Params.TimeLimit = time_left(sys.argv[2])
try:
    model.optimize(on_event)
except gurobipy.GurobiError as error:
    if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
        raise
    report(None, size_limit=str(error))
else:
    values = [(variable.VarName, variable.X) for variable in variables] if model.SolCount else None
    report(values, model.ObjBound, optimal=model.Status == GRB.OPTIMAL)
