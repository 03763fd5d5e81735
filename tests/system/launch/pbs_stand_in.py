"""A stand-in for OpenPBS's qsub, qselect, qstat and qdel, written from their manual pages.

It is called as `pbs_stand_in.py FOLDER COMMAND ARGUMENT...`, keeps a JSON file for each job in FOLDER, and
runs the jobs on this machine. Files in FOLDER steer it:

    held        no job starts while it is there
    most        the number of jobs that the user may have
    outages     a line for each of the next calls of qsub that finds no server
    prologue    shell commands that each job runs before its script
"""

import fcntl
import getopt
import getpass
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, NoReturn

FOLDER = Path(sys.argv[1])
Job = dict[str, Any]


def fail(code: int, words: str) -> NoReturn:
    print(f"{sys.argv[2]}: {words}", file=sys.stderr)
    sys.exit(code)


def setting(name: str) -> str:
    return (FOLDER / name).read_text() if (FOLDER / name).exists() else ""


def jobs() -> dict[str, Job]:
    found = [json.loads(path.read_text()) for path in FOLDER.glob("*.job")]
    return {job["id"]: job for job in sorted(found, key=lambda job: int(job["id"].split(".")[0]))}


def live() -> dict[str, Job]:
    return {key: job for key, job in jobs().items() if job["state"] != "F"}


def save(job: Job) -> None:
    draft = FOLDER / f"{os.getpid()}.draft"
    draft.write_text(json.dumps(job))
    draft.rename(FOLDER / f"{job['id']}.job")


def qsub(arguments: list[str]) -> None:
    options, rest = getopt.getopt(arguments, "N:S:j:o:l:q:V")
    flags = dict(options)
    resources = dict(item.split("=", 1) for flag, value in options if flag == "-l" for item in value.split(","))
    resources |= dict(item.split("=") for item in resources.get("select", "1").split(":")[1:])
    if rest:
        fail(1, "script file:: No such file or directory")
    if outages := setting("outages").splitlines():
        (FOLDER / "outages").write_text("\n".join(outages[1:]))
        fail(255, "cannot connect to server head (errno=15010)")
    if flags.get("-q", "workq") != "workq":
        fail(170, "Unknown queue")
    if len(live()) >= int(setting("most") or 1000):
        fail(38, "would exceed queue generic's per-user limit")
    job: Job = {
        "id": f"{len(jobs()) + 1}.head",
        "name": flags.get("-N", "STDIN"),
        "state": "Q",
        "resources": {"ncpus": "1", "walltime": "01:00:00"} | resources,
        "script": sys.stdin.read(),
        "arguments": arguments,
        "variables": dict(os.environ) if "-V" in flags else {"PATH": os.environ["PATH"]},
    }
    save(job)
    quiet = subprocess.DEVNULL
    mom = [sys.executable, __file__, str(FOLDER), "mom", job["id"]]
    subprocess.Popen(mom, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
    print(job["id"])


def mom(arguments: list[str]) -> None:
    """Runs one job, until its script ends, its wall time is over, it is deleted or the folder is gone."""
    job = jobs()[arguments[0]]

    def is_deleted() -> bool:
        time.sleep(0.1)
        return (FOLDER / f"{job['id']}.deleted").exists() or not FOLDER.exists()

    while ((FOLDER / "held").exists() or is_impossible(job)) and not is_deleted():
        pass
    if not is_deleted():
        job |= {"state": "R", "started": time.time()}
        save(job)
        variables = job["variables"] | {"PBS_JOBID": job["id"], "NCPUS": job["resources"]["ncpus"]}
        script = FOLDER / f"{job['id']}.SC"
        script.write_text(setting("prologue") + "\n" + job["script"])
        shell = subprocess.Popen(["/bin/sh", script], env=variables, cwd=FOLDER, start_new_session=True)
        hours, minutes, seconds = map(int, job["resources"]["walltime"].split(":"))
        end = job["started"] + 3600 * hours + 60 * minutes + seconds
        while shell.poll() is None:
            if is_deleted() or time.time() > end:
                os.killpg(shell.pid, signal.SIGTERM)
                shell.wait()
    save(job | {"state": "F"})


def is_impossible(job: Job) -> bool:
    return int(job["resources"]["ncpus"]) > 64


def qselect(arguments: list[str]) -> None:
    flags = dict(getopt.getopt(arguments, "N:u:")[0])
    for job in live().values():
        if flags.get("-N", job["name"]) == job["name"] and flags.get("-u", getpass.getuser()) == getpass.getuser():
            print(job["id"])


def qstat(arguments: list[str]) -> None:
    known = live()
    for job in (known[key] for key in arguments[1:] if key in known):
        attributes = {"Job_Name": job["name"], "job_state": job["state"]}
        attributes |= {f"Resource_List.{name}": value for name, value in job["resources"].items()}
        if job["state"] == "R":
            used = time.strftime("%H:%M:%S", time.gmtime(time.time() - job["started"]))
            attributes |= {"exec_host": "node1/0", "resources_used.walltime": used}
        elif is_impossible(job):
            attributes["comment"] = "Can Never Run: Insufficient amount of resource: ncpus (R: 99 A: 64 T: 64)"
        print(f"Job Id: {job['id']}")
        for line in (f"    {name} = {value}" for name, value in attributes.items()):
            print("\n\t".join(line[start : start + 70] for start in range(0, len(line), 70)))
        print()
    if unknown := [key for key in arguments[1:] if key not in known]:
        fail(153, f"Unknown Job Id {unknown[0]}")


def qdel(arguments: list[str]) -> None:
    known = live()
    for key in arguments:
        (FOLDER / f"{key}.deleted").touch()
    if unknown := [key for key in arguments if key not in known]:
        fail(153, f"Unknown Job Id {unknown[0]}")


with open(FOLDER / "lock", "w") as lock:
    if sys.argv[2] == "qsub":
        fcntl.flock(lock, fcntl.LOCK_EX)
    {command.__name__: command for command in [qsub, mom, qselect, qstat, qdel]}[sys.argv[2]](sys.argv[3:])
