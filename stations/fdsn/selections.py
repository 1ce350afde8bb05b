"""The channels and times that a request asks for, by GET or POST."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from django.http import HttpRequest

from rsn import chunked
from rsn.clock import to_ns
from rsn.errors import InputError
from stations.fdsn.service import Parameter, Service, TooMuchError
from stations.fdsn.values import moment
from stations.spans import Span

MOST_LINES = 2000
MOST_BODY_BYTES = 500_000
CODES = (
    Parameter("network", "net"),
    Parameter("station", "sta"),
    Parameter("location", "loc"),
    Parameter("channel", "cha"),
)
ALWAYS = Span(0, 2**63 - 10**15)


@dataclass(frozen=True)
class Selection:
    patterns: tuple[tuple[str, ...], ...]  # For each of the four codes, those that it may match
    window: Span

    def matches(self, codes: Sequence[str]) -> bool:
        """All four codes, or only the first few."""
        pairs = zip(codes, self.patterns, strict=False)
        return all(any(fnmatchcase(code, one) for one in patterns) for code, patterns in pairs)


def read_request(service: Service, request: HttpRequest) -> tuple[dict[str, str], list[Selection]]:
    if request.method == "POST":
        return _read_body(service, request)
    given = service.read_address(request)
    codes = [given.get(parameter.name, "*") for parameter in CODES]
    times = given.get("starttime", "*"), given.get("endtime", "*")
    return given, [_selection(*codes, *times)]


def _read_body(service: Service, request: HttpRequest) -> tuple[dict[str, str], list[Selection]]:
    if chunked.is_chunked(request):
        raise InputError(chunked.CAUSE)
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
    start_ns, end_ns = _time_ns(start, 0), _time_ns(end, ALWAYS.end_ns)
    if end_ns < start_ns:
        raise InputError(f"The end, {end}, is before the start.")
    # A sample at the very end is wanted too.
    window = Span(start_ns, end_ns + 1)
    return Selection(tuple(map(_patterns, codes)), window)


def _time_ns(text: str, unlimited_ns: int) -> int:
    """Brought within the years that nanoseconds can count."""
    return unlimited_ns if text == "*" else min(max(to_ns(moment(text)), 0), ALWAYS.end_ns)


def _patterns(text: str) -> tuple[str, ...]:
    if not re.fullmatch(r"[A-Za-z0-9*?, -]{0,4000}", text):
        raise InputError(f"{text[:40]!r} is not a list of codes, with * and ? as wildcards.")
    return tuple("" if one.strip() == "--" else one.strip() for one in text.upper().split(","))
