"""A catalogue as QuakeML. Only each event's preferred origin and magnitude are read.

ObsPy builds every pick and arrival as well, which takes minutes for a large file.
"""

import math
import re
from datetime import UTC, datetime
from functools import partial
from io import BytesIO
from typing import Any

from lxml import etree

from processing.events.catalogue_files import words
from processing.events.catalogue_files.listed import MAX_EVENTS, Details, Listed, Quality
from rsn.errors import InputError

_EVENT = re.compile(rb"</(?:\w{1,40}:)?event\s*>")


def read_quakeml(data: bytes, name: str, in_detail: bool = False) -> tuple[list[Listed], list[str]]:
    """In detail, an event that was taken back is listed as rejected, if it still has a place."""
    # Counted first, since reading that many would take a while
    if len(_EVENT.findall(data)) > MAX_EVENTS:
        raise InputError(f"{name} is over the limit of {MAX_EVENTS:,} events.")
    found, skipped = [], 0
    try:
        elements = etree.iterparse(BytesIO(data), tag="{*}event", resolve_entities=False)
        for _, event in elements:
            if _exists(event) or (
                in_detail and _text(_preferred(event, "origin"), "latitude/value")
            ):
                found.append(_listed(event, f"{name}, line {event.sourceline}", in_detail))
            else:
                skipped += 1
            event.clear()
    except etree.XMLSyntaxError as error:
        raise InputError(f"{name} is not well-formed XML: {error.msg}.") from error
    if etree.QName(elements.root).localname != "quakeml":
        raise InputError(f"{name} is XML, but not QuakeML.")
    note = f"Passed over, as not existing and with no location: {skipped:,}."
    return found, [note] * bool(skipped)


def _exists(event: Any) -> bool:
    return _text(event, "type") != "not existing"


def _listed(event: Any, source: str, in_detail: bool) -> Listed:
    origin, magnitude = _preferred(event, "origin"), _preferred(event, "magnitude")
    if origin is None:
        raise InputError(f"{source}: this event has no origin.")

    number = partial(_number, source)
    depth_m = number(origin, "depth/value", -9000, 800_000)
    return Listed(
        source=source,
        id=event.get("publicID", "")[-255:],
        time=_time(_text(origin, "time/value"), source),
        latitude=number(origin, "latitude/value", -90, 90),
        longitude=number(origin, "longitude/value", -180, 180),
        depth_km=_km(depth_m),
        magnitude=number(magnitude, "mag/value", -6, 10),
        magnitude_uncertainty=number(magnitude, "mag/uncertainty", 0, 10),
        magnitude_type=_text(magnitude, "type")[:32],
        details=_details(event, origin, magnitude, source) if in_detail else Details(),
    )


def _number(source: str, element: Any, path: str, least: float, most: float) -> float | None:
    if not (text := _text(element, path)):
        return None
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not least <= value <= most:
        raise InputError(f"{source}: {path} must be from {least} to {most}, not {text[:40]!r}.")
    return value


def _details(event: Any, origin: Any, magnitude: Any, source: str) -> Details:
    number = partial(_number, source, origin)
    parts = [part for part in (event, origin, magnitude) if part is not None]
    remarks = {text.text for part in parts for text in part.iterfind("{*}comment/{*}text")}
    grade = next((grade for grade, text in words.GRADES.items() if text in remarks), None)
    across = ("maxHorizontalUncertainty", "horizontalUncertainty")
    errors_m = (number(f"originUncertainty/{name}", 0, 2e7) for name in across)
    picks, sites = (number(f"quality/used{what}Count", 0, 1e5) for what in ("Phase", "Station"))
    quality = Quality(
        number("time/uncertainty", 0, 1e5),
        _km(next((one for one in errors_m if one is not None), None)),
        _km(number("depth/uncertainty", 0, 2e7)),
        number("quality/standardError", 0, 1e5),
        number("quality/azimuthalGap", 0, 360),
        None if picks is None else int(picks),
        None if sites is None else int(sites),
        grade,
        words.AT_EDGE in remarks or (False if grade else None),
    )
    status = _text(origin, "evaluationStatus") or _text(origin, "evaluationMode")
    return Details(
        _text(event, "type")[:80] * _exists(event),
        (words.state_named(status) or "confirmed") if _exists(event) else "rejected",
        _text(origin, "depthType") == words.FIXED_DEPTH,
        words.PROVISIONAL in remarks,
        words.LOWER_BOUND in remarks,
        words.SIMULATED in remarks,
        quality,
    )


def _km(metres: float | None) -> float | None:
    return metres and round(metres / 1000, 9)


def _preferred(event: Any, kind: str) -> Any:
    wanted, all_ = _text(event, f"preferred{kind.title()}ID"), event.findall(f"{{*}}{kind}")
    return next((one for one in all_ if one.get("publicID") == wanted), all_[0] if all_ else None)


def _text(element: Any, path: str) -> str:
    steps = "/".join(f"{{*}}{step}" for step in path.split("/"))
    return "" if element is None else element.findtext(steps, "").strip()


def _time(text: str, source: str) -> datetime:
    try:
        time = datetime.fromisoformat(text)
        return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError) as error:
        raise InputError(f"{source}: {text[:40]!r} is not a time.") from error
