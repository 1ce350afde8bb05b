"""The kinds of process that make up a server. Each runs until it is told to stop."""

import gc
import logging
import os
import signal
import socket
import sys
import time
import warnings

from django.apps import apps
from django.db import Error, connection, connections

ROLES = ("web", "live", "batch", "scheduler")
WEB_THREADS = 32
SWEEP_INTERVAL_S, WATCH_INTERVAL_S = 0.5, 30

logger = logging.getLogger(__name__)


def run(role: str, host: str, port: int) -> None:
    from rsn.operations.presence import forget_the_ended, keep_present, repeat
    from rsn.operations.watching import watch

    connections.close_all()
    if role != "web":  # For that, the child that loads rsn.wsgi speaks.
        keep_present(role)
    if role == "web":
        _serve_pages(host, port)
        forget_the_ended()
    elif role == "scheduler":
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # So that it signs off
        repeat(watch, WATCH_INTERVAL_S)
        _keep_sweeping()
    else:
        _work(role)


def warm_up() -> None:
    """Let each app compile or load its kernels, so that no request or event waits for that."""
    for config in apps.get_app_configs():
        if hasattr(config, "warm_up"):
            config.warm_up()
    # Or every full collection walks all that numba and Django have loaded, and takes 0.2 s.
    gc.freeze()


def _serve_pages(host: str, port: int) -> None:
    from granian import Granian
    from granian.constants import Interfaces
    from granian.log import LogLevels

    Granian(
        "rsn.wsgi:application",
        address=host,
        port=port,
        interface=Interfaces.WSGI,
        blocking_threads=WEB_THREADS,
        # This bounds open connections, and every agent and browser keeps some idle.
        backpressure=4096,
        log_level=LogLevels.error,
        respawn_failed_workers=True,
        workers_kill_timeout=3,
    ).serve()


def _work(queue: str) -> None:
    from rsn.celery import app
    from rsn.ledger.jobs import JOBS

    for job in JOBS.values():
        if job.queue == queue:
            job.load()
    # Said by every worker at every start, and about pickled messages, which RSN does not accept.
    warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")
    if queue == "live":
        warm_up()
    app.Worker(
        hostname=f"{queue}-{os.getpid()}@{socket.gethostname()}",
        queues=[queue],
        # One task at a time, in this process: more workers are more processes.
        pool_cls="solo",
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    ).start()


def _keep_sweeping() -> None:
    from rsn.ledger.dispatch import sweep
    from rsn.ledger.jobs import owe_recurring

    while True:
        try:
            owe_recurring()
            sweep()
        except Error as error:
            logger.warning("The sweep could not use the database: %s", error)
            connection.close()
            time.sleep(2)
        time.sleep(SWEEP_INTERVAL_S)
