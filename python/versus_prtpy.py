"""Sets evenload against prtpy's exact algorithms, on the same inputs, and prints a Markdown table.

Each solve has a process of its own and LIMIT seconds (the first argument, or 10). All minimise the makespan.
"""

import multiprocessing
import random
import sys
import time
from multiprocessing.connection import Connection

import evenload
import prtpy

# Jobs, machines, and the largest time.
SHAPES = [(12, 3, 100), (20, 4, 100), (50, 8, 100), (200, 10, 1000), (20, 3, 10**6), (30, 5, 10**6)]
INSTANCES = 3
PEERS = ["complete_greedy", "dynamic_programming", "integer_programming"]


def solve(name: str, times: list[int], machines: int, answer: Connection) -> None:
    started = time.perf_counter()
    if name == "evenload":
        result = evenload.solve(times, machines, "makespan", time_limit=float("inf"))
        makespan = result.makespan
    else:
        algorithm, objective = getattr(prtpy.partitioning, name), prtpy.obj.MinimizeLargestSum
        groups = prtpy.partition(algorithm=algorithm, numbins=machines, items=times, objective=objective)
        makespan = max(sum(group) for group in groups)
    answer.send((makespan, time.perf_counter() - started))


def timed(name: str, times: list[int], machines: int, limit: float) -> tuple[float, float] | None:
    """The makespan and the seconds, unless it fails or runs out of time."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=solve, args=(name, times, machines, sender))
    process.start()
    answer: tuple[float, float] | None = receiver.recv() if receiver.poll(limit) else None
    process.kill()
    process.join()
    return answer


def cell(answers: list[tuple[float, float] | None], optima: list[float]) -> str:
    solved = [(answer, optimum) for answer, optimum in zip(answers, optima, strict=True) if answer]
    if not solved:
        return "none"
    worse = sum(makespan > optimum for (makespan, _), optimum in solved)
    assert all(makespan >= optimum for (makespan, _), optimum in solved), "a certified optimum was beaten"
    mean = sum(seconds for (_, seconds), _ in solved) / len(solved)
    return f"{len(solved)} in {mean:.2g} s" + (f", {worse} not optimal" if worse else "")


def main() -> None:
    limit = float(sys.argv[1]) if len(sys.argv) > 1 else 10
    names = ["evenload", *PEERS]
    print("| jobs | machines | times up to |", " | ".join(f"`{name}`" for name in names), "|")
    print("| --- " * (3 + len(names)) + "|")
    draw = random.Random(1)
    for jobs, machines, largest in SHAPES:
        instances = [[draw.randint(1, largest) for _ in range(jobs)] for _ in range(INSTANCES)]
        results = [evenload.solve(times, machines, "makespan", float("inf")) for times in instances]
        for result in results:
            evenload.verify(result)
        optima = [result.makespan for result in results]
        cells = [cell([timed(name, times, machines, limit) for times in instances], optima) for name in names]
        print(f"| {jobs} | {machines} | {largest:,} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
