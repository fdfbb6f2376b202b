"""Callbacks, stopping, threads, and what the module leaves alone in its host."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from numpy.testing import assert_array_equal

import rotascope
from scenes import Ring, slow_graph

forks = pytest.mark.skipif("libtsan" in os.environ.get("LD_PRELOAD", ""), reason="ThreadSanitizer cannot follow a fork")


def run_python(code):
    return subprocess.run([sys.executable, "-c", code], cwd=os.path.dirname(__file__), text=True, capture_output=True)


def test_the_callback_sees_every_step_on_the_calling_thread():
    ring = Ring(noise_deg=5)
    steps = []

    def watch(iteration):
        assert threading.current_thread() is threading.main_thread()
        assert ring.cost(iteration.rotations()) == pytest.approx(iteration.objective)
        steps.append(iteration)

    result = rotascope.solve(ring.graph(), solver="lm", init="tree", callback=watch)
    assert [step.index for step in steps] == list(range(result.iterations + 1))
    assert (steps[0].phase, steps[-1].phase, steps[-1].rank) == ("start", "descent", 3)
    assert steps[0].objective > steps[-1].objective == pytest.approx(result.cost)
    with pytest.raises(RuntimeError, match="inside the callback"):
        steps[-1].rotations()


def test_stop_iteration_returns_the_best_so_far():
    seen = []

    def stop_at_third(iteration):
        seen.append(iteration.index)
        if iteration.index == 2:
            raise StopIteration

    result = rotascope.solve(slow_graph(), solver="bcd", init="random", callback=stop_at_third)
    assert (result.ending, result.certified, seen) == ("stopped", False, [0, 1, 2])
    assert result.rotations.shape == (600, 3, 3)


def test_an_error_in_the_callback_ends_the_solve():
    with pytest.raises(ZeroDivisionError):
        rotascope.solve(slow_graph(), solver="bcd", init="random", callback=lambda iteration: 1 / 0)
    assert threading.active_count() == 1


def test_the_time_limit():
    result = rotascope.solve(slow_graph(), solver="bcd", init="random", time_limit_seconds=0)
    assert (result.ending, result.status, result.doubt) == ("time_limit", "not_certified", "interrupted")
    assert "Not certified" in str(result)


def test_ctrl_c_stops_a_solve_that_has_released_the_gil():
    # Another Python thread sends the signal, which it could not do if the solve held the GIL.
    def interrupt_once_solving():
        while not any(thread.name == "rotascope" for thread in threading.enumerate()):
            threading.Event().wait(0.01)
        threading.Event().wait(0.2)
        os.kill(os.getpid(), signal.SIGINT)

    graph = slow_graph()
    sender = threading.Thread(target=interrupt_once_solving)
    # A test that runs in the background starts with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        sender.start()
        rotascope.solve(graph, solver="bcd", init="random")
    signal.signal(signal.SIGINT, before)
    sender.join()
    assert threading.active_count() == 1
    assert rotascope.solve(Ring().graph()).certified


def test_threads_share_a_graph():
    graph = Ring(cameras=300, false=[9]).graph()
    alone = rotascope.solve(graph, robust=True)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: rotascope.solve(graph, robust=True, callback=repr), range(8)))
        assert set(pool.map(lambda _: alone.findings[0].kind, range(4))) == {"rejected_edges"}
    for result in results:
        assert_array_equal(result.rotations, alone.rotations)


@forks
def test_a_forked_process_can_solve():
    # Large enough for the library's threads, which the children inherit only on paper.
    graph = Ring(cameras=5000, links=10).graph()
    cost = rotascope.solve(graph).cost
    with multiprocessing.get_context("fork").Pool(2) as pool:
        results = pool.map_async(rotascope.solve, [graph] * 4).get(timeout=600)
    assert [result.cost for result in results] == pytest.approx([cost] * 4, rel=1e-12)


@forks
def test_a_forked_process_has_threads_of_its_own_and_exits():
    # Unlike the children of multiprocessing, this one runs the library's destructors. The alarm ends a hang.
    run = run_python("""
import os, signal, sys, time
os.environ["ROTASCOPE_THREADS"] = "3"
import rotascope, scenes
graph = scenes.Ring(cameras=5000, links=10).graph()
rotascope.solve(graph)
if os.fork() == 0:
    signal.alarm(600)
    rotascope.solve(graph)
    # Python's join() returns just before the solve's own thread is gone.
    while (threads := len(os.listdir("/proc/self/task"))) > 3:
        time.sleep(0.01)
    print(threads)
    sys.exit(7)
print(os.waitstatus_to_exitcode(os.wait()[1]))
""")
    assert run.stdout.split() == ["3", "7"], run.stderr


def test_the_host_keeps_its_limits_and_signals(inputs):
    run = run_python(f"""
import resource, signal
def state():
    return ([resource.getrlimit(kind) for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)],
            [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGPIPE, signal.SIGTERM)])
before = state()
import rotascope
str(rotascope.solve(rotascope.load({str(inputs / "clean.g2o")!r}).graph, robust=True))
libraries = open("/proc/self/maps").read()
print(state() == before, "libQt" in libraries or "libvtk" in libraries)
""")
    assert (run.returncode, run.stdout, run.stderr) == (0, "True False\n", "")


@pytest.mark.parametrize("work", ["rotascope.solve(graph)", "rotascope.solve(graph, callback=lambda step: None)",
                                  "graph.without_edges([0])"])
def test_python_exits_while_a_daemon_thread_works(work):
    run = run_python(f"""
import threading, time, rotascope, scenes
graph = scenes.Ring(cameras=2000, links=10).graph()
busy = threading.Event()
def work():
    while True:
        {work}
        busy.set()
for _ in range(3):
    threading.Thread(target=work, daemon=True).start()
busy.wait()
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
keeps_the_exit_waiting = Slow()
""")
    assert (run.returncode, run.stderr) == (0, "")
