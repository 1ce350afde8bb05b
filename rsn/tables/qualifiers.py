"""Unknown columns that cannot be ignored, because they change what a value means."""

from rsn.tables.cells import Line, TableError, quoted
from rsn.tables.columns import Number, Time
from rsn.tables.names import hemispheres_of, key, unit_note
from rsn.tables.places import Field
from rsn.tables.units import factor, words

HEMISPHERE_ENDINGS = ("hemisphere", "hem", "ns", "ew", "latdir", "londir", "latref", "lonref")
CLOCK_PARTS = ("sec", "secs", "second", "seconds", "msec", "millisecond", "milliseconds", "ampm")


def check_qualifiers(header: Line, fields: list[Field], lines: list[Line]) -> None:
    used = {place.position for field in fields for place in field.places}
    for position, name in enumerate(header.cells):
        if position in used:
            continue
        if key(name).endswith(("unit", "units")):
            conflict, remedy = _other_unit, "Put the unit in that column's header or cells."
        elif key(name).endswith(HEMISPHERE_ENDINGS):
            conflict, remedy = _negative, "Put a minus sign or the letter in that column's cells."
        elif key(name) in CLOCK_PARTS:
            conflict, remedy = _part_of_time, "Put the whole time in one cell, or rename this."
        else:
            continue
        for line in lines:
            cell = line.cell(position)
            if field := next((field for field in fields if conflict(cell, field, line)), None):
                raise TableError(
                    f"{quoted(cell)} in column {quoted(name)} may change the meaning of "
                    f"{quoted(field.place.header)}. {remedy}",
                    line.number,
                )


def _other_unit(cell: str, field: Field, line: Line) -> bool:
    kind = field.column.kind
    if not isinstance(kind, Number) or not kind.unit or not _is_bare(field, line):
        return False
    header_unit, _ = unit_note(field.place.match.note, field.column)
    return not header_unit and factor(words(cell), kind.unit) not in (None, 1)


def _negative(cell: str, field: Field, line: Line) -> bool:
    letter = hemispheres_of(field.column)[1:]
    unsigned = _is_bare(field, line) and line.cell(field.place.position)[0].isdigit()
    return bool(letter) and cell[:1].upper() == letter and unsigned


def _part_of_time(cell: str, field: Field, line: Line) -> bool:
    return isinstance(field.column.kind, Time) and bool(cell and line.cell(field.place.position))


def _is_bare(field: Field, line: Line) -> bool:
    value = line.cell(field.place.position)
    return bool(value) and not value[-1].isalpha()
