"""The installed command, as a user waits for it. These want an otherwise idle machine."""

import atexit
import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from functools import cache
from pathlib import Path
from typing import Any

from vuza.catalogue import atlas

from .measuring import Timing, check, figure, table
from .methods import INSTANCES, check_counts

VUZA = str(Path(sys.executable).with_name("vuza"))
SMALL = ["72", "0,8,16,18,26,34"]
CENSUS_PERIODS = [504, 540]


def run_command(command: list[str]) -> tuple[str, Timing]:
    """The output of a command on a new catalogue, and its time with that of its workers."""
    with tempfile.TemporaryDirectory() as folder:
        environment = _environment() | {"VUZA_DB": str(Path(folder, "vuza.db"))}
        cpu, wall = _cpu_of_children(), time.perf_counter()
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        timing = Timing(_cpu_of_children() - cpu, time.perf_counter() - wall)
    check(f"exit status of {command[1]} ({done.stderr[-200:]})", done.returncode, 0)
    return done.stdout, timing


@cache
def _environment() -> dict[str, str]:
    """Ours, with the bytecode compiled beforehand, as pip leaves it, and the kernel too."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    environment = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
    for words in (["run", *SMALL, "--solver", "gurobi", "--jobs", "2"], ["census", "72"]):
        first = [VUZA, *words, "--db", f"{folder}/vuza.db"]
        subprocess.run(first, env=environment, capture_output=True)
    return environment


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def startup(options: Namespace) -> None:
    """Short commands: the best of five runs."""
    commands = {
        "python -c pass": [sys.executable, "-c", "pass"],
        "vuza --help": [VUZA, "--help"],
        "vuza check 72 0,8,16,18,26,34": [VUZA, "check", *SMALL],
        "vuza run 72 0,8,16,18,26,34": [VUZA, "run", *SMALL],
    }
    rows = (
        (
            f"`{name}`",
            min((run_command(command)[1] for _ in range(5)), key=lambda timing: timing.wall),
        )
        for name, command in commands.items()
    )
    table(["command", "seconds"], rows)


def cores(options: Namespace) -> None:
    """One process against two, on a long `gurobi` run and on a census."""
    rows = [_gurobi_run(id_) for id_ in options.instances or [28]] + [_census(CENSUS_PERIODS)]
    table(["work", "`--jobs 1`", "`--jobs 2`", "speed-up"], rows)


def _gurobi_run(id_: int) -> list[object]:
    instance = INSTANCES[id_]
    words = ["run", str(instance["n"]), ",".join(map(str, instance["A"])), "--solver", "gurobi"]
    answers, cells = _one_and_two_jobs(words)
    for answer in answers:
        check("status", answer["status"], "complete")
        check_counts(id_, answer["affine_classes"], answer["translation_classes"])
    return [f"`gurobi` on instance {id_}", *cells]


def _census(periods: list[int]) -> list[object]:
    words = ["census", *map(str, periods), "--count-only"]
    known = {entry.n: entry.affine_canons for entry in atlas(*periods)}
    answers, cells = _one_and_two_jobs(words)
    for answer in answers:
        totals = {each["n"]: each["affine_canons"] for each in answer}
        check("affine canons", totals, known)
    return [f"`{' '.join(words)}`", *cells]


def _one_and_two_jobs(words: list[str]) -> tuple[list[Any], list[object]]:
    """Both answers, and both timings with the speed-up."""
    (first, one), (second, two) = (run_command([VUZA, *words, "--jobs", j, "--json"]) for j in "12")
    return [json.loads(first), json.loads(second)], [one, two, figure(one.wall / two.wall)]
