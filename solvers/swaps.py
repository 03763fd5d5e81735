"""A makespan heuristic: the longest job first, then random swaps. Usage: swaps.py INSTANCE SEED"""

import json
import random
import sys

with open(sys.argv[1]) as file:
    instance = json.load(file)
times, loads = instance["processing_times"], [0] * instance["machines"]
machine = [0] * len(times)
for job in sorted(range(len(times)), key=lambda job: -times[job]):
    machine[job] = loads.index(min(loads))
    loads[machine[job]] += times[job]
print(json.dumps({"assignment": machine}), flush=True)

random.seed(int(sys.argv[2]))
for _ in range(20_000):
    a, b = random.choices(range(len(times)), k=2)
    if 0 < (moved := times[a] - times[b]) < loads[machine[a]] - loads[machine[b]]:
        loads[machine[a]] -= moved
        loads[machine[b]] += moved
        machine[a], machine[b] = machine[b], machine[a]
        print(json.dumps({"assignment": machine}), flush=True)
