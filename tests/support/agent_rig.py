"""A stand-in for the server's agent routes, over real HTTP, and a recorder to feed an agent."""

import hashlib
import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np

from rsn_agent import installer, protocol, wheel
from rsn_agent.agent import Agent
from rsn_agent.miniseed import Codes, decode, encode
from rsn_agent.segments import SECOND_NS, Segment, join, settle
from rsn_agent.settings import AgentSettings

T0 = 1_700_000_000 * SECOND_NS
TOKEN = "token-of-one"


def at(seconds):
    return T0 + round(seconds * SECOND_NS)


def recording(seconds, rate_hz=200.0, start_ns=T0, seed=0):
    samples = np.random.default_rng(seed).integers(-5000, 5000, round(seconds * rate_hz))
    return Segment(start_ns, rate_hz, samples.astype(np.int32))


def mseed(segment, channel="EHZ", station="ONE", version=2):
    return encode(Codes("XX", station, "", channel), segment, version, 512)


def plain(segments):
    return [(s.start_ns, s.rate_hz, s.samples.tolist()) for s in segments]


def split(data):
    return [data[record.offset : record.offset + record.length] for record in decode(data)]


class Rig:
    """`refuse(upload, size)` may return a status to answer with, or "drop" to lose the reply."""

    def __init__(self, root):
        self.folder, self.state = root / "data", root / "state"
        self.folder.mkdir()
        self.sites = {TOKEN: "XX.ONE"}
        self.uploads, self.requests, self.outcomes, self.problems = [], [], {}, ()
        self.refuse = lambda upload, size: None
        self.url = None
        self.codes = {"the-code": TOKEN}
        self.wants_log = False
        self.clock_ahead_s = 0

    def agent(self, clock=time.time, **changes):
        options = {"server": self.url, "token": TOKEN, "state": self.state, "folder": self.folder}
        return Agent(AgentSettings(**options | changes), clock)

    def once(self, **changes):
        with self.agent(**changes) as agent:
            agent.sync(final=True)

    def write(self, name, data, mode="wb"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open(mode) as file:
            file.write(data)
        return path

    def ask(self, start_ns, end_ns, channels=(), rate_hz=None, is_minor=False):
        number = len(self.requests) + 1
        self.requests.append(
            protocol.Request(number, start_ns, end_ns, channels, rate_hz, is_minor)
        )
        return number

    def records(self, request=None):
        parts = [part for upload in self.uploads for part in upload.parts]
        return [r for part in parts if part.request == request for r in decode(part.records)]

    def received(self, channel="EHZ", request=None):
        records = self.records(request)
        kept, losers = settle(r.segment for r in records if r.codes.channel == channel)
        assert not losers
        return plain(join(kept))

    def statuses(self):
        return [upload.status for upload in self.uploads if upload.status]

    def download(self, path):
        name, data = wheel.build()
        offer = {"name": name, "sha256": hashlib.sha256(data).hexdigest()}
        return {
            "/agent/install.py": Path(installer.__file__).read_bytes(),
            "/agent/wheel": json.dumps(offer).encode(),
            f"/agent/{name}": data,
        }[path]

    def respond(self, path, headers, body):
        secret = headers["Authorization"].removeprefix("Bearer ")
        if path == protocol.ENROL_PATH:
            if token := self.codes.pop(secret, None):
                return 200, {"site": self.sites[token], "token": token}
            return 401, {"detail": "The code has been used."}
        site = self.sites.get(secret)
        if path != protocol.UPLOAD_PATH or headers["Content-Type"] != protocol.CONTENT_TYPE:
            return 404, {"detail": "Not found."}
        if not site:
            return 401, {"detail": "The token is revoked."}
        upload = protocol.unpack_upload(body)
        status = self.refuse(upload, len(body))
        if any(r.codes.site != site for part in upload.parts for r in decode(part.records)):
            status = 403
        if isinstance(status, int):
            return status, {"detail": "Not this one."}
        self.uploads.append(upload)
        self.outcomes |= {answer.request: answer.outcome for answer in upload.answers}
        waiting = tuple(r for r in self.requests if r.id not in self.outcomes)[:50]
        self.wants_log &= upload.log is None
        reply = protocol.Reply(site, waiting, self.problems, self.wants_log)
        return status or 200, protocol.pack_reply(reply)


@contextmanager
def serving(root, tls=None, kind=Rig):
    rig = kind(root)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            status, reply = rig.respond(self.path, self.headers, body)
            if status != "drop":
                self.send_response(status)
                self.end_headers()
                self.wfile.write(json.dumps(reply).encode())

        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(rig.download(self.path))

        def date_time_string(self, timestamp=None):
            return super().date_time_string(time.time() + rig.clock_ahead_s)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        rig.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        try:
            yield rig
        finally:
            server.shutdown()
