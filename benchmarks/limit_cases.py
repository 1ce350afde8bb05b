"""The requests of `benchmarks.limits`. The figures are those of docs/limits.md."""

import json
import math
import zlib
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import cache, partial
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import openpyxl
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from openpyxl.utils import get_column_letter

from benchmarks.limits import Case
from demo.networks import create_district
from processing.events.models import Event
from rsn.clock import DAY_NS, day_of, from_ns
from rsn.server.processes import warm_up
from rsn_agent import protocol
from rsn_agent.segments import Segment
from stations.archive import files
from stations.archive.filing import file_directly
from stations.models import Network, Site
from tests.support.people import client_of, member, post
from tests.support.rated_events import add_bulk
from tests.support.uploads import at, noise, records, segment, send, stream_of

API, MB, MIB = "/api/v1/", 10**6, 2**20
NETWORK, FDSN = f"{API}networks/district/", "/fdsnws/{}/1/query"
START = datetime(2025, 1, 1, tzinfo=UTC)


@cache
def client() -> Client:
    return client_of(member(create_district(), "manager"))


def get_ready() -> None:
    """What a running server has long since loaded must not count against a request."""
    settings.ALLOWED_HOSTS.append("testserver")
    client().get(NETWORK)
    warm_up()


def _district() -> Network:
    return Network.objects.get(slug="district")


def _site() -> Site:
    return Site.objects.get(code="XX.SCH")


def _stretch(**length: float) -> dict[str, str]:
    return {"start": START.isoformat(), "end": (START + timedelta(**length)).isoformat()}


def _get(path: str, first: Callable[[], object] = tuple, **query: Any) -> Case:
    def ready() -> Callable[[], Any]:
        first()
        return partial(client().get, path, query)

    return ready


def _post(path: str, first: Callable[[], object] = tuple, /, **body: Any) -> Case:
    def ready() -> Callable[[], Any]:
        first()
        return partial(post, client(), path, **body)

    return ready


def _body(path: str, make: Callable[[], bytes], kind: str = "text/plain") -> Case:
    return lambda: partial(client().generic, "POST", path, make(), kind)


def _file(route: str, make: Callable[[], bytes | str]) -> Case:
    def body() -> bytes:
        content = make()
        data = content.encode() if isinstance(content, str) else content
        return encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("a", data)})

    return _body(NETWORK + route, body, MULTIPART_CONTENT)


def _upload(make: Callable[[], bytes]) -> Case:
    return lambda: partial(send, _site(), body=make())


def _channels(count: int, seconds: int) -> bytes:
    names = (f"XX.SCH.{n // 3:02}.HH{'ZNE'[n % 3]}" for n in range(count))
    data = b"".join(records(segment(0, noise(50 * seconds)), name=name) for name in names)
    return protocol.pack_upload(protocol.Upload("limits", (protocol.Part(data, 0),)))


def _times(count: int) -> list[datetime]:
    return [START + timedelta(minutes=n) for n in range(count)]


def _table(count: int) -> str:
    rows = (f"{time:%Y-%m-%d %H:%M:%S},-30.42,121.08,-100\n" for time in _times(count))
    return "time,latitude,longitude,elevation_m\n" + "".join(rows)


def _quakeml(count: int) -> str:
    event = "<event><origin><time><value>{:%Y-%m-%dT%H:%M}</value></time></origin></event>"
    return f"<quakeml>{''.join(map(event.format, _times(count)))}</quakeml>"


def _workbook(rows: Callable[[], str]) -> bytes:
    empty, filled = BytesIO(), BytesIO()
    book: Any = openpyxl.Workbook()
    book.active.append(["time", "latitude", "longitude"])
    book.save(empty)
    with ZipFile(empty) as before, ZipFile(filled, "w", ZIP_DEFLATED, compresslevel=1) as after:
        for name in before.namelist():
            text = before.read(name).decode()
            if "</sheetData>" in text:
                text = text.replace("</sheetData>", f"{rows()}</sheetData>")
            after.writestr(name, text)
    return filled.getvalue()


def _wide_rows(count: int) -> str:
    last = get_column_letter(500)
    return "".join(f'<row r="{n}"><c r="{last}{n}"><v>1</v></c></row>' for n in range(2, count + 2))


def _ring(count: int) -> list[list[float]]:
    turns = (2 * math.pi * n / count for n in range(count))
    return [[-30.42 + 0.01 * math.sin(one), 121.08 + 0.01 * math.cos(one)] for one in turns]


