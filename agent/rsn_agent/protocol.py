"""Version 1 of what an agent and the server say to each other (docs/agent-protocol.md).

Both sides ignore JSON fields that they do not know, so either can gain fields first.
"""

import json
import math
import zlib
from dataclasses import asdict, dataclass, fields
from enum import StrEnum
from typing import Any, get_args

UPLOAD_PATH = "/agent/v1/upload"
ENROL_PATH = "/agent/v1/enrol"
CONTENT_TYPE = "application/vnd.rsn.upload"
CONTINUOUS_RATE_HZ = 50.0
# Before and after compression. An hour of three channels at 400 Hz is about this size.
MAX_UPLOAD_BYTES = 8 * 1024 * 1024
AS_RECORDED = 0
FILTER_VERSION = 1
MAX_LOG_CHARACTERS = 100_000


class ProtocolError(ValueError):
    """A message that breaks the protocol. Its text says how."""


class Outcome(StrEnum):
    ANSWERED = "answered"
    PARTIAL = "partial"
    UNAVAILABLE = "unavailable"


@dataclass(frozen=True)
class Part:
    """miniSEED records under the digitiser's own codes, whether decimated or not.

    `filter` is AS_RECORDED or the version of the filter that decimated them. `request` is the
    request that they answer, or None for the continuous stream.
    """

    records: bytes
    filter: int
    request: int | None = None


@dataclass(frozen=True)
class Peaks:
    """The least and greatest full-rate sample of consecutive UTC seconds of one channel."""

    location: str
    channel: str
    start_s: int
    minima: list[float]
    maxima: list[float]


@dataclass(frozen=True)
class Answer:
    """Closes a request. It travels with the last of the request's data, or after it."""

    request: int
    outcome: Outcome


@dataclass(frozen=True)
class Status:
    """How the site is doing. Whatever an agent does not know, or that does not apply, is None."""

    clock_ns: int | None = None  # The computer's time, when the upload was sent
    timing_percent: int | None = None  # The digitiser's own grade of its clock, in recent records
    held_start_ns: int | None = None  # The span of full-rate data that the site still has
    held_end_ns: int | None = None
    disk_free_bytes: int | None = None
    disk_total_bytes: int | None = None
    interval_s: float | None = None
    is_thrifty: bool | None = None
    backlog_s: float | None = None  # Of continuous data still to send, in the channel with most
    month_bytes: int | None = None  # Used this UTC month, both ways, headers included
    budget_bytes: int | None = None
    held_back: str | None = None  # A sentence on what the budget keeps from being sent
    fault: str | None = None  # A sentence on what is wrong with the source or the disk
    conflicts: int | None = None  # Stretches left out because other records contradict them


@dataclass(frozen=True)
class Upload:
    """With nothing but the agent's version, a heartbeat."""

    agent: str
    parts: tuple[Part, ...] = ()
    peaks: tuple[Peaks, ...] = ()
    answers: tuple[Answer, ...] = ()
    status: Status | None = None
    log: str | None = None
    is_probe: bool = False  # A person's test, which must not pass for the agent's own call


@dataclass(frozen=True)
class Request:
    """A window that the server wants. No channels means all; no rate means as recorded."""

    id: int
    start_ns: int
    end_ns: int
    channels: tuple[str, ...] = ()  # Each as LOCATION.CHANNEL
    rate_hz: float | None = None
    is_minor: bool = False  # It must leave part of the budget for those that are not


@dataclass(frozen=True)
class Reply:
    """Says that the upload is committed. `problems` names what was set aside, and why."""

    site: str
    requests: tuple[Request, ...] = ()
    problems: tuple[str, ...] = ()
    wants_log: bool = False


def pack_upload(upload: Upload) -> bytes:
    """One line of JSON, then the parts' records, all in one gzip member."""
    manifest: dict[str, Any] = {
        "agent": upload.agent,
        "parts": [
            {"bytes": len(part.records), "filter": part.filter, "request": part.request}
            for part in upload.parts
        ],
        "peaks": [asdict(peaks) for peaks in upload.peaks],
        "answers": [asdict(answer) for answer in upload.answers],
    }
    if upload.status:
        manifest["status"] = {k: v for k, v in asdict(upload.status).items() if v is not None}
    if upload.is_probe:
        manifest["probe"] = True
    if upload.log is not None:
        manifest["log"] = upload.log.splitlines()
    line = json.dumps(manifest, separators=(",", ":")).encode() + b"\n"
    return zlib.compress(line + b"".join(part.records for part in upload.parts), wbits=31)


def unpack_upload(body: bytes) -> Upload:
    line, _, records = _inflate(body).partition(b"\n")
    try:
        manifest = json.loads(line)
    except (ValueError, RecursionError) as error:
        raise ProtocolError("The upload does not start with a line of JSON.") from error
    return Upload(
        agent=_field(manifest, "agent", str),
        parts=_parts(_field(manifest, "parts", list, []), records),
        peaks=tuple(map(_peaks, _field(manifest, "peaks", list, []))),
        answers=tuple(map(_answer, _field(manifest, "answers", list, []))),
        status=_status(_field(manifest, "status", dict, None)),
        log=_log(_field(manifest, "log", list, None)),
        is_probe=manifest.get("probe") is True,
    )


