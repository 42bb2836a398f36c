"""Kill and stop vuza at random moments, and check that nothing hangs, is lost or is made up.

    python -m benchmarks.soak --kills 200 --worker-kills 40 --stops 300 --seed 1

A *kill* is a SIGKILL to the command, a *worker kill* one to one of its workers, and a *stop* a time
limit, Ctrl-C or SIGTERM. After each, the command and its workers must end promptly, the catalogue
must verify, and no run may show as running. As soon as a command exits 0, the rows must be those
of an undisturbed run. The search that never ends stores too much to verify, so only its way of
ending is checked.

Each command is the real one, in a process forked from this one, so that a disturbance lands in the
work and not in the imports. It commits fifty times as often as usual, so that many land in a write.
"""

import argparse
import faulthandler
import gzip
import importlib
import multiprocessing
import os
import random
import signal
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing, suppress
from itertools import cycle
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # a process with threads must not fork

import psutil

RHYTHM = "0,16,32,36,52,68"
ALONE = {
    "cover": "run 180 0,20,40,45,65,85 --jobs 1",
    "gurobi": "run 108 0,12,24,27,39,51 --solver gurobi --jobs 1",
    "census": "census 72 108 120 --jobs 1",
}
PARALLEL = {
    "parallel cover": "run 180 0,20,40,45,65,85 --jobs 2",
    "parallel gurobi": "run 108 0,12,24,27,39,51 --solver gurobi --jobs 2",
    "parallel census": "census 72 108 120 --jobs 2",
}
UNLIMITED = {"merge": "merge ../first.db ../second.db", "migration": "migrate"}
"""The commands that take no time limit."""
ENDLESS = "run 252 0,28,56,63,91,119 --all --jobs 2"
"""Its workers' replies are megabytes long. It is only ever stopped, soon after the first ones."""
COMMANDS = ALONE | PARALLEL | UNLIMITED | {"endless": ENDLESS}
SMALLER = "180 0,20,40,45,65,85", f"144 {RHYTHM}"
SOURCES = [
    f"run 144 {RHYTHM} --max-classes 200 --jobs 1 --db first.db",
    "census 72 --jobs 1 --db first.db",
    f"run 144 {RHYTHM} --jobs 1 --db second.db",
]
FORMAT_1 = Path(__file__).parent.parent / "tests" / "data" / "format-1.db.gz"
CONTENT = [
    "select label, onsets, r.translation_classes, R from rhythms r"
    " join families f on f.id = family_id",
    "select n, size, R, status, expected_affine_classes, expected_translation_classes"
    " from searches join (select id as family_id, size, R from families) using (family_id)",
    "select n, status, rhythms, affine_rhythms, canons, affine_canons from censuses",
    "select type, name from sqlite_master",
]
EXITS = {
    "kill": {-signal.SIGKILL},
    "worker kill": set(),
    "time limit": {3},
    "Ctrl-C": {128 + signal.SIGINT, -signal.SIGINT},
    "SIGTERM": {128 + signal.SIGTERM, -signal.SIGTERM},
}
"""How a disturbed command may end, unless it has done all its work."""
HUNG_SECONDS = 30


def child(command, folder, ready):
    from vuza.catalogue.search import frontier
    from vuza.cli.main import main
    from vuza.db import search
    from vuza.db.connection import connect

    os.setsid()
    os.chdir(folder)
    os.environ.pop("VUZA_DB", None)
    with open("output.txt", "w") as output:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    search.COMMIT_SECONDS = frontier.TASK_SECONDS = 0.02
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # until the command has its own handler
    faulthandler.register(signal.SIGUSR1, 2)  # to show where it hangs
    ready.set()
    if command == "migrate":
        return connect(Path("vuza.db"), "write").close()
    sys.argv = ["vuza", *command.split()]
    main()


class Command:
    """A command in progress, in a process group of its own."""

    def __init__(self, words, folder):
        self.words, self.folder = words, folder
        context = multiprocessing.get_context("fork")
        ready = context.Event()
        self.process = context.Process(target=child, args=(words, folder, ready))
        self.process.start()
        ready.wait()
        self.helpers = []

    def disturb(self, how, rng):
        """False if that came too early or too late to meet anything."""
        if not self.process.is_alive():
            return False
        with suppress(psutil.NoSuchProcess, ProcessLookupError):
            self.helpers = psutil.Process(self.process.pid).children()
            if how == "worker kill":
                workers = [each for each in self.helpers if "spawn_main" in str(each.cmdline())]
                if not workers:
                    return False
                rng.choice(workers).kill()
            elif how == "Ctrl-C":
                os.killpg(self.process.pid, signal.SIGINT)  # as a terminal sends it
            elif how != "time limit":
                os.kill(self.process.pid, signal.SIGKILL if how == "kill" else signal.SIGTERM)
            return True
        return False

    def end(self, exits=(), seconds=None):
        """Wait for it and its workers. Return the seconds that the command itself took to end."""
        began = time.monotonic()
        while self.process.is_alive() and (seconds is None or time.monotonic() < began + seconds):
            time.sleep(0.01)
        waited = time.monotonic() - began
        if hung := self.process.is_alive():
            os.kill(self.process.pid, signal.SIGUSR1)
            time.sleep(1)
        output = (self.folder / "output.txt").read_text()
        if hung:
            self.fail(f"hung, where it may exit with {set(exits)}:\n{output}")
        if self.process.exitcode not in {0, *exits} or "Traceback" in output:
            self.fail(f"exited {self.process.exitcode}:\n{output}")
        while any(map(alive, self.helpers)):
            if time.monotonic() > began + waited + HUNG_SECONDS:
                self.fail("left a worker behind.")
            time.sleep(0.01)
        return waited

    def fail(self, what):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        sys.exit(f"`{self.words}` {what}")


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def sound_content(folder):
    """The rows of a catalogue that verifies, or None if there is no catalogue yet."""
    from vuza.catalogue.errors import InputError
    from vuza.db.connection import connect
    from vuza.db.records.runs import running
    from vuza.db.verify import verify

    try:
        db = connect(folder / "vuza.db", "read")
    except InputError as error:
        if "There is no catalogue" in str(error):
            return None
        raise
    with closing(db):
        problems = verify(db).problems + ["A dead run shows as running."] * len(running(db))
        if problems:
            sys.exit("\n".join([f"In {folder.name}:", *problems]))
        return [sorted(db.execute(query)) for query in CONTENT]