def _plan(count: int) -> str:
    return json.dumps({"type": "LineString", "coordinates": [one[::-1] for one in _ring(count)]})


def _events(count: int) -> None:
    add_bulk(_district(), _times(count), np.tile([-30.42, 121.08, 1, 1], (count, 1)))


def _archive(hours: int) -> None:
    send(_site(), records(segment(0, noise(50)), name="XX.SCH..DPZ"))
    file_directly(stream_of(_site(), "DPZ"), [segment(1, noise(hours * 180_000))])


def _sites(count: int) -> None:
    place = {"latitude": -30.42, "longitude": 121.08, "elevation_m": 0}
    Site.objects.bulk_create(
        Site(network=_district(), code=f"XX.S{n}", **place) for n in range(count)
    )


def _many(rows: str, count: int, **fields: Any) -> Callable[[], object]:
    def add() -> None:
        for n in range(count):
            given = {k: v.format(n) if isinstance(v, str) else v for k, v in fields.items()}
            getattr(_district(), rows).create(**given)

    return add


def _fifty_first_plan() -> Callable[[], Any]:
    _many("plans", 50, name="{}", point_count=1)()
    return _file("plans/", partial(_plan, 3))()


def _survey_file(size_bytes: int, count: int = 0, each_bytes: int = 1) -> Case:
    """Only its length is sent, which is all that the refusal may wait for."""

    def ready() -> Callable[[], Any]:
        post(client(), f"{API}surveys/", network="district", name="A")
        survey = _district().surveys.get()
        for n in range(count):
            survey.files.create(name=str(n), path=str(n), sha256=str(n), size_bytes=each_bytes)
        path = f"{API}surveys/{survey.public_id}/files/a"
        return partial(client().generic, "PUT", path, b"0", CONTENT_LENGTH=str(size_bytes))

    return ready


def _picks(count: int) -> Callable[[], Any]:
    _events(1)
    picks = [{"site": "XX.SCH", "phase": "P", "time": START.isoformat()}] * count
    return _post(f"{API}events/{Event.objects.get().public_id}/preview/", picks=picks)()


