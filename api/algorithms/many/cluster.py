"""Blocks of searches on a Dask cluster. Importing this imports Dask."""

import asyncio
import pickle
import uuid
import warnings
from collections.abc import Generator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import numpy as np
from distributed import (
    Client,
    KilledWorker,
    Scheduler,
    SchedulerPlugin,
    Security,
    WorkerPlugin,
    get_worker,
)
from distributed.comm.core import connect

from ....errors import Error
from ....runtime.cancelling import Cancellation
from .jobs import Found, Job

_CONNECT_SECONDS = 4
_WAIT_SECONDS = 10


class _Resident(WorkerPlugin):
    """The scheduler gives a plugin to each worker once, also to one that joins later. Scattered
    data would be lost with the workers that hold it."""

    def __init__(self, job: Job) -> None:
        self.job, self.cancellation = job, Cancellation()

    def teardown(self, worker: Any) -> None:
        self.cancellation.fire()


class _Lease(SchedulerPlugin):
    """Keeps a `_Resident` on the workers for no longer than its client lives.

    It hands the resident out itself, so that taking it back cannot overtake the delivery.
    """

    def __init__(self, name: str, client_id: str, job: Job) -> None:
        self.name, self._client_id = name, client_id
        self._resident = pickle.dumps(_Resident(job), pickle.HIGHEST_PROTOCOL)

    async def start(self, scheduler: Scheduler) -> None:
        try:
            await scheduler.register_worker_plugin(
                None, self._resident, self.name, idempotent=False
            )
        finally:
            if self._client_id not in scheduler.clients:
                self.remove_client(scheduler, self._client_id)

    def remove_client(self, scheduler: Scheduler, client: str) -> None:
        if client == self._client_id:
            self._ending = asyncio.create_task(self._end(scheduler))

    async def _end(self, scheduler: Scheduler) -> None:
        scheduler.plugins.pop(self.name, None)
        with suppress(ValueError, OSError):  # the client got that far itself, or a worker is gone
            await scheduler.unregister_worker_plugin(None, self.name)


def _search(name: str, sources: np.ndarray, threads: int) -> Found:
    resident = get_worker().plugins[name]
    assert isinstance(resident, _Resident)
    with resident.cancellation.scope():
        return resident.job(sources, threads)


async def _greet(address: str) -> None:
    """A client would wait for ever on a port that accepts and then says nothing."""
    greeting = connect(address, _CONNECT_SECONDS, **Security().get_connection_args("client"))
    await (await asyncio.wait_for(greeting, _CONNECT_SECONDS + 0.5)).close()


@contextmanager
def connected(address: str) -> Generator[Client]:
    try:
        asyncio.run(_greet(address))
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # whatever answers at a wrong address may cause anything
        reason = str(error.__cause__ or error).rpartition("] ")[2] or "it does not answer"
        raise Error(f"cannot reach a Dask scheduler at {address}: {reason}") from None
    with client:
        yield client


class Workers(NamedTuple):
    """Those of a cluster, each of which holds the job under this name."""

    client: Any
    name: str
    threads: int
    """For each block."""

    def slots(self) -> int:
        """How many blocks can run at once, which may change."""
        return max(sum(self.client.nthreads().values()), 1)

    def submit(self, sources: np.ndarray) -> Any:
        return self.client.submit(_search, self.name, sources, self.threads, pure=False)

    def result(self, future: Any) -> Found:
        while True:
            try:
                return future.result(_WAIT_SECONDS)
            except TimeoutError:
                if not self.client.nthreads():
                    warnings.warn("the Dask cluster has no worker; waiting for one", stacklevel=1)


@contextmanager
def workers_for(job: Job, threads: int, client: Any) -> Generator[Workers]:
    if not isinstance(client, Client) or client.asynchronous:
        raise TypeError(f"client must be a synchronous distributed.Client, not {client!r}")
    name = f"ogc-{job.app}-{uuid.uuid4().hex}"
    try:
        if client.status != "running":
            raise Error(f"the Dask client is {client.status}")
        try:
            client.register_plugin(_Lease(name, client.id, job), name)
        except ImportError as error:
            raise Error(
                f"ogc must be installed on the scheduler and each worker: {error}"
            ) from None
        yield Workers(client, name, threads)
    except KilledWorker as error:
        raise Error("Dask's workers keep dying; each needs memory for the whole graph") from error
    except (CancelledError, ConnectionError, OSError) as error:
        raise Error(f"the Dask cluster was lost: {error}") from error
    finally:
        if client.status == "running":
            with suppress(Exception):  # the first error says more
                client.unregister_worker_plugin(name)
            with suppress(Exception):
                client.unregister_scheduler_plugin(name)
