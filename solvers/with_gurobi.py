"""An LP file on Gurobi, with one thread. Usage: with_gurobi.py FILE SECONDS SEED"""

import sys

import gurobipy
from gurobipy import GRB
from lp_report import report

model = gurobipy.read(sys.argv[1])
variables = model.getVars()
names = [variable.VarName for variable in variables]


def on_event(_: gurobipy.Model, where: int) -> None:
    if where == GRB.Callback.MIPSOL:
        report(zip(names, model.cbGetSolution(variables)))


model.Params.Threads = 1
model.Params.TimeLimit = float(sys.argv[2])
model.Params.Seed = int(sys.argv[3])
model.Params.MIPGap = model.Params.MIPGapAbs = 0
try:
    model.optimize(on_event)
except gurobipy.GurobiError as error:
    if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
        raise
    report(None, size_limit=str(error))
else:
    values = [(variable.VarName, variable.X) for variable in variables] if model.SolCount else None
    report(values, model.ObjBound, optimal=model.Status == GRB.OPTIMAL)
