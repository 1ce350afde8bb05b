"""How `benchmarks.limits` makes its requests, and the files and rows that they need."""

import json
import math
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import cache, partial
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import openpyxl
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.http import HttpResponse
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from openpyxl.utils import get_column_letter

from benchmarks.limits import Case
from demo.networks import create_district
from processing.events.models import Event
from rsn.clock import DAY_NS, day_of
from rsn.errors import InputError
from rsn.server.processes import warm_up
from rsn_agent import protocol
from rsn_agent.segments import Segment
from stations.archive import files
from stations.archive.filing import file_directly
from stations.models import Network, Site
from tests.support.people import client_of, member
from tests.support.people import post as post_json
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


def stretch(**length: float) -> dict[str, str]:
    return {"start": START.isoformat(), "end": (START + timedelta(**length)).isoformat()}


def get(path: str, first: Callable[[], object] = tuple, /, **query: Any) -> Case:
    def ready() -> Callable[[], Any]:
        first()
        return partial(client().get, path, query)

    return ready


def post(path: str, first: Callable[[], object] = tuple, /, **body: Any) -> Case:
    def ready() -> Callable[[], Any]:
        first()
        return partial(post_json, client(), path, **body)

    return ready


def one_more(path: str, count: int, **body: Any) -> Case:
    """After so many have been accepted. {} in a text stands for the number of each."""

    def ready() -> Callable[[], Any]:
        for n in range(count):
            answer = post_json(client(), path, **_numbered(body, n))
            assert answer.status_code == 201, answer.content
        return partial(post_json, client(), path, **_numbered(body, count))

    return ready


def _numbered(fields: dict[str, Any], number: int) -> dict[str, Any]:
    return {k: v.format(number) if isinstance(v, str) else v for k, v in fields.items()}


def post_body(path: str, make: Callable[[], bytes], kind: str = "text/plain") -> Case:
    return lambda: partial(client().generic, "POST", path, make(), kind)


def post_file(route: str, make: Callable[[], bytes | str]) -> Case:
    def body() -> bytes:
        content = make()
        data = content.encode() if isinstance(content, str) else content
        return encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("a", data)})

    return post_body(NETWORK + route, body, MULTIPART_CONTENT)


def upload(make: Callable[[], bytes]) -> Case:
    return lambda: partial(send, _site(), body=make())


def upload_of(count: int, seconds: int) -> bytes:
    names = (f"XX.SCH.{n // 3:02}.HH{'ZNE'[n % 3]}" for n in range(count))
    data = b"".join(records(segment(0, noise(50 * seconds)), name=name) for name in names)
    return protocol.pack_upload(protocol.Upload("limits", (protocol.Part(data, 0),)))


def _times(count: int) -> list[datetime]:
    return [START + timedelta(minutes=n) for n in range(count)]


def table_of(count: int) -> str:
    rows = (f"{time:%Y-%m-%d %H:%M:%S},-30.42,121.08,-100\n" for time in _times(count))
    return "time,latitude,longitude,elevation_m\n" + "".join(rows)


def quakeml_of(count: int) -> str:
    event = "<event><origin><time><value>{:%Y-%m-%dT%H:%M}</value></time></origin></event>"
    return f"<quakeml>{''.join(map(event.format, _times(count)))}</quakeml>"


def workbook_of(rows: Callable[[], str]) -> bytes:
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


def wide_rows(count: int) -> str:
    last = get_column_letter(500)
    return "".join(f'<row r="{n}"><c r="{last}{n}"><v>1</v></c></row>' for n in range(2, count + 2))


def ring(count: int) -> list[list[float]]:
    turns = (2 * math.pi * n / count for n in range(count))
    return [[-30.42 + 0.01 * math.sin(one), 121.08 + 0.01 * math.cos(one)] for one in turns]


def plan_of(count: int) -> str:
    return json.dumps({"type": "LineString", "coordinates": [one[::-1] for one in ring(count)]})


def add_events(count: int) -> None:
    add_bulk(_district(), _times(count), np.tile([-30.42, 121.08, 1, 1], (count, 1)))


def add_hours(hours: int) -> None:
    send(_site(), records(segment(0, noise(50)), name="XX.SCH..DPZ"))
    file_directly(stream_of(_site(), "DPZ"), [segment(1, noise(hours * 180_000))])


