"""Share work among threads. It pays where numpy or polars does the work, since they free the interpreter."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from probare.numerics.cores import cores

_Task = TypeVar("_Task")
_Done = TypeVar("_Done")

# Each thread holds an item and its temporaries.
_MOST_THREADS = 4
_LARGE_BLOCK = 30 << 20


def in_threads(work: Callable[[_Task], _Done], items: Iterable[_Task], threads: int = 0) -> Iterator[_Done]:
    """Give the results in order. Only a few items are taken ahead, so they need not all fit in memory."""
    # Once glibc has freed a block this large it keeps smaller ones for reuse, which spares page faults.
    np.empty(_LARGE_BLOCK, dtype=np.uint8)
    threads = threads or min(cores(), _MOST_THREADS)
    pending: deque[Future[_Done]] = deque()
    pool = ThreadPoolExecutor(threads)
    try:
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
