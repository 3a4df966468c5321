import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]


def command(*arguments):
    return [sys.executable, "-m", "crp", *map(str, arguments)]


def run(*arguments, status=0, **keywords):
    done = subprocess.run(command(*arguments), capture_output=True, encoding="utf-8", **keywords)
    assert "Traceback" not in done.stderr
    assert done.returncode in ((0, 1, 2) if status is None else (status,)), done.stderr
    return done


def until(condition):
    end = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.01)
