"""Batches of searches on a Dask cluster. Importing this imports Dask."""

import asyncio
import pickle
import uuid
import warnings
from collections.abc import Generator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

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
from .pools import Pool
from .rows import Rows

_CONNECT_SECONDS = 4
_WAIT_SECONDS = 10
_ROWS_PER_TASK = 32


class _Resident(WorkerPlugin):
    """The scheduler gives a plugin to each worker once, also to one that joins later. Scattered
    data would be lost with the workers that hold it."""

    def __init__(self, rows: Rows) -> None:
        self.rows, self.cancellation = rows, Cancellation()

    def teardown(self, worker: Any) -> None:
        self.cancellation.fire()


class _Lease(SchedulerPlugin):
    """Keeps a `_Resident` on the workers for no longer than its client lives.

    It hands the resident out itself, so that taking it back cannot overtake the delivery.
    """

    def __init__(self, name: str, client_id: str, rows: Rows) -> None:
        self.name, self._client_id = name, client_id
        self._resident = pickle.dumps(_Resident(rows), pickle.HIGHEST_PROTOCOL)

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


def _search(name: str, sources: np.ndarray) -> np.ndarray:
    resident = get_worker().plugins[name]
    assert isinstance(resident, _Resident)
    with resident.cancellation.scope():
        return resident.rows(sources)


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


@contextmanager
def cluster_pool(rows: Rows, client: Any) -> Generator[Pool]:
    if not isinstance(client, Client) or client.asynchronous:
        raise TypeError(f"client must be a synchronous distributed.Client, not {client!r}")
    name = f"ogc-matrix-{uuid.uuid4().hex}"

    def submit(sources: np.ndarray) -> Any:
        return client.submit(_search, name, sources, pure=False)

    def result(future: Any) -> np.ndarray:
        while True:
            try:
                return future.result(_WAIT_SECONDS)
            except TimeoutError:
                if not client.nthreads():
                    warnings.warn("the Dask cluster has no worker; waiting for one", stacklevel=1)

    try:
        if client.status != "running":
            raise Error(f"the Dask client is {client.status}")
        try:
            client.register_plugin(_Lease(name, client.id, rows), name)
        except ImportError as error:
            raise Error(
                f"ogc must be installed on the scheduler and each worker: {error}"
            ) from None
        yield Pool(submit, result, lambda: max(sum(client.nthreads().values()), 1), _ROWS_PER_TASK)  # pyright: ignore[reportAttributeAccessIssue]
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
