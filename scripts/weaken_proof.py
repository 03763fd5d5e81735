"""Weakens one rule at a time in a copy of the proved checker, and fails unless Coq refuses each."""

import shutil
import subprocess
import sys
from pathlib import Path

# What the change does, its file in checker/proof, the right text, and the wrong one.
CHANGES: list[tuple[str, str, str, str]] = [
    ("the first case asks for too little", "Better.v", "Makespan => bound - 1", "Makespan => bound - 2"),
    ("a job below the mean is peeled", "Level.v", "(total r <=? job * machines r)", "(total r <=? (job + 1) * machines r)"),
    ("a crowd has a job too many", "Crowding.v", "(counted / M + 1) in", "(counted / M + 1) + 1 in"),
    ("the two caps leave a gap", "Cap.v", "machines - 1 - at_most c", "machines - 2 - at_most c"),
    ("a share is too small", "Prices.v", "(allowance ch / M) true", "(allowance ch / M - 1) true"),
    ("a coarse column never carries", "Table.v", "(cell cells (to + own))", "(cell cells (from + own))"),
    ("a list is too short", "Narrow.v", "(machines (room_of c) - 1) * floor)) false", "machines (room_of c) * floor)) false"),
    ("a cover uses no set twice", "Search.v", "refutes x (wanted ++ others)", "refutes x (later ++ others)"),
    ("a deal skips the mean", "Group.v", "(nominal left / Z.of_nat (opens g))", "(nominal left / Z.of_nat (opens g) + 1)"),
    ("the sides leave a gap", "Sides.v", "if bound <=? high r then", "if bound <? high r then"),
]

BUILT = Path(__file__).resolve().parent.parent / "target/proof/build"
COPY = BUILT.with_name("weakened")


def compiles(file: str, source: str) -> bool:
    shutil.copytree(BUILT, COPY, dirs_exist_ok=True)
    (COPY / file).write_text(source)
    return subprocess.run(["coqc", "-Q", ".", "Evenload", file], cwd=COPY, capture_output=True, check=False).returncode == 0


def main() -> None:
    if not compiles("Prices.v", (BUILT / "Prices.v").read_text()):
        sys.exit("Coq refuses a rule that is not weakened.")
    for name, file, right, wrong in CHANGES:
        source = (BUILT / file).read_text()
        if source.count(right) != 1:
            sys.exit(f"{file} does not have `{right}` exactly once")
        if compiles(file, source.replace(right, wrong)):
            sys.exit(f"Coq accepts {file} although {name}.")
        print(f"refused {file}: {name}", flush=True)


main()
