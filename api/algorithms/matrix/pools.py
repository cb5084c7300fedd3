"""Where batches of searches run: on this process's threads, or on a Dask cluster."""

from collections.abc import Callable, Generator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ....graphs.native import submit, thread_pool
from ....runtime.cancelling import Cancellation
from .rows import Rows


class Pool(NamedTuple):
    submit: Callable[[np.ndarray], Any]
    result: Callable[[Any], np.ndarray]
    slots: Callable[[], int]
    """How many batches can run at once, which in a cluster may change."""
    most_rows: int
    """In a batch: enough that handing it out costs little."""


@contextmanager
def local_pool(rows: Rows, threads: int) -> Generator[Pool]:
    cancellation = Cancellation()

    def run(sources: np.ndarray) -> np.ndarray:
        with cancellation.scope():
            return rows(sources)

    with thread_pool(threads, "ogc-matrix") as executor:
        try:
            yield Pool(partial(submit, executor, run), lambda f: f.result(), lambda: threads, 8)
        finally:
            cancellation.fire()
