"""Reading other systems' catalogues, from tables and QuakeML."""

from processing.events.catalogue_files.listed import MAX_EVENTS, Listed
from processing.events.catalogue_files.quakeml import read_quakeml
from processing.events.catalogue_files.table import read_event_table
from rsn.errors import InputError
from rsn.tables import TableOptions
from rsn.tables.limits import MAX_FILE_BYTES
from stations.metadata.stationxml import is_xml

__all__ = ["MAX_EVENTS", "Listed", "read_catalogue"]


def read_catalogue(data: bytes, name: str, options: TableOptions) -> list[Listed]:
    """Each event once. Two with one key must agree."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_FILE_BYTES // 10**6} MB.")
    found = read_quakeml(data, name) if is_xml(data) else read_event_table(data, name, options)
    if len(found) > MAX_EVENTS:
        raise InputError(f"{name} has {len(found):,} events, over the limit of {MAX_EVENTS:,}.")
    events: dict[str, Listed] = {}
    for one in found:
        if (first := events.setdefault(one.key, one)) != one:
            raise InputError(
                f"{one.source}: this event has the id, or the time, of another ({first.source}) "
                "but other figures. Give each its own id."
            )
    return list(events.values())
