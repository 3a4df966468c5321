"""Works through a stream on local threads or on a cluster, keeping its order."""

from __future__ import annotations

import logging
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from crp._model.errors import CrpError
from crp._read.entry import count_of
from crp._runs.feed import Feed
from crp._runs.streams import say
from crp._solving.window import Window, local_threads

Item = TypeVar("Item")
Answer = TypeVar("Answer")


@contextmanager
def workers(scheduler: str | None, threads: int) -> Iterator[Any]:
    """A Dask client, or this machine's threads."""
    if scheduler is None:
        with local_threads(threads) as pool:
            yield pool
        return
    client = _dask_client(scheduler)
    # Its own report of a lost scheduler is a traceback.
    logging.disable(logging.ERROR)
    try:
        if not client.nthreads():
            say("note: the cluster has no workers yet")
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


def in_order(
    feed: Feed[Item],
    executor: Any,
    largest_chunk: int,
    job: Callable[..., Answer],
    *arguments: object,
) -> Generator[Answer, None, None]:
    """The results of `job(chunk, *arguments, cancel)`."""
    with Window[Answer](executor, largest_chunk) as window:
        while len(window) or not feed.ends_after(0):
            while window.has_room() and (chunk := feed.take(window.chunk_size)):
                window.submit(sum(map(count_of, chunk)), job, chunk, *arguments)
            if not len(window):
                feed.wait_for(1, timeout=0.1)
            elif (answer := window.oldest(timeout=0.02)) is not None:
                yield answer
