"""Each process of the server says that it is there."""

import atexit
import logging
import os
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta

from django.db import Error, connection
from django.db.models import QuerySet
from django.utils import timezone

from rsn.operations.models import Process

SILENT_AFTER = timedelta(seconds=30)
_EVERY_S = 10

logger = logging.getLogger(__name__)


def running() -> QuerySet[Process]:
    return Process.objects.filter(seen_at__gt=timezone.now() - SILENT_AFTER)


def keep_present(role: str) -> None:
    who, started_at = {"host": socket.gethostname(), "pid": os.getpid()}, timezone.now()

    def say() -> None:
        news = {"role": role, "started_at": started_at, "seen_at": timezone.now()}
        if not Process.objects.filter(**who).update(**news):
            Process.objects.create(**who, **news)

    def leave() -> None:
        with suppress(Error):
            Process.objects.filter(**who).delete()

    repeat(say, _EVERY_S)
    atexit.register(leave)


def forget_the_ended() -> None:
    """For a child that ends with no chance to say so."""
    with suppress(Error):
        for process in Process.objects.filter(host=socket.gethostname()):
            try:
                os.kill(process.pid, 0)
            except ProcessLookupError:
                process.delete()
            except PermissionError:
                continue


def repeat(action: Callable[[], None], every_s: float) -> None:
    """In a thread of its own, so that it goes on while the process is busy."""

    def loop() -> None:
        while True:
            try:
                action()
            except Exception as error:
                logger.warning("%s failed: %s", action.__qualname__, error)
            finally:
                connection.close()
            time.sleep(every_s)

    threading.Thread(target=loop, daemon=True).start()
