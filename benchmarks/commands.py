"""The installed command, as a user waits for it. These want an otherwise idle machine."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from pathlib import Path

from .measuring import Timing, check, figure, table
from .methods import INSTANCES

VUZA = str(Path(sys.executable).with_name("vuza"))


def _run(command: list[str]) -> tuple[str, Timing]:
    """The output of a command in an empty folder, and its time with that of its workers."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"VUZA_DB": str(Path(folder, "vuza.db"))}
        cpu, wall = _cpu_of_children(), time.perf_counter()
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        timing = Timing(_cpu_of_children() - cpu, time.perf_counter() - wall)
    check(f"exit status of {command[1]} ({done.stderr[-200:]})", done.returncode, 0)
    return done.stdout, timing


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def startup(options: Namespace) -> None:
    """Short commands: the best of five runs."""
    commands = {
        "python -c pass": [sys.executable, "-c", "pass"],
        "vuza --help": [VUZA, "--help"],
        "vuza check 72 0,8,16,18,26,34": [VUZA, "check", "72", "0,8,16,18,26,34"],
        "vuza run 72 0,8,16,18,26,34": [VUZA, "run", "72", "0,8,16,18,26,34"],
    }
    rows = (
        (f"`{name}`", min((_run(command)[1] for _ in range(5)), key=lambda timing: timing.wall))
        for name, command in commands.items()
    )
    table(["command", "seconds"], rows)


def cores(options: Namespace) -> None:
    """One process against two, on a long `gurobi` run and on a census."""

    def row(name: str, words: list[str], keys: list[str], expected: list[int]) -> list[object]:
        timings = []
        for jobs in "12":
            output, timing = _run([VUZA, *words, "--jobs", jobs, "--json"])
            answer = json.loads(output)
            answer = answer[0] if isinstance(answer, list) else answer
            check(name, [answer[key] for key in ["status", *keys]], ["complete", *expected])
            timings.append(timing)
        return [name, *timings, figure(timings[0].wall / timings[1].wall)]

    work = []
    for id_ in options.instances or [22]:
        instance, keys = INSTANCES[id_], ["affine_classes", "translation_classes"]
        words = ["run", str(instance["n"]), ",".join(map(str, instance["A"])), "--solver", "gurobi"]
        work.append((f"`gurobi`, instance {id_}", words, keys, [instance[key] for key in keys]))
    table(["work", "`--jobs 1`", "`--jobs 2`", "speed-up"], (row(*each) for each in work))
