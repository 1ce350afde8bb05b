"""`rsn-agent check`: what is in order at a site, and what to mend. The agent may be running."""

import shutil
import time
from contextlib import closing
from typing import Literal, NamedTuple

from filelock import FileLock

from rsn_agent import __version__
from rsn_agent.errors import AgentError
from rsn_agent.link import Link, LinkError, ProxyError, TokenError
from rsn_agent.miniseed import Record, timing_percent_of
from rsn_agent.protocol import Upload
from rsn_agent.sampling import sample_folder, sample_seedlink
from rsn_agent.settings import AgentSettings
from rsn_agent.state import check_writable
from rsn_agent.store import RESERVE_BYTES

# The server's time comes to the second, and over a slow link.
_CLOCK_TOLERANCE_S = 10
_STALE_S = 3900
_POOR_TIMING_PERCENT = 50


class Finding(NamedTuple):
    verdict: Literal["ok", "MEND", "note", "untested"]
    subject: str
    text: str


def check(settings: AgentSettings) -> list[Finding]:
    with closing(Link(settings)) as link:
        site, findings = _call(link)
    ahead_s = None if link.server_time_s is None else time.time() - link.server_time_s
    return [
        *findings,
        _clock(ahead_s),
        *_source(settings, site or settings.site, ahead_s or 0),
        _disk(settings),
        *_running(settings),
    ]


def _call(link: Link) -> tuple[str | None, list[Finding]]:
    way = f"Going through {link.proxy}." if link.proxy else "None is in use."
    proxy = Finding("ok", "proxy", way)
    server = Finding("ok", "server", f"{link.server} answers.")
    untested = Finding("untested", "token", "It needs the server.")
    try:
        site = link.send(Upload(__version__, is_probe=True)).site
    except ProxyError as error:
        server = Finding("untested", "server", "It needs the proxy.")
        return None, [Finding("MEND", "proxy", str(error)), server, untested]
    except TokenError as error:
        cure = "Make a new code on the site's page, and run its command here."
        return None, [proxy, server, Finding("MEND", "token", f"{error} {cure}")]
    except LinkError as error:
        cure = " If this network has a proxy, give --proxy." * (
            type(error) is LinkError and not link.proxy and link.server_time_s is None
        )
        proxy = proxy._replace(verdict="untested")
        return None, [proxy, Finding("MEND", "server", f"{error}{cure}"), untested]
    return site, [proxy, server, Finding("ok", "token", f"It is for {site}.")]


def _clock(ahead_s: float | None) -> Finding:
    if ahead_s is None:
        return Finding("untested", "clock", "It needs the server's time.")
    if abs(ahead_s) <= _CLOCK_TOLERANCE_S:
        return Finding("ok", "clock", f"It is within {_CLOCK_TOLERANCE_S} s of the server's.")
    off = f"{_duration(abs(ahead_s))} {'ahead of' if ahead_s > 0 else 'behind'} the server's"
    return Finding("MEND", "clock", f"This computer's is {off}. Turn on time synchronisation.")


def _source(settings: AgentSettings, site: str | None, ahead_s: float) -> list[Finding]:
    try:
        if settings.folder:
            found = sample_folder(settings.folder, settings.state, site)
        else:
            found = sample_seedlink(settings.seedlink or "", site)
    except AgentError as error:
        return [Finding("MEND", "source", f"{error} Check that setting, and the recorder.")]
    if not site:
        return [Finding("untested", "source", "It is there, but the site's codes are not known.")]
    ours = [(record, data) for record, data in found if record.codes.site == site]
    if not ours:
        others = ", ".join(sorted({record.codes.site for record, _ in found})[:10])
        cure = "Check that the recorder is running, and has these network and station codes."
        seen = f"{settings.source} gives no miniSEED of {site}{f', only {others}' * bool(others)}."
        return [Finding("MEND", "source", f"{seen} {cure}")]
    channels = sorted({f"{r.codes} at {r.segment.rate_hz:g} Hz" for r, _ in ours})
    newest = max(ours, key=lambda pair: pair[0].segment.end_ns)
    return [
        Finding("ok", "source", f"Its latest records are of {', '.join(channels)}."),
        _stamps(*newest, ahead_s),
    ]


def _stamps(newest: Record, data: bytes, ahead_s: float) -> Finding:
    age_s = time.time() - ahead_s - newest.segment.end_ns / 1e9
    if age_s < -_CLOCK_TOLERANCE_S:
        text = f"Data is stamped {_duration(-age_s)} in the future. Check the digitiser's clock."
        return Finding("MEND", "stamps", text)
    age = f"The newest data is {_duration(max(age_s, 0))} old."
    if age_s > _STALE_S:
        return Finding("note", "stamps", f"{age} Check that the recorder runs, and its clock.")
    percent = timing_percent_of(data)
    if percent and percent < _POOR_TIMING_PERCENT:
        text = f"The digitiser grades its clock at {percent}%. Check its GPS antenna."
        return Finding("MEND", "stamps", text)
    return Finding("ok", "stamps", age)


def _disk(settings: AgentSettings) -> Finding:
    try:
        check_writable(settings.state)
    except AgentError as error:
        return Finding("MEND", "disk", f"{error} Check its owner, and the room on its disk.")
    free_bytes = shutil.disk_usage(settings.state).free
    room = f"{free_bytes / 1e6:,.0f} MB is free for {settings.state}."
    if free_bytes < RESERVE_BYTES:
        return Finding("MEND", "disk", f"Only {room} Make room, or use another disk.")
    used_bytes = sum(path.stat().st_size for path in settings.state.glob("*.sqlite3"))
    if free_bytes + used_bytes - RESERVE_BYTES < settings.store_mb * 1e6:
        return Finding("note", "disk", f"{room} The store will stay below its set size.")
    return Finding("ok", "disk", room)


def _running(settings: AgentSettings) -> list[Finding]:
    """An agent that has never run has left no lock, and is not expected to be running."""
    if not (path := settings.state / "agent.lock").exists():
        return []
    try:
        with FileLock(path, timeout=0):
            return [Finding("note", "agent", "It is not running. Start its service, or `run` it.")]
    except OSError:  # A Timeout is one.
        return [Finding("ok", "agent", "It is running.")]


def _duration(seconds: float) -> str:
    for unit, length_s in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length_s:
            return f"{seconds / length_s:,.0f} {unit}"
    return f"{seconds:.0f} s"
