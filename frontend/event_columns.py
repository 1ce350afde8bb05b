"""A whole catalogue in one answer, for static/rsn/js/explorer/catalogue.js to filter.

After the length of a JSON header, as a little-endian uint32, and the header, come the columns that
it names, newest event first. What few values describe is given once, as a kind.
"""

import json
import struct
from operator import itemgetter

import numpy as np
from django.db import connection
from django.db.models.fields.json import KeyTextTransform

from processing.events.models.events import EventQuerySet
from rsn.columns import Seconds

MOST_EVENTS = 500_000
_AT, _SIZE = "preferred_origin__", "preferred_magnitude__"
# What a filter compares is in full, so that the page and an export select the same events.
_NUMBERS = {
    "time": ("<f8", Seconds("time")),
    "latitude": ("<f8", f"{_AT}latitude"),
    "longitude": ("<f8", f"{_AT}longitude"),
    "depth": ("<f8", f"{_AT}depth_km"),
    "magnitude": ("<f8", f"{_SIZE}value"),
    "major": ("<f4", f"{_AT}horizontal_major_km"),
    "minor": ("<f4", f"{_AT}horizontal_minor_km"),
    "azimuth": ("<f4", f"{_AT}horizontal_azimuth_deg"),
    "depthError": ("<f4", f"{_AT}depth_error_km"),
}
_KIND = {
    "type": "type",
    "suggested_type": "suggested_type",
    "state": "state",
    "grade": f"{_AT}grade",
    "at_edge": f"{_AT}at_edge",
    "fixed_depth": KeyTextTransform("fixed_depth_km", f"{_AT}settings"),
    "symbol": f"{_SIZE}type",
    "is_final": f"{_SIZE}is_final",
    "is_lower_bound": f"{_SIZE}is_lower_bound",
}
_ID = "S10"


def pack(events: EventQuerySet) -> bytes:
    fields = ["public_id", *(field for _, field in _NUMBERS.values()), *_KIND.values()]
    in_order = events.order_by("-time", "id")  # As the index has them, so that nothing is sorted
    rows = in_order.values_list(*fields)[:MOST_EVENTS]  # type: ignore[arg-type]
    with connection.cursor() as cursor:
        cursor.execute(*rows.query.sql_with_params())
        found = cursor.fetchall()
    kinds: dict[tuple, int] = {}
    parts = {
        name: np.array(list(map(itemgetter(n), found)), kind)
        for n, (name, (kind, _)) in enumerate(_NUMBERS.items(), start=1)
    }
    numbered = [kinds.setdefault(row[-len(_KIND) :], len(kinds)) for row in found]
    parts |= {"kind": np.array(numbered, "<u4"), "id": np.array([row[0] for row in found], _ID)}
    header = {
        "count": len(found),
        "is_cut": len(found) == MOST_EVENTS,
        "columns": {name: part.dtype.str for name, part in parts.items()},
        "kinds": [_described(kind) for kind in kinds],
    }
    text = json.dumps(header).encode()
    text += b" " * (-(len(text) + 4) % 8)
    return b"".join([struct.pack("<I", len(text)), text, *(p.tobytes() for p in parts.values())])


def _described(values: tuple) -> dict[str, object]:
    kind = dict(zip(_KIND, values, strict=True))
    # SQLite spells a JSON null out.
    return kind | {"fixed_depth": kind["fixed_depth"] not in (None, "null")}
