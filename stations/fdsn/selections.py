"""The channels and times that a request asks for, by GET or POST."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from fnmatch import fnmatchcase

from django.http import HttpRequest

from rsn.clock import to_ns
from rsn.errors import InputError
from rsn_agent.miniseed import Codes
from stations.fdsn.service import Parameter, Service, TooMuchError
from stations.spans import Span

MOST_LINES = 2000
MOST_BODY_BYTES = 500_000
CODES = (
    Parameter("network", "net"),
    Parameter("station", "sta"),
    Parameter("location", "loc"),
    Parameter("channel", "cha"),
)
_LAST_NS = 2**63 - 10**15


@dataclass(frozen=True)
class Selection:
    patterns: tuple[tuple[str, ...], ...]  # For each of the four codes, those that it may match
    window: Span

    def matches(self, codes: Codes) -> bool:
        pairs = zip(codes, self.patterns, strict=True)
        return all(any(fnmatchcase(code, one) for one in patterns) for code, patterns in pairs)


def read_request(service: Service, request: HttpRequest) -> tuple[dict[str, str], list[Selection]]:
    if request.method == "POST":
        return _read_body(service, request)
    given = service.read((name, one) for name, values in request.GET.lists() for one in values)
    for parameter in service.parameters:
        if parameter.is_required and parameter.name not in given:
            raise InputError(f"Give {parameter.name}.")
    codes = [given.get(parameter.name, "*") for parameter in CODES]
    times = given.get("starttime", "1970-01-01"), given.get("endtime", "2262-01-01")
    return given, [_selection(*codes, *times)]


def time_ns(text: str) -> int:
    """Brought within the years that nanoseconds can count."""
    try:
        moment = datetime.fromisoformat(text)
        return min(max(to_ns(moment if moment.tzinfo else moment.replace(tzinfo=UTC)), 0), _LAST_NS)
    except (ValueError, OverflowError) as error:
        raise InputError(f"{text!r} is not a time like 2026-03-04T14:30:00.") from error


def _read_body(service: Service, request: HttpRequest) -> tuple[dict[str, str], list[Selection]]:
    body = request.read(MOST_BODY_BYTES + 1)
    lines = [line.strip() for line in body.decode("utf-8-sig", "replace").splitlines()]
    rows = [line.split() for line in lines if line and "=" not in line]
    if len(body) > MOST_BODY_BYTES or len(rows) > MOST_LINES:
        raise TooMuchError(f"A request can have {MOST_LINES} lines and {MOST_BODY_BYTES} bytes.")
    if not rows or any(len(row) != 6 for row in rows):
        raise InputError("Give one or more lines of: NET STA LOC CHA START END.")
    pairs = (line.split("=", 1) for line in lines if "=" in line)
    given = service.read((name.strip(), value.strip()) for name, value in pairs)
    return given, [_selection(*row) for row in rows]


def _selection(*fields: str) -> Selection:
    *codes, start, end = fields
    # A sample at the very end is wanted too.
    window = Span(time_ns(start), time_ns(end) + 1)
    if window.length_ns <= 0:
        raise InputError(f"The end, {end}, is before the start.")
    return Selection(tuple(map(_patterns, codes)), window)


def _patterns(text: str) -> tuple[str, ...]:
    if not re.fullmatch(r"[A-Za-z0-9*?, -]{0,4000}", text):
        raise InputError(f"{text[:40]!r} is not a list of codes, with * and ? as wildcards.")
    return tuple("" if one.strip() == "--" else one.strip() for one in text.upper().split(","))
