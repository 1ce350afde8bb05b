"""Reading other systems' catalogues, from tables and QuakeML."""

from collections.abc import Sequence

from processing.events.catalogue_files.detailed_table import read_detailed_table
from processing.events.catalogue_files.known_headers import spelt_out
from processing.events.catalogue_files.listed import MAX_EVENTS, Listed
from processing.events.catalogue_files.quakeml import read_quakeml
from processing.events.catalogue_files.table import read_event_table
from rsn.errors import InputError
from rsn.tables import TableOptions
from rsn.tables.limits import MAX_FILE_BYTES
from stations.geography.grids import Grid
from stations.metadata.stationxml import is_xml

__all__ = ["MAX_EVENTS", "Listed", "each_once", "read_catalogue", "read_in_detail"]


def read_catalogue(
    data: bytes, name: str, options: TableOptions, grid: Grid | None = None
) -> list[Listed]:
    """Times, places and magnitudes, which are all that a comparison needs."""
    _check_size(data, name)
    if is_xml(data):
        return each_once(read_quakeml(data, name)[0])
    return each_once(read_event_table(spelt_out(data), name, options, grid))


def read_in_detail(
    data: bytes, name: str, options: TableOptions, grid: Grid | None = None
) -> tuple[list[Listed], list[str]]:
    """All that an import keeps, and notes on what was assumed or passed over."""
    _check_size(data, name)
    if is_xml(data):
        found, notes = read_quakeml(data, name, in_detail=True)
        return each_once(found), notes
    found, notes = read_detailed_table(table := spelt_out(data), name, options, grid)
    if table == data:
        notes.append(f"Times with no zone of their own are taken as {options.time_zone}.")
    return each_once(found), notes


def _check_size(data: bytes, name: str) -> None:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_FILE_BYTES // 10**6} MB.")


def each_once(found: Sequence[Listed]) -> list[Listed]:
    """Two with one key must agree."""
    events: dict[str, Listed] = {}
    for one in found:
        if (first := events.setdefault(one.key, one)) is not one and first != one:
            raise InputError(
                f"{one.source}: this event has the id, or the time, of another ({first.source}) "
                "but other figures. Give each its own id."
            )
    return list(events.values())
