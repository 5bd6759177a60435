"""Bounding the memory of a library call that cannot be told to stop, by making it in a process of its own."""

import os
import resource
from collections.abc import Callable
from contextlib import suppress

from lexfst.runtime.plumbing.diagnostics import LexfstError
from lexfst.runtime.plumbing.forking import ForkedTasks


def within_memory(size: int, make: Callable[[], bytes]) -> bytes:
    """What is made, unless that takes `size` bytes more than this process has. Then raise OverflowError.

    Only Linux tells how much a process has, and enforces the bound. Elsewhere the call runs without one.
    """

    def bounded() -> bytes:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # C++ says that it is out of memory before it aborts
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(OSError, ValueError), open("/proc/self/statm") as sizes:
            bound = int(sizes.read().split()[0]) * resource.getpagesize() + size
            allowed, _ = resource.getrlimit(resource.RLIMIT_AS)
            if allowed == resource.RLIM_INFINITY or bound < allowed:
                resource.setrlimit(resource.RLIMIT_AS, (bound, bound))
        return make()

    with ForkedTasks[None, bytes](parallel=True) as tasks:
        tasks.start(None, bounded)
        try:
            return tasks.collect()[1]
        except (LexfstError, MemoryError, OSError):  # it was killed, or Python or a C++ stream found no room
            raise OverflowError("too many states") from None
