"""Long work: other threads, Ctrl-C, progress and limits."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading

import pytest
from conftest import assert_sound, endless_search

import starshift


@pytest.fixture
def ctrl_c():
    """A shell starts background jobs with SIGINT ignored, and then nothing would end an endless search."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_another_thread_can_run_and_interrupt(ctrl_c):
    has_begun = threading.Event()
    threading.Thread(target=lambda: has_begun.wait() and os.kill(os.getpid(), signal.SIGINT), daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        starshift.find(**endless_search(), progress=lambda _: has_begun.set())
    assert len(starshift.find([0], [1, 2])) == 2


def test_a_callback_follows_the_rows_and_may_stop_the_search():
    def follow(progress):
        if progress.found:
            raise InterruptedError(progress.task)

    with pytest.raises(InterruptedError, match=r"\w+"):
        starshift.find(**endless_search(), progress=follow)


def test_a_time_limit_returns_the_sound_rows_so_far(capsys):
    search = endless_search()
    matches = starshift.find(**search, time_limit=2, progress=True)
    assert not matches.complete and len(matches) > 0 and "stopped" in repr(matches)
    assert_sound(matches, search["pattern"], search["scene"], 1.01)
    assert "found" in capsys.readouterr().err
    assert not starshift.find([0, 1], range(99), time_limit=0).complete
    with pytest.raises(TimeoutError):
        starshift.sumset(range(999), range(999), time_limit=0)


def test_explain_prints_the_stages(capsys):
    starshift.find([0, 1], range(99), explain=True)
    assert "packing" in capsys.readouterr().err


def count_matches():
    return len(starshift.find([0, 1], range(10**5)))


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_process_starts_threads_of_its_own():
    expected = count_matches()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_matches).get(60) == expected


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_fork_waits_for_work_that_was_interrupted():
    def interrupt(_):
        raise InterruptedError

    search = endless_search()
    scene = starshift.Scene(search.pop("scene"))
    with pytest.raises(InterruptedError):
        scene.find(**search, progress=interrupt)
    child = multiprocessing.get_context("fork").Process(target=scene.find, args=([[0] * 4],), kwargs={"tolerance": 0.1})
    child.start()
    child.join(60)
    assert child.exitcode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="the default limit is known only on Linux")
def test_a_cap_on_memory_raises():
    program = (
        "import numpy, pytest, resource, starshift\n"
        "used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()\n"
        "resource.setrlimit(resource.RLIMIT_AS, (used + 2**29,) * 2)\n"
        "sets = numpy.random.default_rng(0).integers(0, 10**15, (2, 6000))\n"
        "pytest.raises((ValueError, MemoryError), starshift.sumset, *sets, threads=1)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