class Soak:
    def __init__(self, root, seed):
        self.root, self.rng = root, random.Random(seed)
        self.began = time.monotonic()
        self.tally, self.slowest = Counter(), Counter()
        self.expected, self.seconds = {}, {}

    def folder(self, name):
        made = tempfile.TemporaryDirectory(prefix=f"{name}-", dir=self.root)
        if name == "migration":
            Path(made.name, "vuza.db").write_bytes(gzip.decompress(FORMAT_1.read_bytes()))
        return made

    def learn(self, name):
        """Note the time and the rows of an undisturbed run, unless they are known."""
        if name in self.seconds:
            return
        if name == "endless":
            self.learn("parallel cover")
            self.seconds[name] = 1.5 * self.seconds["parallel cover"]
            return
        if name == "merge":
            for words in SOURCES:
                Command(words, self.root).end({3})
        with self.folder(name) as made:
            self.seconds[name] = Command(COMMANDS[name], Path(made)).end()
            self.expected[name] = sound_content(Path(made))

    def disturb(self, name, folder, how):
        """Run a command, and disturb it once. False if it had finished by then."""
        words, delay = COMMANDS[name], self.rng.uniform(0, self.seconds[name])
        command = Command(f"{words} --time-limit {delay}" if how == "time limit" else words, folder)
        command.process.join(delay)
        met = command.disturb(how, self.rng)
        goes_on = how == "worker kill"
        waited = command.end(EXITS[how], HUNG_SECONDS + 10 * self.seconds[name] * goes_on)
        if met:
            self.tally[how] += 1
            self.slowest[how] = max(self.slowest[how], 0 if goes_on else waited)
        return command.process.exitcode != 0

    def run(self, names, ways, times):
        """Disturb the commands in turn, up to three times each before one is run to its end."""
        names = cycle(names)
        while (left := times - sum(self.tally[how] for how in set(ways))) > 0:
            self.learn(name := next(names))
            with self.folder(name) as made:
                folder = Path(made)
                for _ in range(min(self.rng.randint(1, 3), left)):
                    if not (unfinished := self.disturb(name, folder, self.rng.choice(ways))):
                        break
                    if name != "endless":
                        sound_content(folder)
                if name != "endless":
                    if unfinished:  # a second run would hide a command that exits 0 too soon
                        Command(COMMANDS[name], folder).end()
                    if sound_content(folder) != self.expected[name]:
                        sys.exit(f"`{COMMANDS[name]}` differs from an undisturbed run.")
            print(f"{time.monotonic() - self.began:4.0f} s, after {name}: {self}", flush=True)

    def __str__(self):
        return "; ".join(
            f"{how} {times}"
            + (f" (all over in {self.slowest[how]:.1f} s)" if self.slowest[how] else "")
            for how, times in self.tally.items()
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for option, default in [("kills", 200), ("worker-kills", 40), ("stops", 300), ("seed", 1)]:
        parser.add_argument(f"--{option}", type=int, default=default, help=f"default: {default}")
    parser.add_argument("--small", action="store_true", help="less work between disturbances")
    options = parser.parse_args()
    if options.small:
        COMMANDS.update({name: words.replace(*SMALLER) for name, words in COMMANDS.items()})
        importlib.import_module("vuza.catalogue.census.derivation").tables_of(72)  # loads Numba
    for module in ("vuza.cli.main", "vuza.db.api", "vuza.catalogue.search.master_problem"):
        importlib.import_module(module)  # once, for every child
    with tempfile.TemporaryDirectory() as scratch:
        try:
            soak = Soak(Path(scratch), options.seed)
            soak.run(PARALLEL, ["worker kill"], options.worker_kills)
            soak.run(ALONE | PARALLEL | UNLIMITED, ["kill"], options.kills)
            stopped = [each for name in ALONE | PARALLEL for each in ("endless", "endless", name)]
            soak.run(stopped, ["time limit"] * 4 + ["Ctrl-C", "SIGTERM"], options.stops)
        finally:  # a Ctrl-C for the soak does not reach the process group of a command
            for process in multiprocessing.active_children():
                process.kill()
    print(f"Nothing hung and nothing was lost, in {time.monotonic() - soak.began:.0f} s.")


if __name__ == "__main__":
    main()
