"""The command in a process that is forked after its imports, which saves most of a second."""

import multiprocessing
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, chdir, suppress
from functools import cache
from multiprocessing import forkserver
from multiprocessing.connection import Connection
from pathlib import Path
from subprocess import DEVNULL, PIPE, STDOUT, TimeoutExpired

import pytest


@cache
def _context():
    forkserver.set_forkserver_preload(["forking_server"])
    with chdir(Path(__file__).parent):  # where the server looks for that module
        forkserver.ensure_running()
    return multiprocessing.get_context("forkserver")


def _child(command, cwd, env, streams, start_new_session, constants):
    import forking_server  # noqa: F401 (the server would hide an ImportError in it)

    from vuza.cli.main import main

    if start_new_session:
        os.setsid()
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    for number, name in enumerate(["stdin", "stdout", "stderr"]):
        with streams[number] as stream:
            os.dup2(stream.fileno(), number)
        buffering = 1 if name == "stderr" else -1
        file = open(number, "w" if number else "r", buffering, closefd=False)  # noqa: SIM115
        vars(sys).update({name: file, f"__{name}__": file})
    for name, value in constants.items():
        pytest.MonkeyPatch().setattr(name, value)
    sys.argv = command
    main()


class Forked:
    """As much of `Popen` as tests use. `constants` sets some of vuza's, by their dotted names."""

    def __init__(
        self,
        command,
        cwd,
        env,
        stdout,
        stderr,
        stdin=DEVNULL,
        start_new_session=False,
        constants=(),
    ):
        self._ours, theirs = ExitStack(), []
        for name, given in [("stdin", stdin), ("stdout", stdout), ("stderr", stderr)]:
            setattr(self, name, None)
            if given == PIPE:
                child_end, our_end = os.pipe()[:: 1 if name == "stdin" else -1]
                file = open(our_end, "w" if name == "stdin" else "r")  # noqa: SIM115
                setattr(self, name, self._ours.enter_context(file))
            elif given == DEVNULL:
                child_end = os.open(os.devnull, os.O_RDWR)
            else:
                given = theirs[1] if given == STDOUT else given
                child_end = os.dup(given if isinstance(given, int) else given.fileno())
            theirs.append(Connection(child_end))
        given = command, cwd, env, theirs, start_new_session, dict(constants)
        self._process = _context().Process(target=_child, args=given)
        self._process.start()
        self.pid = self._process.pid
        for stream in theirs:
            stream.close()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self._ours.close()
        self.wait()

    @property
    def returncode(self):
        return self._process.exitcode

    def poll(self):
        return self.returncode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.returncode is None:
            raise TimeoutExpired("vuza", timeout)
        return self.returncode

    def communicate(self, text=None, timeout=None):
        with ThreadPoolExecutor() as threads:
            read = [stream and threads.submit(stream.read) for stream in (self.stdout, self.stderr)]
            try:
                if self.stdin:
                    with suppress(BrokenPipeError), self.stdin:
                        self.stdin.write(text or "")
                self.wait(timeout)
            finally:
                self.kill()
        return tuple(each and each.result() for each in read)

    def send_signal(self, number):
        if self.returncode is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)
