"""Requests whose link drops before all of the body has come.

Such a link often closes nothing, and Granian would wait for the rest for ever, so that in time they
would hold every place that uploads have. A read cannot be abandoned, since Granian then blocks the
whole process. So the system is told to probe silent connections, and ends those that are dead.
Granian then hands over the part that came as if it were the whole, which is refused here.
"""

import os
import socket
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from typing import IO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.core.exceptions import BadRequest

SILENT_S, PROBES = 30, 3  # A probe follows each such silence.


class UnfinishedBodyError(BadRequest):
    """It is answered with 408."""


def guarded(application: WSGIApplication) -> WSGIApplication:
    def respond(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        _probe_connections(int(environ["SERVER_PORT"]))
        environ["wsgi.input"] = _WholeBody(environ["wsgi.input"])
        return application(environ, start_response)

    return respond


@cache
def _probe_connections(port: int) -> None:
    """Later ones take after the listening socket, which Granian keeps to itself."""
    for name in os.listdir("/dev/fd"):  # noqa: PTH208
        with suppress(OSError):  # It is no socket, or has closed.
            link = socket.socket(fileno=int(name))
            try:
                if link.family != socket.AF_UNIX and link.getsockname()[1] == port:
                    _probe(link)
            finally:
                link.detach()


def _probe(link: socket.socket) -> None:
    link.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    # macOS calls the first of these TCP_KEEPALIVE.
    options = dict.fromkeys(["TCP_KEEPIDLE", "TCP_KEEPALIVE", "TCP_KEEPINTVL"], SILENT_S)
    for name, value in (options | {"TCP_KEEPCNT": PROBES}).items():
        if hasattr(socket, name):
            link.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


class _WholeBody:
    """Django never asks for more than the Content-Length."""

    def __init__(self, source: IO[bytes]) -> None:
        self._source, self.readline = source, source.readline

    def read(self, size: int) -> bytes:
        if len(data := self._source.read(size)) < size:
            raise UnfinishedBodyError("The body stopped short of its Content-Length.")
        return data
