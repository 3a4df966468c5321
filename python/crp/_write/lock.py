"""One writer at a time. The system's own lock goes with the process, however that ends."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import ThreadError
from typing import Any

from crp._model.errors import CrpError
from crp._write.drafts import is_stream
from crp._write.streams import say


@contextmanager
def sole_writer(output: Path) -> Iterator[None]:
    """Locks a file or a folder for writing. Devices and pipes are not locked."""
    path = _lock_file(output)
    if path is None or (lock := _acquired(path, output)) is None:
        yield
        return
    try:
        yield
    finally:
        # Windows cannot remove an open file. Elsewhere it must go while it is still ours.
        if os.name == "nt":
            lock.release()
        with suppress(OSError):
            path.unlink()
        if os.name != "nt":
            lock.release()


def _lock_file(output: Path) -> Path | None:
    real = Path(os.path.realpath(output))
    if os.path.isdir(real):
        return real / ".crp-lock"
    if is_stream(output) or not os.path.isdir(real.parent):
        return None
    # The file system may ignore case, and the name may be as long as it allows.
    digest = hashlib.sha256(os.fsencode(real.name.lower())).hexdigest()
    return real.with_name(f".crp-lock-{digest[:16]}")


def _acquired(path: Path, output: Path) -> Any:
    from fasteners import InterProcessLock

    while True:
        lock = InterProcessLock(path)
        try:
            if not lock.acquire(blocking=False):
                raise CrpError(f"another crp is writing to {output}; wait for it, or stop it")
        except (OSError, ThreadError):
            if os.path.exists(output):
                say(f"warning: {output} cannot be locked, so let no other run write to it")
            return None
        # The last holder may have removed the file that we opened.
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(lock.lockfile.fileno()), os.stat(path)):
                return lock
        lock.release()
