"""Whether one header names one field, and what else it says: a unit, a zone, a date order."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Literal

from rsn.tables.columns import Column, Number, Time
from rsn.tables.limits import MAX_SPELLING_CHARACTERS
from rsn.tables.units import Words, factor, is_unit, words

# A unit may hold brackets of its own: counts/(m/s).
BRACKETS = re.compile(r"[(\[{]((?:[^()\[\]{}]|\([^()]*\))*)[)\]}]")
ZONE_WORD = re.compile(
    r"(?<![a-z])(?:(?:utc|gmt)(?:\s*[-+−]\s*\d[\d:]*)?|local)(?![a-z])|(?<=[a-z])utc$", re.I
)
HEMISPHERES = {"n", "s", "e", "w", "north", "south", "east", "west"}
# Remarks that leave a number's meaning as it is.
NEUTRAL = re.compile(r"\b(?:wgs ?84|decimal|dec|optional|required)\b|^in (?=\S)")
ABOVE_SEA = re.compile(r"(?:\b|(?<=^m))(?:a ?m? ?s ?l|msl|above (?:mean )?sea level)\b")
BELOW_SEA = re.compile(r"(?:\b|(?<=^m))(?:b ?s ?l|below (?:mean )?sea level)\b")

Part = Literal["value", "date", "clock"]


@dataclass(frozen=True)
class Match:
    """`note` is the header beyond the name. A time may come as a date part and a clock part."""

    name: str
    note: str = ""
    part: Part = "value"


def key(text: str) -> str:
    return "".join(words(text))


def match_header(header: str, column: Column) -> Match | None:
    if not header or len(header) > MAX_SPELLING_CHARACTERS:
        return None
    bare, note = BRACKETS.sub(" ", header), " ".join(BRACKETS.findall(header))
    if isinstance(column.kind, Time):
        return _match_time(bare, note, column) or _match_time(header, "", column)
    if isinstance(column.kind, Number) and column.kind.unit:
        unit = column.kind.unit
        return _match_quantity(bare, note, column, unit) or _match_quantity(
            header, "", column, unit
        )
    return next((Match(name) for name in (key(header), key(bare)) if name in _stems(column)), None)


def unit_note(note: str, column: Column) -> tuple[Words, str]:
    """The unit and the hemisphere letter that a header's note gives; either may be empty."""
    text = NEUTRAL.sub("", " ".join(words(note)))
    # A datum is only a remark where it is the field's own: elsewhere it changes the value.
    if "elev" in column.name:
        text = ABOVE_SEA.sub("", text)
    elif "depth" in column.name and "burial" not in column.name:
        text = BELOW_SEA.sub("", text)
    # A unit may be given twice, as in depth_km (km).
    rest = tuple(dict.fromkeys(text.split()))
    if hemispheres_of(column) and rest and rest[-1] in HEMISPHERES:
        return rest[:-1], rest[-1][0].upper()
    return rest, ""


def hemispheres_of(column: Column) -> str:
    """The positive and the negative letter of a latitude or longitude."""
    name = set(words(column.name))
    if name & {"lat", "latitude"}:
        return "NS"
    return "EW" if name & {"lon", "long", "longitude"} else ""


@cache
def _stems(column: Column) -> frozenset[str]:
    """The field's name and aliases, without their units."""
    unit = column.kind.unit if isinstance(column.kind, Number) else None
    return frozenset(_without_unit(words(name), unit) for name in (column.name, *column.aliases))


def _without_unit(name: Words, unit: str | None) -> str:
    cuts = (cut for cut in range(1, len(name)) if unit and factor(name[cut:], unit))
    return "".join(name[: next(cuts, None)])


def _match_quantity(bare: str, note: str, column: Column, unit: str) -> Match | None:
    header = words(bare)
    for cut in range(len(header), 0, -1):
        name, suffix = "".join(header[:cut]), " ".join(header[cut:])
        if name in _stems(column):
            named, _ = unit_note(suffix, column)
            has_datum = ABOVE_SEA.search(suffix) or BELOW_SEA.search(suffix)
            if not named or is_unit(named) or factor(named, unit) or has_datum:
                return Match(name, f"{suffix} {note}")
    # With no space before it (DepthKm), only a fitting unit counts: "long" is not lon in grams.
    for name in sorted(_stems(column), key=len, reverse=True):
        if key(bare).startswith(name):
            suffix = key(bare).removeprefix(name)
            for spelt in (suffix, suffix.removesuffix("s") + " s"):
                if factor(words(spelt), unit):
                    return Match(name, f"{spelt} {note}")
    return None


def _match_time(bare: str, note: str, column: Column) -> Match | None:
    parts = _time_names(column)
    zones = " ".join(ZONE_WORD.findall(bare))
    for name in (key(ZONE_WORD.sub(" ", bare)), key(bare)):
        if name in parts:
            return Match(name, f"{zones} {note}", parts[name])
    return None


@cache
def _time_names(column: Column) -> dict[str, Part]:
    """From `start` or `start_time`: Start date, Start time, Start date and time, and so on."""
    names: dict[str, Part] = {}
    for stem in sorted(_stems(column)):
        subject = re.sub("timestamp|date(?:and)?time|time|date", "", stem)
        for both in ("datetime", "dateandtime", "timestamp"):
            names[subject + both] = "value"
        names.setdefault(stem, "date" if stem == "day" else "value")
        names[f"{subject}time"] = names[f"{subject}timeofday"] = "clock"
        names[f"{subject}date"] = "date"
    return names
