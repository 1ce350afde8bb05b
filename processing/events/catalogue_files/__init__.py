"""Reading other systems' catalogues, from tables and QuakeML."""

from collections.abc import Sequence

from processing.events.catalogue_files.detailed_table import read_detailed_table
from processing.events.catalogue_files.listed import MAX_EVENTS, Listed
from processing.events.catalogue_files.quakeml import read_quakeml
from processing.events.catalogue_files.table import read_event_table
from rsn.errors import InputError
from rsn.tables import TableOptions
from rsn.tables.limits import MAX_FILE_BYTES
from stations.geography.grids import Grid
from stations.metadata.stationxml import is_xml

__all__ = ["MAX_EVENTS", "Listed", "each_once", "read_catalogue"]


def read_catalogue(
    data: bytes,
    name: str,
    options: TableOptions,
    grid: Grid | None = None,
    *,
    in_detail: bool = False,
) -> list[Listed]:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_FILE_BYTES // 10**6} MB.")
    read = read_detailed_table if in_detail else read_event_table
    found = read_quakeml(data, name, in_detail) if is_xml(data) else read(data, name, options, grid)
    return each_once(found)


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
