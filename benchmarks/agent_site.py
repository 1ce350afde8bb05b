"""What the agent's benchmark runs against: a server that only counts, and a made-up digitiser."""

import json
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np

from rsn_agent.miniseed import Codes, Record, decode, encode
from rsn_agent.segments import SECOND_NS, Segment

CHANNELS = ("DHZ", "DHN", "DHE")
RATE_HZ = 400


@dataclass
class Tally:
    url: str = ""
    uploads: int = 0
    body_bytes: int = 0


@contextmanager
def counting_server(site: str) -> Iterator[Tally]:
    tally = Tally()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            tally.body_bytes += len(self.rfile.read(int(self.headers["Content-Length"])))
            tally.uploads += 1
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps({"site": site}).encode())

        def log_message(self, *arguments: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        tally.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield tally
        server.shutdown()


def records_in(data: bytes) -> list[Record]:
    return [item for item in decode(data) if isinstance(item, Record)]


def as_written(channels: dict[Codes, Segment]) -> list[tuple[int, bytes]]:
    """Records of 512 bytes, each with the time at which a digitiser would have filled it."""
    data = b"".join(encode(codes, segment, 2, 512) for codes, segment in channels.items())
    return sorted(
        (r.segment.end_ns, data[r.offset : r.offset + r.length]) for r in records_in(data)
    )


def noise(start_ns: int, seconds: int) -> list[tuple[int, bytes]]:
    rows = np.random.default_rng(0).normal(0, 300, (3, seconds * RATE_HZ)).astype(np.int32)
    segments = (Segment(start_ns, RATE_HZ, row) for row in rows)
    codes = (Codes("XX", "ONE", "", channel) for channel in CHANNELS)
    return as_written(dict(zip(codes, segments, strict=True)))


def write_days(folder: Path, days: int) -> None:
    """Hour files, all one hour's records with the day and hour in their headers changed."""
    new_year_ns = 1_735_689_600 * SECOND_NS
    data = bytearray().join(record for _, record in noise(new_year_ns, 3600))
    records = np.frombuffer(data, np.uint8).reshape(-1, 512)
    for day, hour in np.ndindex(days, 24):
        records[:, 22:25] = (*divmod(day + 1, 256), hour)
        (folder / f"{day:03}.{hour:02}.mseed").write_bytes(data)


@contextmanager
def running_agent(url: str, state: Path, *flags: str) -> Iterator["subprocess.Popen[bytes]"]:
    command = [sys.executable, "-m", "rsn_agent", "run", f"--server={url}", "--token=t"]
    with subprocess.Popen([*command, f"--state={state}", *flags]) as process:
        try:
            yield process
        finally:
            process.terminate()


def cpu_s(process_id: int) -> float:
    """Of all its threads, by the clock that Linux keeps for each process."""
    return time.clock_gettime((~process_id << 3) | 2)


def memory_mb(process_id: int, field: str = "VmRSS") -> float | None:
    """None once it has ended."""
    lines = Path(f"/proc/{process_id}/status").read_text().splitlines()
    return next((int(line.split()[1]) * 1024 / 1e6 for line in lines if field in line), None)