def pack_reply(reply: Reply) -> dict[str, Any]:
    return asdict(reply)


def unpack_reply(reply: Any) -> Reply:
    return Reply(
        site=_field(reply, "site", str),
        requests=tuple(map(_request, _field(reply, "requests", list, []))),
        problems=tuple(map(str, _field(reply, "problems", list, []))),
        wants_log=reply.get("wants_log") is True,
    )


_REQUIRED: Any = object()


def _field(source: Any, name: str, kind: Any, default: Any = _REQUIRED) -> Any:
    if not isinstance(source, dict):
        raise ProtocolError(f'Expected a JSON object holding "{name}".')
    value = source.get(name)
    if value is None and default is not _REQUIRED:
        return default
    if not isinstance(value, kind) or isinstance(value, bool):
        raise ProtocolError(f'The field "{name}" is missing or of the wrong type.')
    if isinstance(value, int) and abs(value) >= 2**63:
        raise ProtocolError(f'The field "{name}" is beyond 64 bits.')
    if isinstance(value, str) and not value.isprintable():
        raise ProtocolError(f'The field "{name}" holds a character that cannot be printed.')
    return value


def _inflate(body: bytes) -> bytes:
    inflater = zlib.decompressobj(wbits=31)
    try:
        data = inflater.decompress(body, MAX_UPLOAD_BYTES + 1)
    except zlib.error as error:
        raise ProtocolError("The upload is not gzip data, or is damaged.") from error
    if len(data) > MAX_UPLOAD_BYTES:
        raise ProtocolError(f"The upload expands beyond the limit of {MAX_UPLOAD_BYTES} bytes.")
    if not inflater.eof or inflater.unused_data:
        raise ProtocolError("The upload is not exactly one whole gzip member.")
    return data


def _parts(listed: list[Any], records: bytes) -> tuple[Part, ...]:
    sizes = [_field(part, "bytes", int) for part in listed]
    if min(sizes, default=0) < 0 or sum(sizes) != len(records):
        raise ProtocolError(f"The parts list {sum(sizes)} bytes, but {len(records)} follow.")
    parts = []
    offset = 0
    for part, size in zip(listed, sizes, strict=True):
        version = _field(part, "filter", int)
        if version not in (AS_RECORDED, FILTER_VERSION):
            raise ProtocolError(f"Filter version {version} is unknown to this server.")
        request = _field(part, "request", int, None)
        parts.append(Part(records[offset : offset + size], version, request))
        offset += size
    return tuple(parts)


def _peaks(source: Any) -> Peaks:
    minima, maxima = _field(source, "minima", list), _field(source, "maxima", list)
    if len(minima) != len(maxima) or not all(map(_is_sample, minima + maxima)):
        raise ProtocolError("Peaks need as many minima as maxima, all of them numbers.")
    if any(least > greatest for least, greatest in zip(minima, maxima, strict=True)):
        raise ProtocolError("A second's minimum is above its maximum.")
    return Peaks(
        _field(source, "location", str),
        _field(source, "channel", str),
        _field(source, "start_s", int),
        minima,
        maxima,
    )


def _is_sample(value: Any) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    return type(value) is int and -(2**31) <= value < 2**31


def _status(source: dict[str, Any] | None) -> Status | None:
    """A field that makes no sense is dropped: it must not cost the samples that came with it."""
    if source is None:
        return None
    sound: dict[str, Any] = {}
    for field in fields(Status):
        kind, value = get_args(field.type)[0], source.get(field.name, ())
        if kind is str and isinstance(value, str):
            sound[field.name] = _printable(value)[:500]
        elif type(value) in (kind, int if kind is float else kind) and 0 <= value < 2**63:
            sound[field.name] = value
    return Status(**sound)


def _log(lines: list[Any] | None) -> str | None:
    if lines is None:
        return None
    return "\n".join(_printable(str(line)) for line in lines)[-MAX_LOG_CHARACTERS:]


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _answer(source: Any) -> Answer:
    outcome = _field(source, "outcome", str)
    if outcome not in list(Outcome):
        raise ProtocolError(f"An answer's outcome must be one of {', '.join(Outcome)}.")
    return Answer(_field(source, "request", int), Outcome(outcome))


def _request(source: Any) -> Request:
    request = Request(
        _field(source, "id", int),
        _field(source, "start_ns", int),
        _field(source, "end_ns", int),
        tuple(_field(source, "channels", (list, tuple), ())),
        _field(source, "rate_hz", (int, float), None),
        source.get("is_minor") is True,
    )
    if not all(isinstance(channel, str) for channel in request.channels):
        raise ProtocolError("A request's channels must be text.")
    if request.rate_hz is not None and not 0 < request.rate_hz < math.inf:
        raise ProtocolError("A request's rate must be a number above zero.")
    return request
