"""Transactions that owe work, and cannot deadlock over it.

Two transactions that lock the same ledger rows in different orders deadlock on PostgreSQL. So
changes to the ledger wait for the end of their transaction, and are then made in one order.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import transaction

_Change = tuple[tuple[str, str], Callable[[], None]]
_waiting: ContextVar[list[_Change] | None] = ContextVar("waiting", default=None)


@contextmanager
def owing() -> Iterator[None]:
    """Use it in place of `atomic` wherever more than one piece of work may come to be owed."""
    outer = _waiting.get()
    changes: list[_Change] = []
    token = _waiting.set(changes)
    try:
        with transaction.atomic():
            yield
            if outer is None:
                for _, change in sorted(changes, key=lambda pair: pair[0]):
                    change()
        if outer is not None:
            outer += changes
    finally:
        _waiting.reset(token)


def in_turn(job: str, key: str, change: Callable[[], None]) -> None:
    """Make this change to one row of the ledger: at the end of `owing`, or outside it at once."""
    waiting = _waiting.get()
    if waiting is None:
        change()
    else:
        waiting.append(((job, key), change))
