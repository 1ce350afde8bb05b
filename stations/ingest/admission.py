"""How many uploads a web process takes on, so that under overload its pages still answer."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from rsn.server.processes import WEB_THREADS

MOST_IN_HAND = WEB_THREADS - 8
# One computes while another waits for the database. More would only take the processor from pages.
storing = threading.Semaphore(2)
_in_hand = threading.Semaphore(MOST_IN_HAND)


@contextmanager
def admission() -> Iterator[bool]:
    is_admitted = _in_hand.acquire(blocking=False)
    try:
        yield is_admitted
    finally:
        if is_admitted:
            _in_hand.release()


def wait_s() -> int:
    """Sites that wait send more at a time, which costs less. They must not all return together."""
    return random.randint(10, 40)
