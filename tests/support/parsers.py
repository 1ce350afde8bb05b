"""Each parser that is ours, with sound input to start from. It may refuse, and never crash."""

import json
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from zipfile import ZipFile

import openpyxl
from django.test import RequestFactory

from demo.networks import station_table
from processing.events.areas import parse_outline
from processing.events.blast_log import read_blasts
from processing.events.catalogue_files import read_catalogue, read_in_detail
from processing.events.velocity_models import read_model
from processing.slopes.series import read_series
from processing.surveys.displacements import read_movements
from processing.surveys.sources.placings import read_placings
from rsn.accounts import http_digest
from rsn.errors import InputError
from rsn.hours import Hours
from rsn.tables import TableOptions
from rsn_agent import miniseed, protocol
from stations.fdsn import dataselect
from stations.fdsn.selections import read_request
from stations.geography.geojson import read_geojson
from stations.geography.grids import from_epsg
from stations.ingest.parsing import ForeignDataError, parse
from stations.metadata.table import read_station_table
from stations.models import Site
from tests.support.uploads import noise, records, segment

USUAL = TableOptions("Australia/Perth")


@dataclass(frozen=True)
class Parser:
    read: Callable[[bytes], object]
    seeds: list[bytes]

    def attempt(self, data):
        with suppress(InputError, protocol.ProtocolError, ForeignDataError):
            self.read(data)


def _text(read):
    return lambda data: read(data.decode(errors="replace"))


def _table(read, *seeds, **more):
    return Parser(lambda data: read(data, "a.csv", USUAL, **more), [s.encode() for s in seeds])


def _upload(data):
    """Before gzip, whose checksum would turn nearly every change away at the door."""
    return parse(Site(code="XX.SCH"), protocol.unpack_upload(zlib.compress(data, 1, wbits=31)))


def _selections(data):
    return read_request(dataselect.SERVICE, RequestFactory().post("/", data, "text/plain"))


def _workbook():
    book, file = openpyxl.Workbook(), BytesIO()
    for row in (["time", "lat", "lon", "ML"], [45000.5, -30.4, 121.1, "=1+1"]):
        book.active.append(row)
    book.active["A2"].number_format, book.active["D2"] = "yyyy-mm-dd hh:mm", 1.5
    book.active.merge_cells("B2:B3")
    book.save(file)
    with ZipFile(file) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def _sheet(data):
    file = BytesIO()
    with ZipFile(file, "w") as packed:
        for name, content in (_BOOK | {_SHEET: data}).items():
            packed.writestr(name, content)
    return read_catalogue(file.getvalue(), "a.xlsx", USUAL)


_BOOK, _SHEET = _workbook(), "xl/worksheets/sheet1.xml"
_RECORDS = [records(segment(0, noise(60)), version=n, record_bytes=256) for n in (2, 3)]
_UPLOAD = protocol.Upload(
    "1.0",
    (protocol.Part(_RECORDS[1], 1), protocol.Part(_RECORDS[0], 0, 7)),
    (protocol.Peaks("", "SHZ", 1_700_000_000, [-1, 0.5], [2, 3]),),
    (protocol.Answer(7, protocol.Outcome.PARTIAL),),
    protocol.Status(clock_ns=1, interval_s=10.0, fault="None"),
    "a line",
)
_REPLY = protocol.Reply("XX.SCH", (protocol.Request(1, 2, 3, (".SHZ",), 100.0),), ("A problem",))
_QUAKEML = """<quakeml xmlns="q"><eventParameters><event publicID="a"><type>rock burst</type>
<origin><time><value>2025-03-04T12:00:00.5Z</value></time><latitude><value>-30.4</value></latitude>
<longitude><value>121.1</value></longitude><depth><value>900</value></depth>
<quality><usedPhaseCount>8</usedPhaseCount></quality></origin>
<magnitude><mag><value>1.2</value></mag><type>ML</type></magnitude></event></eventParameters>
</quakeml>"""
_PLAN = """{"type": "FeatureCollection", "crs": {"properties": {"name": "EPSG:32751"}},
"features": [{"type": "Feature", "properties": {"name": "A"}, "geometry": {"type": "MultiPolygon",
"coordinates": [[[[315000, 6633000], [315100, 6633000, 5], [315000, 6633100]]]]}}]}"""
_GRID = from_epsg(32751, 5000)

PARSERS = {
    "upload": Parser(_upload, [zlib.decompress(protocol.pack_upload(_UPLOAD), wbits=31)]),
    "reply": Parser(
        lambda data: protocol.unpack_reply(_as_json(data)),
        [json.dumps(protocol.pack_reply(_REPLY)).encode()],
    ),
    "miniseed": Parser(lambda data: list(miniseed.decode(data)), [*_RECORDS, b"".join(_RECORDS)]),
    "catalogue": _table(
        read_in_detail,
        "id,time,latitude,longitude,depth (m),ML,type\na,2025-03-04 12:00+08,-30.4,121.1,900,1,\n",
        "Date;Time;Lat;Lon;Mag\n13/03/2025;1:02:03,5 PM;30°24'10\"S;121°06.5'E;1,2\n",
        "time\teasting\tnorthing\tRL\n4 Mar 2025 12:00 AWST\t315,000.5\t6,633,000.5\t4200\n",
        grid=_GRID,
    ),
    "quakeml": _table(read_in_detail, _QUAKEML),
    "workbook": Parser(_sheet, [_BOOK[_SHEET]]),
    "stations": _table(read_station_table, "\n".join(station_table().splitlines()[:3])),
    "model": _table(read_model, "top_depth_km vp_km_s vs_km_s\n0 5.5 3.1\n2.5 6e0 3.5\n"),
    "blasts": _table(
        read_blasts, "name,time,lat,lon,elevation_m,charge (t)\n#1,2025-03-04 12:00,-30,121,9,1.5\n"
    ),
    "series": _table(read_series, "day,rain (in),gauge\n2025-03-04,0.5,A\n2025-03-05,0,A\n"),
    "placings": _table(read_placings, "station,east,north,azimuth,start\nA,0,1,238,\n"),
    "movements": _table(read_movements, "prism,lat,lon,de (mm),dn (mm)\nA,-30,121,1,-2\n"),
    "geojson": _table(lambda data, name, _: read_geojson(data, name), _PLAN),
    "fdsn": Parser(_selections, [b"quality=B\nXX S?H,A* -- SHZ 2025-03-04T12:00:00.5 2025-03-05"]),
    "hours": Parser(_text(Hours.parse), [b"Mon, Wed-Fri 17:45-18:15; sun 23:00 to 1:00"]),
    "area": Parser(_text(parse_outline), [b"-30,121,-30.1,121,-30,121.1"]),
    "digest": Parser(
        _text(lambda text: http_digest.matching(http_digest.fields_of(text), "GET", ["0"])),
        [b'username="a", nonce="1:2:3", nc=1, cnonce="x", uri="/", response="0"'],
    ),
}


def _as_json(data):
    """The agent's link refuses what is not JSON before the parser sees it."""
    try:
        return json.loads(data)
    except (ValueError, RecursionError):
        return None
