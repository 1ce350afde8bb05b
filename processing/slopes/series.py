"""Rainfall and surface displacement: `rsn import series`, and the same from a page or the API."""

from argparse import ArgumentParser
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from django.db import transaction
from django.db.models import Count, Max, Min, QuerySet

from processing.slopes.models import Reading, Series
from rsn.errors import InputError
from rsn.importer import Importer
from rsn.tables import Column, Number, TableOptions, Text, Time, read_table, table_options
from stations.models import Network
from stations.networks import ensure_network, network_named

MOST_SERIES = 500
LIMITS_MM = {Series.Kind.RAINFALL: (0, 5000), Series.Kind.DISPLACEMENT: (-1e6, 1e6)}
_ALIASES = {
    Series.Kind.RAINFALL: ("rain", "precipitation", "precip", "rainfall amount", "daily rainfall"),
    Series.Kind.DISPLACEMENT: (
        *("disp", "movement", "deformation", "surface displacement"),
        *("total displacement", "cumulative displacement", "3d displacement"),
    ),
}
_NAME = Text(max_length=80)
COLUMNS = [
    Column("time", Time(date_only=True), aliases=("day",)),
    *(
        Column(f"{kind}_mm", Number("mm", *LIMITS_MM[kind]), aliases, required=False)
        for kind, aliases in _ALIASES.items()
    ),
    Column("name", _NAME, ("series", "prism", "point", "gauge", "station", "site"), required=False),
]
# By kind and name
Readings = Mapping[tuple[str, str], Mapping[datetime, float]]


def read_series(source: Path | bytes, file: str, options: TableOptions, name: str = "") -> Readings:
    """`name` is for the rows that give none."""
    if len(name) > _NAME.max_length:
        raise InputError(f"A series' name can be at most {_NAME.max_length} characters long.")
    found: dict[tuple[str, str], dict[datetime, float]] = defaultdict(dict)
    for row in read_table(source, COLUMNS, file, options):
        for kind in Series.Kind:
            if (value_mm := row[f"{kind}_mm"]) is not None:
                own = found[kind, row["name"] or name or kind.label]
                if own.setdefault(row["time"], value_mm) != value_mm:
                    raise row.error(
                        f"an earlier row has another {kind} for this time. If they are from "
                        "different places, name each in a column called name."
                    )
    if not found:
        raise InputError(f"{file} has no values in a column rainfall_mm or displacement_mm.")
    return found


@transaction.atomic
def add_readings(network: Network, readings: Readings) -> str:
    """Add the new ones, and correct those with the same series and time."""
    Network.objects.select_for_update(no_key=True).get(pk=network.pk)
    count = new = corrected = 0
    for (kind, name), values in readings.items():
        series, is_new = network.series.get_or_create(kind=kind, name=name)
        if is_new and network.series.count() > MOST_SERIES:
            raise InputError(f"A network can have at most {MOST_SERIES} series.")
        rows = series.readings.filter(time__range=(min(values), max(values)))
        held = dict(rows.values_list("time", "value_mm"))
        changed = {time: mm for time, mm in values.items() if held.get(time) != mm}
        Reading.objects.bulk_create(
            (Reading(series=series, time=time, value_mm=mm) for time, mm in changed.items()),
            batch_size=5000,
            update_conflicts=True,
            unique_fields=["series", "time"],
            update_fields=["value_mm"],
        )
        count, new = count + len(values), new + len(changed.keys() - held.keys())
        corrected += len(changed.keys() & held.keys())
    return f"{count:,} readings of {len(readings)} series, {new:,} new, {corrected:,} corrected"


def with_extents(series: QuerySet[Series]) -> QuerySet[Series]:
    times = {"start": Min("readings__time"), "end": Max("readings__time")}
    return series.annotate(reading_count=Count("readings"), **times).order_by("-kind", "name", "pk")


class SeriesImporter(Importer):
    help = "Rainfall and surface displacement, from tables of times and millimetres."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--name", default="", help="of the gauge or point, if no column has it")
        super().add_arguments(parser)

    def run(self, files: Sequence[Path], slug: str, options: dict[str, Any]) -> str:
        network, lines = network_named(slug), []
        table = table_options(options, network.time_zone)
        with transaction.atomic():
            for path in files:
                readings = read_series(path, path.name, table, options["name"])
                lines.append(f"{path.name}: {add_readings(network, readings)}.")
            ensure_network(slug, public=options["public"])
        lines.append(f"Times with no zone of their own were taken as {table.time_zone}.")
        return "\n".join(lines)
