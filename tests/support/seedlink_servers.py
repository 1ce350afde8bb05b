"""SeedLink servers on loopback: a small stand-in, or the ringserver that RSN_RINGSERVER names."""

import os
import socket
import socketserver
import struct
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from tempfile import TemporaryDirectory

import numpy as np

from rsn_agent.miniseed import Codes, Record, decode, encode
from rsn_agent.segments import Segment

Add = Callable[[list[bytes]], object]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def await_port(port: int) -> socket.socket:
    deadline_s = time.monotonic() + 30
    while True:
        try:
            return socket.create_connection(("127.0.0.1", port))
        except OSError:
            assert time.monotonic() < deadline_s
            time.sleep(0.02)


def seedlink_server(port: int) -> AbstractContextManager[Add]:
    """A context that gives a function to add records. Each start has an empty buffer."""
    program = os.environ.get("RSN_RINGSERVER")
    return _ringserver(program, port) if program else stand_in(port)


@contextmanager
def _ringserver(program: str, port: int) -> Iterator[Add]:
    with TemporaryDirectory() as folder:
        settings = {"RS_LISTEN_PORT": f"{port} IPv4", "RS_ACCEPT_IP": "127.0.0.1"}
        command = [program, "-Rd", folder, "-Rs", "10000000"]
        process = subprocess.Popen(command, env=settings, stdout=subprocess.DEVNULL)
        try:
            with await_port(port) as datalink:
                # It never gives the oldest packet of its ring, so that is another station's.
                filler = Segment(10**18, 1.0, np.zeros(1, np.int32))
                _write(datalink, encode(Codes("XX", "OTHER", "", "LHZ"), filler, 2, 512))
                yield lambda records: list(map(partial(_write, datalink), records))
        finally:
            process.kill()
            process.wait()


def _write(datalink: socket.socket, data: bytes) -> None:
    (record,) = decode(data)
    assert isinstance(record, Record)
    network, station, location, channel = record.codes
    name = f"FDSN:{network}_{station}_{location}_{'_'.join(channel)}/MSEED"
    times = f"{record.segment.start_ns // 1000} {record.segment.end_ns // 1000}"
    header = f"WRITE {name} {times} A {len(data)}".encode()
    datalink.sendall(b"DL" + bytes([len(header)]) + header + data)
    assert b"OK" in datalink.recv(1000)


@contextmanager
def stand_in(port: int) -> Iterator[Add]:
    """As ringserver does, it goes on from the next packet if it lacks the one asked for."""
    ring: list[bytes] = []
    stop = threading.Event()

    class Handler(socketserver.BaseRequestHandler):
        def handle(self) -> None:
            with suppress(OSError):
                version, place = self.negotiate()
                while not stop.wait(0.005):
                    for record in ring[place:]:
                        place += 1
                        v4 = struct.pack("<4sIQB6s", b"SE2D", len(record), place, 6, b"XX_ONE")
                        self.request.sendall((v4 if version == 4 else b"SL%06X" % place) + record)

        def negotiate(self) -> tuple[int, int]:
            version, place = 3, len(ring)
            while (words := self.request.recv(200).decode().split()) and words != ["END"]:
                reply = b"OK\r\n"
                match words:
                    case ["HELLO"]:
                        reply = b"SeedLink v4.0 :: SLPROTO:4.0 SLPROTO:3.1\r\nStand-in\r\n"
                    case ["SLPROTO", _]:
                        version = 4
                    case ["DATA", "ALL"] | ["TIME", _]:
                        place = 0
                    case ["DATA", number]:
                        place = min(int(number, 10 if version == 4 else 16) - 1, len(ring))
                self.request.sendall(reply)
            return version, place

    class Server(socketserver.ThreadingTCPServer):
        allow_reuse_address = daemon_threads = True

    with Server(("127.0.0.1", port), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        try:
            yield ring.extend
        finally:
            stop.set()
            server.shutdown()
