import gzip
import json

import pytest

from rsn_agent import protocol
from rsn_agent.protocol import Answer, Outcome, Part, Peaks, ProtocolError, Reply, Request, Upload

PEAKS = {"location": "", "channel": "EHZ", "start_s": 5, "minima": [-1], "maxima": [2.5]}
UPLOAD = Upload(
    "9",
    (Part(b"a\nb", 1), Part(b"cd", 0, 7)),
    (Peaks(**PEAKS),),
    (Answer(7, Outcome.PARTIAL),),
)


def body(records=b"", **fields):
    return gzip.compress(json.dumps({"agent": "9", **fields}).encode() + b"\n" + records)


def test_an_upload_written_from_the_documentation_is_read():
    parts = [{"bytes": 3, "filter": 1}, {"bytes": 2, "filter": 0, "request": 7}]
    answers = [{"request": 7, "outcome": "partial"}]
    written = body(b"a\nbcd", parts=parts, peaks=[PEAKS], answers=answers, unknown=1)
    assert protocol.unpack_upload(written) == UPLOAD


def test_uploads_and_replies_survive_the_wire():
    reply = Reply("XX.ONE", (Request(1, 2**62, 2**62 + 1, (".EHZ",), 100.0),), ("late",))
    assert protocol.unpack_upload(protocol.pack_upload(UPLOAD)) == UPLOAD
    assert protocol.unpack_reply(json.loads(json.dumps(protocol.pack_reply(reply)))) == reply


BAD_UPLOADS = {
    "not gzip": b"plain",
    "one whole gzip member": body()[:-3],
    "exactly one": body() + body(),
    "beyond the limit": body(bytes(protocol.MAX_UPLOAD_BYTES)),
    "line of JSON": gzip.compress(b"[" * 100_000),
    "JSON object": gzip.compress(b"[]\n"),
    "list 2 bytes, but 3": body(b"abc", parts=[{"bytes": 2, "filter": 0}]),
    "Filter version 9": body(parts=[{"bytes": 0, "filter": 9}]),
    "64 bits": body(peaks=[PEAKS | {"start_s": 2**63}]),
    "all of them numbers": body(peaks=[PEAKS | {"maxima": [float("nan")]}]),
    "above its maximum": body(peaks=[PEAKS | {"minima": [3]}]),
    "outcome": body(answers=[{"request": 1, "outcome": "maybe"}]),
    "cannot be printed": body(agent="\0"),
}


@pytest.mark.parametrize("cause", BAD_UPLOADS)
def test_a_bad_upload_is_refused_with_its_cause(cause):
    with pytest.raises(ProtocolError, match=cause):
        protocol.unpack_upload(BAD_UPLOADS[cause])


@pytest.mark.parametrize("fault", [{"rate_hz": 0}, {"rate_hz": float("nan")}, {"channels": [[]]}])
def test_a_request_that_means_nothing_is_refused(fault):
    request = {"id": 1, "start_ns": 0, "end_ns": 1, **fault}
    with pytest.raises(ProtocolError, match="request's"):
        protocol.unpack_reply({"site": "XX.ONE", "requests": [request]})