def _days_of_samples() -> None:
    """Only their index, which is all that the refusal may read."""
    _archive(1)
    stream = stream_of(_site(), "DPZ")
    for number in range(1, 402):
        day = Segment((at(0) // DAY_NS + number) * DAY_NS, 1 / 86_400, noise(1))
        files.describe(stream, day_of(day.start_ns), [day], b"", is_sealed=True).save()


def _study(**given: Any) -> Case:
    return _post(f"{API}studies/", network="district", name="A", **_stretch(hours=1) | given)


def _viewer(route: str, seconds: int, first: Callable[[], object] = tuple) -> Case:
    return _get(f"/networks/district/waveforms/{route}", first, start=1e9, end=1e9 + seconds)


_IMPORT, _SELECT, _EVENTS = "imports/", FDSN.format("dataselect"), FDSN.format("event")
_LINE = b"XX SCH -- DPZ 2025-01-01 2025-01-02\n"
_SINCE = from_ns(at(0))
# By name: the words that the refusal must hold, and the request
PAST: dict[str, tuple[str, Case]] = {
    "Upload": ("8388608 bytes", _upload(lambda: bytes(8 * MIB + 1))),
    "Upload, unpacked": ("8388608 bytes", _upload(lambda: zlib.compress(bytes(9 * MIB), wbits=31))),
    "Channels": ("64 channels", _upload(partial(_channels, 62, 1))),
    "Request by hand": ("60 minutes", _post(f"{NETWORK}requests/", **_stretch(seconds=3601))),
    "Table, bytes": ("50 MB", _file(_IMPORT, lambda: b"a" * (50 * MB + 1))),
    "Table, rows": ("1,048,576", _file(_IMPORT, lambda: "time,lat,lon\n" + "1,2,3\n" * MIB)),
    "Table, columns": ("500", _file(_IMPORT, lambda: "time,lat,lon" + ",a" * 498 + "\n1,2,3")),
    "Table, line": ("100,000", _file(_IMPORT, lambda: "time,lat,lon\n" + "1" * 100_001)),
    "Workbook, unpacked": ("100 MB", _file(_IMPORT, partial(_workbook, lambda: " " * 100 * MB))),
    "Workbook, cells": (
        "20,000,000",
        _file(_IMPORT, lambda: _workbook(lambda: _wide_rows(40_000))),
    ),
    "Catalogue, table": ("200,000", _file(_IMPORT, partial(_table, 200_001))),
    "Catalogue, QuakeML": ("200,000", _file(_IMPORT, partial(_quakeml, 200_001))),
    "Blast log": ("50,000", _file("blasts/upload/", partial(_table, 50_001))),
    "Model": ("200", _file("velocity-models/read/", lambda: "top_km,vp,vs\n" + "0,5,3\n" * 201)),
    "Plan, bytes": ("20 MB", _file("plans/", lambda: b"{" * (20 * MB + 1))),
    "Plan, points": ("200,000", _file("plans/", partial(_plan, 200_001))),
    "Plans": ("50 plans", _fifty_first_plan),
    "Survey, a file": ("500 MB", _survey_file(500 * MB + 1)),
    "Survey, files": ("5,000 files", _survey_file(1, 5000)),
    "Survey, bytes": ("20 GB", _survey_file(1, 40, 500 * MB)),
    "API request": (
        "1048576",
        _body(f"{NETWORK}zones/", lambda: b" " * (MIB + 1), "application/json"),
    ),
    "Picks": ("1000", partial(_picks, 1001)),
    "Page of rows": ("1000", _get(f"{API}events/", page_size=1001)),
    "FDSN POST, lines": ("2000 lines", _body(_SELECT, lambda: _LINE * 2001)),
    "FDSN POST, bytes": ("500000 bytes", _body(_SELECT, lambda: _LINE.ljust(500_001))),
    "FDSN dataselect": ("400", _get(_SELECT, _days_of_samples, start=_SINCE, end="2026-12-01")),
    "FDSN events": ("10,000", _get(_EVENTS, partial(_events, 10_001))),
    "FDSN events, in full": (
        "1,000",
        _get(_EVENTS, partial(_events, 1001), includearrivals="true"),
    ),
    "Viewer, time": ("1680 hours", _viewer("traces", 70 * 86_400 + 1)),
    "Viewer, sites": ("100 sites", _viewer("traces", 60, partial(_sites, 93))),
    "Viewer, download": ("24 hours", _viewer("download", 86_401)),
    "Compliance": (
        "366",
        _get(f"{NETWORK}compliance/", first_day="2024-01-01", last_day="2025-01-01"),
    ),
    "Event by hand": (
        "5 minutes",
        _post(f"{API}events/", network="district", **_stretch(seconds=301)),
    ),
    "Trial": ("31 days", _post(f"{NETWORK}detection-trials/", **_stretch(days=31, seconds=1))),
    "Study, stations": ("200", _study(stations=["A"] * 201, polarization={})),
    "Study, time": ("2 days", _study(polarization={}, **_stretch(days=2, seconds=1))),
    "Zone, corners": ("500", _post(f"{NETWORK}zones/", name="A", outline=_ring(501))),
    "Zones": (
        "200 zones",
        _post(
            f"{NETWORK}zones/",
            _many("zones", 200, name="{}", outline=[]),
            name="A",
            outline=_ring(3),
        ),
    ),
    "Recipients": (
        "100 recipients",
        _post(
            f"{NETWORK}recipients/",
            _many("recipients", 100, address="{}@example.org"),
            address="a@example.org",
            topics=["health"],
        ),
    ),
}
# By name: the usual size, and the request of any size
GROWING: dict[str, tuple[int, Callable[[int], Case]]] = {
    "Upload (s)": (600, lambda n: _upload(partial(_channels, 3, n))),
    "Catalogue import (events)": (3000, lambda n: _file(_IMPORT, partial(_table, n))),
    "Blast log (rows)": (1000, lambda n: _file("blasts/upload/", partial(_table, n))),
    "Plan (points)": (15_000, lambda n: _file("plans/", partial(_plan, n))),
    "Export as CSV (events)": (
        3000,
        lambda n: _get(f"{API}events/export/", partial(_events, n), format="csv"),
    ),
    "FDSN events as text": (3000, lambda n: _get(_EVENTS, partial(_events, n), format="text")),
    "Dataselect (hours)": (
        10,
        lambda n: _get(_SELECT, partial(_archive, n), start=_SINCE, end="2025-04-01"),
    ),
}
