"""Output that nobody reads or that has no room, and a lack of memory."""

import errno
import json
import os
import subprocess

import pytest

from vuza.catalogue.rhythm import constructions
from vuza.cli.streams import reader_has_left


@pytest.fixture
def closed_pipe(vuza):
    vuza.env.pop("PYTHONUNBUFFERED", None)  # so that short output is written only at the end
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


def ending(vuza, words, stdout, stderr=subprocess.PIPE, **options):
    vuza.forks = False  # Python flushes the streams once more at its exit
    with vuza.start(*words.split(), stdout=stdout, stderr=stderr, **options) as process:
        try:
            _, err = process.communicate(timeout=240)
        finally:
            process.kill()
    return process.returncode, err


@pytest.mark.parametrize(
    "words",
    [
        "--help",
        "construct 72",
        "periods --json",
        "export 12 0,1,5 0,3,6,9 --format wav",
        "random 72 --count 1000000",
    ],
)
def test_a_closed_pipe_is_no_fault(vuza, closed_pipe, words):
    assert ending(vuza, words, closed_pipe) == (0, "")


@pytest.mark.parametrize(
    ("words", "status"), [("periods", 0), ("census 72 --time-limit 0", 3), ("run 72 0,x", 2)]
)
def test_the_status_is_that_of_the_work_when_stderr_is_closed_too(vuza, closed_pipe, words, status):
    assert ending(vuza, words, closed_pipe, closed_pipe)[0] == status


def test_a_closed_pipe_does_not_shorten_a_file(vuza, closed_pipe):
    assert ending(vuza, "random 72 --count 5 -o all.json", closed_pipe)[0] == 0
    assert len(json.loads((vuza.folder / "all.json").read_text())) == 5


def test_a_note_follows_the_results_in_a_file_that_has_both(vuza):
    vuza.env.pop("PYTHONUNBUFFERED", None)
    with (vuza.folder / "log").open("w+") as log:
        ending(vuza, "periods", log, log)
        log.seek(0)
        assert log.readlines()[-1].startswith("Periods with Vuza canons")


def test_a_command_may_start_with_no_stdout(vuza):
    assert ending(vuza, "periods --json", None, preexec_fn=lambda: os.close(1)) == (0, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_output_that_has_no_room_is_a_fault(vuza):
    vuza.env.pop("PYTHONUNBUFFERED", None)
    with open("/dev/full", "w") as full:
        status, err = ending(vuza, "--version", full)
    assert status == 1 and err.count("\n") == 1 and "space on its disk" in err


def test_the_error_of_windows_means_a_closed_pipe_only_on_a_pipe(closed_pipe, tmp_path):
    error = OSError(errno.EINVAL, "Invalid argument")
    with (tmp_path / "file").open("w") as file:
        assert reader_has_left(error, closed_pipe) and not reader_has_left(error, file.fileno())


def test_a_lack_of_memory_is_a_short_error(quick, monkeypatch):
    monkeypatch.setattr(constructions, "vuza_periods", lambda up_to: bytearray(2**62))
    (line,) = quick("periods", status=1).stderr.splitlines()
    assert "memory ran out" in line and "smaller period" in line
