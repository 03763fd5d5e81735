"""What is left of a time limit. evenload's clock runs from the start of the process."""

import os
import time

# To some solvers a limit of 0 is none.
LEAST_SECONDS = 0.001


def time_left(limit: str) -> float:
    """`limit` less the time that starting Python, importing the solver and reading the model have taken."""
    with open("/proc/self/stat") as file:
        start_ticks = int(file.read().rpartition(")")[2].split()[19])
    age = time.clock_gettime(time.CLOCK_BOOTTIME) - start_ticks / os.sysconf("SC_CLK_TCK")
    return max(float(limit) - max(age, 0.0), LEAST_SECONDS)
