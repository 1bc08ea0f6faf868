"""However a call ends, no process is left."""

import os
import signal
import subprocess
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path

import pytest

import fjssp_compare as fc

SCRIPT = """
import sys, time, fjssp_compare as fc

def stubborn(shop, search):
    search.offer(better.schedule)
    time.sleep(3600)

def watch(point):
    if point.by != "start" and point.makespan < better.trace[0]["makespan"]:
        print(point.makespan, flush=True)

shop = fc.generate(25, 25)
better = fc.solve(shop, "tabu", work_limit=20)
backend = stubborn if sys.argv[1] == "stubborn" else sys.argv[1]
try:
    fc.solve(shop, backend, time_limit=600, progress=watch)
except fc.Interrupted as stop:
    assert stop.result is fc.last_interrupted() and stop.result.interrupted
    print("kept", fc.verify(shop, stop.result).makespan)
"""


@pytest.fixture
def living(monkeypatch):
    """Lists the processes that were started during the test, by a mark in their environment."""
    mark = uuid.uuid4().hex
    monkeypatch.setenv("MARK_OF_THE_TEST", mark)

    def find():
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if mark.encode() in (process / "environ").read_bytes():
                    yield process.name

    return lambda: list(find())


def started(backend):
    """A script, once it has improved on the start, and that makespan."""
    command = [sys.executable, "-c", SCRIPT, backend]
    script = subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell's background jobs ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert script.stdout
    return script, int(script.stdout.readline())


@pytest.mark.parametrize("backend", ["tabu", "stubborn"])
@pytest.mark.parametrize("press", [os.kill, os.killpg])
def test_ctrl_c_keeps_the_best_schedule(living, backend, press):
    script, improved = started(backend)
    assert len(living()) >= 3
    press(script.pid, signal.SIGINT)
    word, makespan = script.communicate()[0].split()[-2:]
    assert (word, script.returncode, living()) == ("kept", 0, [])
    assert int(makespan) <= improved


def test_nothing_outlives_a_killed_python(living):
    script, _ = started("stubborn")
    script.kill()
    script.communicate()
    deadline = time.monotonic() + 60
    while living() and time.monotonic() < deadline:
        time.sleep(0.05)
    assert living() == []


def test_an_error_in_the_callback_ends_the_run(living, hard):
    with pytest.raises(ZeroDivisionError):
        fc.solve(hard, "tabu", time_limit=600, progress=lambda point: 1 / 0)
    assert living() == []


def test_a_comparison_keeps_its_finished_runs(hard):
    def press(point):
        if point.backend == "tabu":
            raise KeyboardInterrupt

    with pytest.raises(fc.Interrupted) as caught:
        fc.compare(hard, ["greedy", "tabu", "cp"], time_limit=600, progress=press)
    assert [run.interrupted for run in caught.value.result] == [False, True]
