"""Starts the server's processes, starts again those that die, and stops them all."""

import contextlib
import logging
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from typing import Self

from rsn.errors import InputError
from rsn.server.processes import ROLES, warm_up

STOP_WITHIN_S = 5
READY_WITHIN_S = 180
_SUPERVISED = "RSN_SUPERVISED"

logger = logging.getLogger(__name__)


class Supervisor:
    """A context in which a whole server runs. Call `tend()` often."""

    def __init__(self, host: str, port: int, live_workers: int = 2) -> None:
        self.host = host
        self.port = _free_port(host, port)
        self._roles = [*ROLES, *["live"] * (live_workers - 1)]
        self._children: list[_Child] = []

    @property
    def url(self) -> str:
        host = self._reachable_host
        return f"http://[{host}]:{self.port}" if ":" in host else f"http://{host}:{self.port}"

    @property
    def _reachable_host(self) -> str:
        return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.host, self.host)

    def __enter__(self) -> Self:
        interrupt_on_signals()
        warm_up()  # Compile once here; the children then load from the cache.
        address = ["--host", self.host, "--port", str(self.port)]
        try:
            for role in self._roles:
                self._children.append(_Child(role, ["serve", "--only", role, *address]))
            self._wait_until_ready()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error: object) -> None:
        # A second Ctrl-C must not leave processes behind.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        for child in self._children:
            child.signal(signal.SIGTERM)
        deadline = time.monotonic() + STOP_WITHIN_S
        for child in self._children:
            child.end_by(deadline)

    def tend(self, wait_s: float = 0.5) -> None:
        time.sleep(wait_s)
        for child in self._children:
            child.revive()

    def _wait_until_ready(self) -> None:
        deadline = time.monotonic() + READY_WITHIN_S
        while not self._answers():
            if any(child.process.poll() is not None for child in self._children):
                raise InputError("The server could not start. The cause is printed above.")
            if time.monotonic() > deadline:
                raise InputError(f"The server did not answer within {READY_WITHIN_S} s.")
            time.sleep(0.1)

    def _answers(self) -> bool:
        try:
            with socket.create_connection((self._reachable_host, self.port), timeout=2) as link:
                link.sendall(b"GET /healthz HTTP/1.0\r\nHost: localhost\r\n\r\n")
                return b" 200 " in link.recv(64)
        except OSError:
            return False


def end_with_supervisor() -> None:
    """In a child: stop when the supervisor is gone, even if it was killed outright."""

    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        os.killpg(0, signal.SIGKILL)

    if os.environ.pop(_SUPERVISED, None):
        threading.Thread(target=watch, daemon=True).start()


class _Child:
    def __init__(self, role: str, arguments: Sequence[str]) -> None:
        self._role = role
        self._arguments = arguments
        self._start()

    def _start(self) -> None:
        self._started = time.monotonic()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "rsn", *self._arguments],
            # Never written to: it closes when the supervisor ends, however that happens.
            stdin=subprocess.PIPE,
            # Granian logs to standard output. Celery only says goodbye there.
            stdout=sys.stderr if self._role == "web" else subprocess.DEVNULL,
            start_new_session=True,
            # The processes are the parallelism; threads of BLAS on top only get in the way.
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, _SUPERVISED: "1"},
        )

    def revive(self) -> None:
        if self.process.poll() is not None and time.monotonic() - self._started > 3:
            logger.warning(
                "The %s process ended with status %s; starting it again",
                self._role,
                self.process.returncode,
            )
            self.end_by(0)
            self._start()

    def signal(self, number: int) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, number)

    def end_by(self, deadline: float) -> None:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(max(deadline - time.monotonic(), 0))
        self.signal(signal.SIGKILL)
        self.process.communicate()


def interrupt_on_signals() -> None:
    """Being told to stop, or losing the terminal, is to clean up as Ctrl-C does."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # As nohup leaves it
        signal.signal(signal.SIGHUP, signal.default_int_handler)


def _free_port(host: str, port: int) -> int:
    """The port, or any free one for 0. Granian would share a taken port without a word."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.create_server((host, port), family=family) as probe:
            return probe.getsockname()[1]
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown address"
        raise InputError(
            f"Cannot listen on {host}, port {port}: {cause}. Choose another with --port."
        ) from error