def add_sites(count: int) -> None:
    place = {"latitude": -30.42, "longitude": 121.08, "elevation_m": 0}
    Site.objects.bulk_create(
        Site(network=_district(), code=f"XX.S{n}", **place) for n in range(count)
    )


def adding(rows: str, count: int, **fields: Any) -> Callable[[], object]:
    def add() -> None:
        for n in range(count):
            getattr(_district(), rows).create(**_numbered(fields, n))

    return add


def fifty_first_plan() -> Callable[[], Any]:
    adding("plans", 50, name="{}", point_count=1)()
    return post_file("plans/", partial(plan_of, 3))()


def survey_file(size_bytes: int, count: int = 0, each_bytes: int = 1) -> Case:
    """Only its length is sent, which is all that the refusal may wait for."""

    def ready() -> Callable[[], Any]:
        post_json(client(), f"{API}surveys/", network="district", name="A")
        survey = _district().surveys.get()
        for n in range(count):
            survey.files.create(name=str(n), path=str(n), sha256=str(n), size_bytes=each_bytes)
        path = f"{API}surveys/{survey.public_id}/files/a"
        return partial(client().generic, "PUT", path, b"0", CONTENT_LENGTH=str(size_bytes))

    return ready


def to_an_event(route: str, **body: Any) -> Case:
    def ready() -> Callable[[], Any]:
        add_events(1)
        return post(f"{API}events/{Event.objects.get().public_id}/{route}/", **body)()

    return ready


def add_days() -> None:
    """Only their index, which is all that the refusal may read."""
    add_hours(1)
    stream = stream_of(_site(), "DPZ")
    for number in range(1, 402):
        day = Segment((at(0) // DAY_NS + number) * DAY_NS, 1 / 86_400, noise(1))
        files.describe(stream, day_of(day.start_ns), [day], b"", is_sealed=True).save()


def study(first: Callable[[], object] = tuple, /, **given: Any) -> Case:
    return post(f"{API}studies/", first, network="district", name="A", **stretch(hours=1) | given)


def viewer(route: str, seconds: int, first: Callable[[], object] = tuple) -> Case:
    return get(f"/networks/district/waveforms/{route}", first, start=1e9, end=1e9 + seconds)


def calling(function: Callable[..., object], *arguments: Any) -> Case:
    """For what has no route in the API. Its refusal is given as an answer."""

    def call() -> HttpResponse:
        try:
            function(*arguments)
        except (CommandError, InputError) as error:
            return HttpResponse(str(error), status=400)
        return HttpResponse()

    return lambda: call


def import_stations(make: Callable[[], str]) -> Case:
    def ready() -> Callable[[], Any]:
        path = Path(settings.RSN_HOME, "stations")
        path.write_text(make())
        quietly = partial(call_command, stdout=StringIO())
        return calling(quietly, "import", "stations", str(path), "--network=district")()

    return ready


def stations_of(count: int) -> str:
    rows = (f"XX,{n},-30.42,121.08,0\n" for n in range(count))
    return "network,station,latitude,longitude,elevation_m\n" + "".join(rows)


def survey_stations(count: int) -> Callable[[], Any]:
    post_json(client(), f"{API}surveys/", network="district", name="A")
    path = f"{API}surveys/{_district().surveys.get().public_id}/stations/a.csv"
    return partial(client().generic, "PUT", path, stations_of(count))


def add_monitors(count: int) -> None:
    needed = ("low_hz", "high_hz", "window_s", "max_lag_s", "coda_end_s", "stack_hours")
    adding("monitors", count, name="{}", start=START, step_minutes=60, **dict.fromkeys(needed, 1))()


def monitor(site_count: int, first: Callable[[], object] = tuple) -> Case:
    def ready() -> Callable[[], Any]:
        rows = (f"XX,M{n},-30.42,121.{n:03},0,EPZ,200,4.5,0.7,1e8\n" for n in range(site_count))
        names = "channels,sample_rate_hz,natural_frequency_hz,damping,counts_per_m_s\n"
        import_stations(lambda: f"{stations_of(0).strip()},{names}{''.join(rows)}")()()
        given = {"sensors": [f"XX.M{n}" for n in range(site_count)], **stretch(days=1)}
        return post(f"{API}monitors/", first, network="district", name="A", **given)()

    return ready
