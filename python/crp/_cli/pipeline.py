"""Solves a stream of bays on local threads or on a cluster, keeping their order."""

from __future__ import annotations

import logging
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from crp._cli.feed import Feed
from crp._model.bay import Bay
from crp._model.errors import CrpError
from crp._model.plan import Plan
from crp._model.request import Request
from crp._read.entry import Entry, Rejected
from crp._solving import native
from crp._solving.window import Window
from crp._write.results import Result

_LARGEST_CHUNK = 500


@contextmanager
def cluster(scheduler: str | None) -> Iterator[Any]:
    """A Dask client, or `None` for this machine."""
    if scheduler is None:
        yield None
        return
    client = _dask_client(scheduler)
    # Its own report of a lost scheduler is a traceback.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        yield client
    finally:
        with suppress(Exception):
            client.close(timeout=1)


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise CrpError("--scheduler needs Dask: pip install 'crp-solver[cluster]'") from None
    try:
        return Client(address, timeout=10)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, RuntimeError) as error:
        raise CrpError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def solve_alone(entry: Entry, request: Request) -> Result:
    """A single bay gets all the threads."""
    try:
        return Result(
            entry, entry.error if isinstance(entry, Rejected) else native.solve(entry, request)
        )
    except CrpError as error:
        return Result(entry, error)


def solve_stream(
    feed: Feed, request: Request, executor: Any
) -> Generator[list[Result], None, None]:
    request = request._replace(threads=1)
    chunks: deque[list[Entry]] = deque()
    with Window[list[Plan | CrpError]](executor, _LARGEST_CHUNK) as window:
        while chunks or not feed.ends_after(0):
            while window.has_room() and (chunk := feed.take(window.chunk_size)):
                bays = [entry for entry in chunk if isinstance(entry, Bay)]
                window.submit(len(chunk), native.solve_each, bays, request)
                chunks.append(chunk)
            if not chunks:
                feed.wait_for(1, timeout=0.1)
            elif (solved := window.oldest(timeout=0.02)) is not None:
                outcomes = iter(solved)
                yield [
                    Result(entry, entry.error if isinstance(entry, Rejected) else next(outcomes))
                    for entry in chunks.popleft()
                ]
