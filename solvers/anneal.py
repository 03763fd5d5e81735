"""Simulated annealing for the range. Usage: anneal.py COOLING MOVES SEED < INSTANCE.

It tries MOVES swaps and shifts at each temperature, and then multiplies the temperature by COOLING.
"""

import json
import math
import random
import sys

cooling, moves = float(sys.argv[1]), int(sys.argv[2])
random.seed(int(sys.argv[3]))
instance = json.load(sys.stdin)
times, machines = instance["processing_times"], instance["machines"]
machine = [job % machines for job in range(len(times))]
loads = [sum(times[first::machines]) for first in range(machines)]


def move(job: int, to: int) -> None:
    loads[machine[job]] -= times[job]
    loads[to] += times[job]
    machine[job] = to


now = max(loads) - min(loads)
best, temperature, accepted = (now, machine[:]), float(max(times)), 0
while temperature > 0.5:
    for _ in range(moves):
        a, b = random.choices(range(len(times)), k=2)
        old_a, old_b = machine[a], machine[b]
        move(a, old_b if old_a != old_b else random.randrange(machines))
        move(b, old_a)
        new = max(loads) - min(loads)
        if new <= now or random.random() < math.exp((now - new) / temperature):
            now, accepted, best = new, accepted + 1, min(best, (new, machine[:]))
        else:
            move(b, old_b)
            move(a, old_a)
    temperature *= cooling
print(json.dumps({"assignment": best[1], "accepted": accepted}))
