"""Which of the header's columns feed each field."""

from collections.abc import Sequence
from dataclasses import dataclass

from rsn.tables.cells import Line, TableError, quoted
from rsn.tables.columns import Column, Time
from rsn.tables.names import Match, key, match_header

ZONE_HEADERS = {"timezone", "tz", "utcoffset"}
ANY_DATE = Column("date", Time())


@dataclass(frozen=True)
class Place:
    position: int
    header: str
    match: Match


@dataclass(frozen=True)
class Field:
    """A time may also draw on a column of dates, its own or the row's, and one of zones."""

    column: Column
    place: Place
    date: Place | None = None
    shared_date: Place | None = None
    zone: Place | None = None

    @property
    def places(self) -> list[Place]:
        return [p for p in (self.date, self.shared_date, self.place, self.zone) if p]


def find_fields(header: Line, columns: Sequence[Column]) -> list[Field]:
    places: dict[Column, list[Place]] = {column: [] for column in columns}
    for position, text in enumerate(header.cells):
        if owner := _owner(text, columns, header.number):
            places[owner[0]].append(Place(position, text, owner[1]))
    fields = []
    for column, found in places.items():
        if found and isinstance(column.kind, Time):
            fields.append(_time_field(column, found, header))
        elif place := _single(column, found, header):
            fields.append(Field(column, place))
        elif column.required:
            raise TableError(f"there is no column for {column.name}. Add one.", header.number)
    return fields


def _owner(text: str, columns: Sequence[Column], row: int) -> tuple[Column, Match] | None:
    """Of the fields that a header could name: its namesake, or the one with the longest name."""
    claims = [(column, match) for column in columns if (match := match_header(text, column))]

    def strength(claim: tuple[Column, Match]) -> tuple[bool, int, bool]:
        name, matched = key(claim[0].name), claim[1].name
        return key(text) == name, len(matched), name.startswith(matched)

    claims.sort(key=strength, reverse=True)
    if len(claims) > 1 and strength(claims[0]) == strength(claims[1]):
        raise TableError(
            f"column {quoted(text)} could be {claims[0][0].name} or {claims[1][0].name}. "
            "Give it one of those names.",
            row,
        )
    return claims[0] if claims else None


def _single(column: Column, places: list[Place], header: Line) -> Place | None:
    exact = [place for place in places if key(place.header) == key(column.name)]
    places = exact or places
    if len(places) > 1:
        both = " and ".join(f"{p.position + 1} ({quoted(p.header)})" for p in places[:2])
        raise TableError(
            f"columns {both} both mean {column.name}. Remove or rename one.", header.number
        )
    return places[0] if places else None


def _time_field(column: Column, places: list[Place], header: Line) -> Field:
    dates, clocks, wholes = (
        [place for place in places if place.match.part == part]
        for part in ("date", "clock", "value")
    )
    if not dates and [f"{p.match.name}time" for p in wholes] == [p.match.name for p in clocks]:
        # Beside "Start time", "Start" is the date.
        dates, wholes = wholes, []
    date = _single(column, dates, header)
    place = _single(column, wholes + clocks, header)
    zones = [
        Place(position, text, Match(key(text)))
        for position, text in enumerate(header.cells)
        if key(text) in ZONE_HEADERS
    ]
    zone = _single(Column("time_zone", Time()), zones, header)
    if place is None:
        return Field(column, date or places[0], zone=zone)
    return Field(column, place, date, None if date else _shared_date(header), zone)


def _shared_date(header: Line) -> Place | None:
    dates = [
        Place(position, text, match)
        for position, text in enumerate(header.cells)
        if (match := match_header(text, ANY_DATE)) and match.part == "date"
    ]
    return dates[0] if len(dates) == 1 else None
