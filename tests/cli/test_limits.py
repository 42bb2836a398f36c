"""Past a limit, input is refused at once. Below it, work can be stopped and memory is bounded."""

import os
import resource
import signal
import subprocess
import sys
import time
from contextlib import closing, suppress

import pytest
from support import data

from vuza.catalogue.errors import InputError
from vuza.catalogue.limits import MAX_FILE, MAX_PERIOD, MAX_TEXT, check_period
from vuza.db.connection import connect
from vuza.db.verify import verify

GIGABYTE = 2**30
HARD = (900, ",".join(map(str, data("rhythms")["rhythms"][-1]["A"])))


def capped():
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (GIGABYTE, GIGABYTE))


def test_the_limits_are_well_above_the_paper():
    assert check_period(MAX_PERIOD) > 3 * 27_225
    assert MAX_FILE > MAX_TEXT > sum(len(f" + x^{{{x}}}") for x in range(MAX_PERIOD))
    for n in (0, -1, MAX_PERIOD + 1, 10**5000, 72.0, True):
        with pytest.raises(InputError):
            check_period(n)


@pytest.mark.parametrize("words", [("run", 10**12, "0,1"), ("census", 10**12)])
def test_a_vast_period_is_refused(vuza, words):
    assert f"{MAX_PERIOD:,}" in vuza(*words, status=2, preexec_fn=capped).stderr
    assert not vuza.db.exists()


@pytest.mark.parametrize("source", ["vast.txt", "-"])
def test_a_gigabyte_of_input_is_refused(vuza, source):
    vast = vuza.folder / "vast.txt"
    vast.write_text("72 " + "0," * 1000)
    os.truncate(vast, GIGABYTE)
    with vast.open() as stdin:
        process = vuza.start("run", "--from", source, stdin=stdin, preexec_fn=capped)
        _, err = process.communicate()
    assert process.returncode == 2 and f"{MAX_FILE // 2**20} M" in err, err
    assert not vuza.db.exists()


def test_a_hard_count_obeys_the_time_limit(vuza):
    words = ("run", *HARD, "--time-limit", 1, "--jobs", 1)
    assert vuza.json(*words, status=3, preexec_fn=capped)["status"] != "complete"
    with closing(connect(vuza.db, "read")) as db:
        assert verify(db).ok


def is_running(path):
    with suppress(InputError), closing(connect(path, "read")) as db:
        return db.execute("select 1 from runs where outcome = 'running'").fetchone()


def test_a_hard_count_obeys_ctrl_c(vuza):
    with vuza.start("run", *HARD, "--all", "--jobs", 1, stdout=subprocess.DEVNULL) as process:
        try:
            while not is_running(vuza.db):
                assert process.poll() is None
                time.sleep(0.05)
            process.send_signal(signal.SIGINT)
            _, err = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 130 and "Traceback" not in err
    assert not is_running(vuza.db)


def test_a_count_of_thousands_of_digits_is_stored_and_verified(vuza):
    # A complement takes one of x and x + 15009 for each x. Its periods are 30018/d, for odd d.
    expected = (2**15009 - 2**5003 - 2**3 + 2) // 30_018
    words = "run", 30_018, "0,15009", "--max-classes", 0, "--json"
    assert f"{expected % 10**4000:04000}" in vuza(*words, status=3, preexec_fn=capped).stdout
    assert vuza.json("verify", preexec_fn=capped)["ok"]
