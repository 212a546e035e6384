"""The `--scheduler` option: runs a command's work on a Dask cluster."""

import re
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from functools import partial
from importlib.metadata import version
from threading import Event, RLock, Thread
from time import monotonic
from typing import Any

import click

import singdist
from singdist.errors import InputError, SingdistError

# Seconds to wait for the scheduler to answer, and for a worker, which may be starting.
CONNECT_TIMEOUT = 10.0
WORKER_TIMEOUT = 60.0
# Seconds between two questions to the scheduler: soon enough for a person, and no load on it.
WATCH_INTERVAL = 0.5
# Dask fills in a missing host or port by itself, so both are required here.
_ADDRESS = re.compile(r"(\w+://)?([\w.-]+|\[[\w:.%]+\]):\d{1,5}")
_SCHEDULER_LOST = "its scheduler was lost"

scheduler_option = click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Work on the Dask cluster whose scheduler is at tcp://HOST:PORT.",
)


class _Cluster(Executor):
    """Dask's executor with a watch on it, since it waits for ever once the cluster is gone."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        # Equal tasks must not share a key, or one user's cancelling would end another's task.
        self._executor = client.get_executor(pure=False)
        self._pending: set[Future[Any]] = set()
        self._failure: SingdistError | None = None
        self._lock, self._closed = RLock(), Event()

    def start(self) -> None:
        """Checks the workers, and starts the watch."""
        try:
            self._client.wait_for_workers(1, timeout=WORKER_TIMEOUT)
        except TimeoutError:
            raise SingdistError(f"the Dask scheduler at {self._address} has no workers") from None
        for worker, found in self._client.run(version, "singdist", on_error="return").items():
            if found != singdist.__version__:
                has = f"has {found}" if isinstance(found, str) else "does not have it"
                raise SingdistError(
                    f"each worker needs singdist {singdist.__version__}, but {worker} {has}"
                )
        Thread(target=self._watch, name="singdist-watch", daemon=True).start()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        with self._lock:
            if self._failure is not None:
                raise self._failure
            self._pending.add(future)
        try:
            remote = self._executor.submit(fn, *args, **kwargs)
        except Exception:
            if self._client.status == "running":
                raise
            self._fail(_SCHEDULER_LOST)
        else:
            remote.add_done_callback(partial(self._pass_on, future))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Disconnects, upon which the scheduler drops what is left of our work."""
        self._closed.set()
        self._client.close()

    def _pass_on(self, future: Future[Any], done: Future[Any]) -> None:
        from distributed import KilledWorker

        if done.cancelled():
            self._fail("its scheduler was lost, or cancelled it")
        elif isinstance(done.exception(), KilledWorker):
            self._fail("several workers died on one task")
        with self._lock, suppress(InvalidStateError, KeyError):  # it failed or was cancelled
            self._pending.remove(future)
            if (error := done.exception()) is None:
                future.set_result(done.result())
            else:
                future.set_exception(error)

    def _watch(self) -> None:
        staffed = monotonic()
        while not self._closed.wait(WATCH_INTERVAL):
            try:
                if self._client.nthreads():
                    staffed = monotonic()
            except Exception:  # which one depends on how far the client has got with closing
                return self._fail(_SCHEDULER_LOST)
            if monotonic() - staffed > WORKER_TIMEOUT:
                return self._fail("all its workers were lost")

    def _fail(self, cause: str) -> None:
        with self._lock:
            self._failure = self._failure or SingdistError(
                f"the Dask cluster at {self._address} did not finish the work: {cause}"
            )
            while self._pending:
                with suppress(InvalidStateError):
                    self._pending.pop().set_exception(self._failure)


@contextmanager
def executor_at(address: str | None) -> Iterator[Executor | None]:
    """An executor on the cluster at `address`, or None, which means local threads, without one."""
    if address is None:
        yield None
        return
    if not _ADDRESS.fullmatch(address):
        raise InputError(f"--scheduler must be an address tcp://HOST:PORT; got {address!r:.80}")
    try:
        from distributed import Client
    except ImportError:
        raise SingdistError(
            '--scheduler needs Dask: run pip install ".[dask]" in singdist\'s source folder'
        ) from None
    try:
        client = Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, TypeError, OverflowError) as error:
        raise InputError(f"cannot connect to a Dask scheduler at {address}: {error}") from None
    cluster = _Cluster(client, address)
    try:
        cluster.start()
        yield cluster
    finally:
        cluster.shutdown()
