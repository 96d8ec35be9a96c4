"""Matrix products whose rounding does not depend on the number of threads."""

import contextlib
import functools
import threading
from collections.abc import Iterator

from threadpoolctl import ThreadpoolController

# The limit belongs to the whole process, so one thread must not lift it while another relies on it.
_TURN = threading.Lock()
_libraries = functools.cache(ThreadpoolController)


@contextlib.contextmanager
def one_blas_thread() -> Iterator[None]:
    """OpenBLAS's AVX2 kernels round a product differently when it is split between threads."""
    with _TURN, _libraries().limit(limits=1, user_api="blas"):
        yield
