"""Runs chunks of work on an executor: a bounded number at a time, results in order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from concurrent.futures import wait
from time import perf_counter, sleep
from typing import Any, Generic, TypeVar

from crp._model.checks import shown
from crp._model.errors import CrpError
from crp._model.request import cores

Result = TypeVar("Result")

_CHUNK_SECONDS = 0.1
_POLL_SECONDS = 0.002
_LARGEST_WINDOW = 4096


class Window(Generic[Result]):
    """Sizes chunks by the time the last ones took: hard bays spread and easy ones travel cheaply.

    `executor` is a `concurrent.futures.Executor` or a Dask client.
    """

    def __init__(self, executor: Any, largest_chunk: int) -> None:
        if not callable(getattr(executor, "submit", None)):
            raise CrpError(
                "executor must be a concurrent.futures.Executor or a Dask client, "
                f"not {shown(executor)}"
            )
        self.chunk_size = 1
        self._executor = executor
        self._largest_chunk = largest_chunk
        self._is_dask = hasattr(executor, "nthreads")
        self._pending: deque[tuple[Any, int]] = deque()
        self._width = self._current_width()
        self._width_checked = perf_counter()

    def __len__(self) -> int:
        return len(self._pending)

    def __enter__(self) -> Window[Result]:
        return self

    def __exit__(self, *_: object) -> None:
        for future, _size in self._pending:
            future.cancel()

    def has_room(self) -> bool:
        if self._is_dask and perf_counter() - self._width_checked > 2:  # workers come and go
            self._width, self._width_checked = self._current_width(), perf_counter()
        return len(self._pending) < self._width

    def submit(self, size: int, job: Callable[..., Result], *arguments: object) -> None:
        """Queues `job(*arguments)`, which covers `size` bays."""
        # Dask would otherwise hash the arguments, and search their lists for keys.
        keywords = {"pure": False} if self._is_dask else {}
        self._pending.append((self._executor.submit(_Timed(job, arguments), **keywords), size))

    def oldest(self, timeout: float) -> Result | None:
        """The result of the oldest chunk, or `None` if it does not finish in time."""
        future, size = self._pending[0]
        if not self._finishes(future, timeout):
            return None
        result: Result
        result, seconds = future.result()
        self._pending.popleft()
        fitting = int(size * _CHUNK_SECONDS / max(seconds, 1e-6))
        self.chunk_size = max(1, min(fitting, 2 * self.chunk_size, self._largest_chunk))
        return result

    def _finishes(self, future: Any, timeout: float) -> bool:
        if self._is_dask:
            # Dask's own timeouts race with its event loop, and can raise UnboundLocalError.
            end = perf_counter() + timeout
            while not future.done() and perf_counter() < end:
                sleep(_POLL_SECONDS)
        else:
            wait([future], timeout)
        return bool(future.done())

    def _current_width(self) -> int:
        """Several chunks for each worker, so that one slow chunk does not idle the rest."""
        if self._is_dask:
            workers = sum(self._executor.nthreads().values())
        else:
            workers = getattr(self._executor, "_max_workers", None) or cores()
        return min(8 * max(int(workers), 1), _LARGEST_WINDOW)


class _Timed(Generic[Result]):
    __name__ = "crp"

    def __init__(self, job: Callable[..., Result], arguments: tuple[object, ...]) -> None:
        self._job, self._arguments = job, arguments

    def __call__(self) -> tuple[Result, float]:
        started = perf_counter()
        return self._job(*self._arguments), perf_counter() - started
