"""Keep BLAS on one thread during a search, if threadpoolctl is installed.

A search makes thousands of products of thin matrices. Threads gain little on those, and on a
busy machine each product waits for the scheduler, which makes a run ten or more times slower.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

_holder = threading.Lock()


@cache
def controller() -> Any:
    """The BLAS libraries of NumPy and SciPy, or None. Finding them takes milliseconds."""
    try:
        from threadpoolctl import ThreadpoolController
    except ImportError:
        return None
    import scipy.linalg  # noqa: F401, since a library is found only once it is loaded

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_thread() -> Iterator[None]:
    """Use one thread, and restore the counts afterwards.

    A count may belong to the whole process, and only the Python thread that set it can be sure
    to restore it. So a run that begins while another holds the limit leaves the counts alone.
    """
    with ExitStack() as undo:
        if controller() is not None and _holder.acquire(blocking=False):
            undo.callback(_holder.release)
            undo.enter_context(controller().limit(limits=1))
        yield
