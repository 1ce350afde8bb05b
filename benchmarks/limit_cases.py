"""What `benchmarks.limits` asks for. The figures are those of docs/limits.md."""

import zlib
from collections.abc import Callable
from functools import partial

from benchmarks import limit_requests as ask
from benchmarks.limit_requests import API, FDSN, MB, MIB, NETWORK, START
from benchmarks.limits import Case
from processing.surveys.displacements import read_movements
from rsn.clock import from_ns
from rsn.tables import TableOptions
from tests.support.uploads import at

_IMPORT, _SELECT, _EVENTS = "imports/", FDSN.format("dataselect"), FDSN.format("event")
_LINE = b"XX SCH -- DPZ 2025-01-01 2025-01-02\n"
_PRISMS = b"point,latitude,longitude,azimuth_deg\n" + b"A,1,2,3\n" * 2001
_PICK = {"site": "XX.SCH", "phase": "P", "time": START.isoformat()}
_LIMITS = f"{NETWORK}limits/"
_SINCE = from_ns(at(0))
# By name: the words that the refusal must hold, and the request
PAST: dict[str, tuple[str, Case]] = {
    "Upload": ("8388608 bytes", ask.upload(lambda: bytes(8 * MIB + 1))),
    "Upload, unpacked": (
        "8388608 bytes",
        ask.upload(lambda: zlib.compress(bytes(9 * MIB), wbits=31)),
    ),
    "Channels": ("64 channels", ask.upload(partial(ask.upload_of, 62, 1))),
    "Request by hand": ("60 minutes", ask.post(f"{NETWORK}requests/", **ask.stretch(seconds=3601))),
    "Table, bytes": ("50 MB", ask.post_file(_IMPORT, lambda: b"a" * (50 * MB + 1))),
    "Table, rows": (
        "1,048,576",
        ask.post_file(_IMPORT, lambda: "time,lat,lon\n" + "1,2,3\n" * MIB),
    ),
    "Table, columns": (
        "500",
        ask.post_file(_IMPORT, lambda: "time,lat,lon" + ",a" * 498 + "\n1,2,3"),
    ),
    "Table, line": ("100,000", ask.post_file(_IMPORT, lambda: "time,lat,lon\n" + "1" * 100_001)),
    "Workbook, unpacked": (
        "100 MB",
        ask.post_file(_IMPORT, partial(ask.workbook_of, lambda: " " * 100 * MB)),
    ),
    "Workbook, cells": (
        "20,000,000",
        ask.post_file(_IMPORT, lambda: ask.workbook_of(lambda: ask.wide_rows(40_000))),
    ),
    "StationXML": ("100 MB", ask.import_stations(lambda: "<" * (100 * MB + 1))),
    "Stations, table": ("50,000", ask.import_stations(partial(ask.stations_of, 50_001))),
    "Catalogue, table": ("200,000", ask.post_file(_IMPORT, partial(ask.table_of, 200_001))),
    "Catalogue, QuakeML": ("200,000", ask.post_file(_IMPORT, partial(ask.quakeml_of, 200_001))),
    "Blast log": ("50,000", ask.post_file("blasts/upload/", partial(ask.table_of, 50_001))),
    "Model": (
        "200",
        ask.post_file("velocity-models/read/", lambda: "top_km,vp,vs\n" + "0,5,3\n" * 201),
    ),
    "Plan, bytes": ("20 MB", ask.post_file("plans/", lambda: b"{" * (20 * MB + 1))),
    "Plan, points": ("200,000", ask.post_file("plans/", partial(ask.plan_of, 200_001))),
    "Plans": ("50 plans", ask.fifty_first_plan),
    "Survey, a file": ("500 MB", ask.survey_file(500 * MB + 1)),
    "Survey, files": ("5,000 files", ask.survey_file(1, 5000)),
    "Survey, bytes": ("20 GB", ask.survey_file(1, 40, 500 * MB)),
    "Survey, stations": ("3,000", partial(ask.survey_stations, 3001)),
    "Displacement points": ("2,000", ask.calling(read_movements, _PRISMS, "a", TableOptions())),
    "API request": (
        "1048576",
        ask.post_body(f"{NETWORK}zones/", lambda: b" " * (MIB + 1), "application/json"),
    ),
    "Picks": ("1000", ask.to_an_event("preview", picks=[_PICK] * 1001)),
    "Page of rows": ("1000", ask.get(f"{API}events/", page_size=1001)),
    "FDSN POST, lines": ("2000 lines", ask.post_body(_SELECT, lambda: _LINE * 2001)),
    "FDSN POST, bytes": ("500000 bytes", ask.post_body(_SELECT, lambda: _LINE.ljust(500_001))),
    "FDSN dataselect": ("400", ask.get(_SELECT, ask.add_days, start=_SINCE, end="2026-12-01")),
    "FDSN events": ("10,000", ask.get(_EVENTS, partial(ask.add_events, 10_001))),
    "FDSN events, as text": (
        "200,000",
        ask.get(_EVENTS, partial(ask.add_events, 200_001), format="text"),
    ),
    "FDSN events, in full": (
        "1,000",
        ask.get(_EVENTS, partial(ask.add_events, 1001), includearrivals="true"),
    ),
    "Viewer, time": ("1680 hours", ask.viewer("traces", 70 * 86_400 + 1)),
    "Viewer, sites": ("100 sites", ask.viewer("traces", 60, partial(ask.add_sites, 93))),
    "Viewer, download": ("24 hours", ask.viewer("download", 86_401)),
    "Envelope": (
        "10000",
        ask.get(f"{NETWORK}envelopes/", site="XX.SCH", bins=10_001, **ask.stretch(hours=1)),
    ),
    "Trial sites": ("20 elements", ask.get(f"{NETWORK}sensitivity/", trial=["-30.42,121.08"] * 21)),
    "Compliance": (
        "366",
        ask.get(f"{NETWORK}compliance/", first_day="2024-01-01", last_day="2025-01-01"),
    ),
    "Event by hand": (
        "5 minutes",
        ask.post(f"{API}events/", network="district", **ask.stretch(seconds=301)),
    ),
    "Trial": (
        "31 days",
        ask.post(f"{NETWORK}detection-trials/", **ask.stretch(days=31, seconds=1)),
    ),
    "Monitor, pairs": ("300 pairs", ask.monitor(26)),
    "Monitors": ("50 monitors", ask.monitor(2, partial(ask.add_monitors, 50))),
    "Series": (
        "500 series",
        ask.post(
            f"{API}series/",
            ask.adding("series", 500, name="{}", kind="rainfall"),
            network="district",
            name="A",
            kind="rainfall",
            readings=[{"time": START.isoformat(), "value_mm": 1}],
        ),
    ),
    "Study, stations": ("200", ask.study(stations=["A"] * 201, polarization={})),
    "Study, time": ("2 days", ask.study(polarization={}, **ask.stretch(days=2, seconds=1))),
    "Study, array": ("to 60 stations", ask.study(partial(ask.add_sites, 53), array={})),
    "Study, catalogue": (
        "3,660 days",
        ask.study(ratios={"signal": "events"}, **ask.stretch(days=3660, seconds=1)),
    ),
    "Study, marks": (
        "200 windows",
        ask.study(ratios={"signal": "marks", "marks": [ask.stretch(seconds=9)] * 201}),
    ),
    "Study, band": ("400 Hz", ask.study(polarization={"bands_hz": [[1, 401]]})),
    "Study, bands": (
        "4 bands",
        ask.study(polarization={"bands_hz": [[1, 2 + n] for n in range(5)]}),
    ),
    "Study, schedule": ("744 hours", ask.study(polarization={}, every_h=745)),
    "Study, past runs": ("1,000", ask.study(polarization={}, every_h=1)),
    "Zone, corners": ("500", ask.post(f"{NETWORK}zones/", name="A", outline=ask.ring(501))),
    "Zones": (
        "200 zones",
        ask.post(
            f"{NETWORK}zones/",
            ask.adding("zones", 200, name="{}", outline=[]),
            name="A",
            outline=ask.ring(3),
        ),
    ),
    "Recipients": (
        "100 recipients",
        ask.post(
            f"{NETWORK}recipients/",
            ask.adding("recipients", 100, address="{}@example.org"),
            address="a@example.org",
            topics=["health"],
        ),
    ),
    "References": ("at most 20", ask.one_more(f"{NETWORK}references/", 20, name="{}")),
    "Limits": (
        "50 limits",
        ask.one_more(_LIMITS, 50, site="XX.SCH", first_day="2025-01-01", name="{}", level_mm_s=5),
    ),
    "Limit, curve": (
        "30 points",
        ask.post(
            _LIMITS,
            site="XX.SCH",
            first_day="2025-01-01",
            name="A",
            curve=[[1 + n, 5] for n in range(31)],
        ),
    ),
    "Monthly reports": (
        "at most 50",
        ask.one_more(f"{NETWORK}monthly-reports/", 50, sites=["XX.SCH"], address="{}@example.org"),
    ),
    "Tokens": ("100 tokens", ask.one_more(f"{API}account/tokens/", 99, name="{}")),
    "Networks": (
        "50 networks",
        ask.one_more(f"{API}account/networks/", 49, name="Mine {}", time_zone="UTC"),
    ),
    "Comment": ("4000", ask.to_an_event("comments", text="a" * 4001)),
}
# By name: the usual size, and the request of any size
GROWING: dict[str, tuple[int, Callable[[int], Case]]] = {
    "Upload (s)": (600, lambda n: ask.upload(partial(ask.upload_of, 3, n))),
    "Catalogue import (events)": (3000, lambda n: ask.post_file(_IMPORT, partial(ask.table_of, n))),
    "Blast log (rows)": (1000, lambda n: ask.post_file("blasts/upload/", partial(ask.table_of, n))),
    "Plan (points)": (15_000, lambda n: ask.post_file("plans/", partial(ask.plan_of, n))),
    "Export as CSV (events)": (
        3000,
        lambda n: ask.get(f"{API}events/export/", partial(ask.add_events, n), format="csv"),
    ),
    "FDSN events as text": (
        3000,
        lambda n: ask.get(_EVENTS, partial(ask.add_events, n), format="text"),
    ),
    "Dataselect (hours)": (
        10,
        lambda n: ask.get(_SELECT, partial(ask.add_hours, n), start=_SINCE, end="2025-04-01"),
    ),
}
