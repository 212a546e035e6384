"""The subprocesses that run PHCpack, which keeps global state and lives in another interpreter.

Each request borrows an idle process or starts one, so threads neither share nor wait for one.
"""

import atexit
import json
import os
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from singdist.errors import SingdistError

VARIABLE = "SINGDIST_PHCPY_PYTHON"
SYSTEM_PYTHON = "/usr/bin/python3"
SCRIPT = Path(__file__).with_name("phcpy_worker.py")
REQUESTS = 100  # PHCpack never frees some of a request's memory, so a process ends after so many


def _missing(python: str, cause: object) -> SingdistError:
    return SingdistError(
        f"the phcpy engine could not load PHCpack with {python} ({cause}). On Debian or Ubuntu, "
        f"install it with `sudo apt install python3-phcpy`. Elsewhere, set {VARIABLE} to a Python "
        "that has the phcpy of PHCpack 2.4.86. The native engine needs neither."
    )


class Worker:
    """One running phcpy_worker.py."""

    def __init__(self, python: str) -> None:
        self.requests, self.version = 0, ""
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (`close` closes it)
        try:
            # It shares the terminal's Ctrl-C, which so frees any thread that waits for it.
            self.process: subprocess.Popen[Any] = subprocess.Popen(
                [python, str(SCRIPT)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
            )
        except OSError as error:
            self._errors.close()
            raise _missing(python, error.strerror) from None
        assert self.process.stdin and self.process.stdout
        self._input, self._output = self.process.stdin, self.process.stdout

    def greet(self, python: str) -> None:
        try:
            self.version = json.loads(self._output.readline())
        except ValueError:
            raise _missing(python, self._last_words()) from None

    def ask(self, request: dict[str, Any]) -> dict[str, Any]:
        self.requests += 1
        try:
            self._input.write(json.dumps(request).encode() + b"\n")
            self._input.flush()
            return json.loads(self._output.readline())
        except (BrokenPipeError, ValueError):
            raise SingdistError(
                f"PHCpack's process ended without an answer ({self._last_words()}). "
                "Try again, or use the native engine."
            ) from None

    def _last_words(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(timeout=2)  # its pipe closes just before it explains and exits
        code = self.process.returncode
        self._errors.seek(0)
        lines = self._errors.read().decode(errors="replace").strip().splitlines()
        if code is not None and code < 0:
            return f"killed by signal {-code}"
        return lines[-1][:200] if lines else "no message" if code is None else f"exit status {code}"

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for stream in (self._input, self._output, self._errors):
            with suppress(BrokenPipeError):
                stream.close()


# By process id and interpreter: a forked child must leave its parent's workers alone.
_idle: defaultdict[tuple[int, str], list[Worker]] = defaultdict(list)


def _take(idle: list[Worker]) -> Worker | None:
    with suppress(IndexError):
        while (worker := idle.pop()).process.poll() is not None:
            worker.close()
        return worker
    return None


@contextmanager
def borrowed() -> Iterator[Worker]:
    """A worker for this thread alone. Any exception, Ctrl-C included, ends its process."""
    python = os.environ.get(VARIABLE) or SYSTEM_PYTHON
    idle = _idle[os.getpid(), python]
    worker = _take(idle) or Worker(python)
    try:
        if not worker.version:
            worker.greet(python)
        yield worker
    except BaseException:
        worker.close()
        raise
    if worker.requests < REQUESTS:
        idle.append(worker)
    else:
        worker.close()


@atexit.register
def close_idle() -> None:
    """Were this process killed instead, each worker would end with its input."""
    for (owner, _), idle in list(_idle.items()):
        while owner == os.getpid() and (worker := _take(idle)):
            worker.close()
