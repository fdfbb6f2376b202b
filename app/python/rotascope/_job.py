"""Runs the library on a thread of its own, because Python handles Ctrl-C only between its own instructions."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from . import _core

Value = TypeVar("Value")

# A signal that reaches another thread does not end a wait.
_SIGNAL_POLL_SECONDS = 0.05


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
                future.set_result(work(self._stop))
            except BaseException as error:
                future.set_exception(error)
            self._calls.put(None)

        thread = threading.Thread(target=serve, name="rotascope")
        try:
            thread.start()
            self._answer_calls()
        finally:
            self._stop.request()
            self._call_ended.release()
            if thread.is_alive():
                thread.join()
        return future.result()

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
