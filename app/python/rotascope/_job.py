"""Runs the library on a thread of its own, because Python handles Ctrl-C only between its own instructions."""

import atexit
import os
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from . import _core

Value = TypeVar("Value")

# A signal that reaches another thread does not end a wait.
_SIGNAL_POLL_SECONDS = 0.05


_running: dict["Job", threading.Thread] = {}
_exiting = threading.Event()


@atexit.register
def _stop_jobs() -> None:
    """Python has waited for all other threads by now, but a daemon thread's work would outlive the library."""
    _exiting.set()
    for job, thread in list(_running.items()):
        job._abandon()
        if thread.is_alive():
            thread.join()


os.register_at_fork(after_in_child=_running.clear)


def _end_daemon_at_exit() -> None:
    if _exiting.is_set() and threading.current_thread().daemon:
        raise SystemExit


class Job:
    def __init__(self) -> None:
        self._stop = _core.Stop()
        # None says that the work has ended.
        self._calls: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._call_ended = threading.Semaphore(0)

    def run(self, work: Callable[[_core.Stop], Value]) -> Value:
        """An exception on this thread stops the work, and is raised once the work has ended."""
        future: Future[Value] = Future()

        def serve() -> None:
            try:
                _end_daemon_at_exit()
                future.set_result(work(self._stop))
            except BaseException as error:
                future.set_exception(error)
            self._calls.put(None)

        thread = threading.Thread(target=serve, name="rotascope")
        _running[self] = thread
        try:
            thread.start()
            self._answer_calls()
        finally:
            self._abandon()
            if thread.is_alive():
                thread.join()
            _running.pop(self, None)
        _end_daemon_at_exit()
        return future.result()

    def _abandon(self) -> None:
        self._stop.request()
        self._call_ended.release()

    def call_back(self, call: Callable[[], None]) -> None:
        """From the work: waits while the thread of run() makes the call. StopIteration stops the work."""
        if not self._stop.requested():
            self._calls.put(call)
            self._call_ended.acquire()

    def _answer_calls(self) -> None:
        while True:
            try:
                call = self._calls.get(timeout=_SIGNAL_POLL_SECONDS)
            except queue.Empty:
                continue
            if call is None:
                return
            try:
                call()
            except StopIteration:
                self._stop.request()
            self._call_ended.release()
