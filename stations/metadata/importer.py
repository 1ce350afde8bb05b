"""`rsn import stations`."""

import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rsn.errors import InputError
from rsn.importer import Importer
from rsn.ledger.transactions import owing
from rsn.tables import TableOptions, table_options
from stations.geography.grids import Grid
from stations.metadata.descriptions import SiteDescription
from stations.metadata.merging import Changes, merge_sites
from stations.metadata.stationxml import is_xml, read_stationxml
from stations.metadata.table import read_station_table
from stations.models import MineGrid
from stations.networks import ensure_network

MAX_FILE_BYTES = 100_000_000


class StationImporter(Importer):
    help = "Sites, sensors and responses, from StationXML or a table. Makes the network if need be."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--network-name", metavar="NAME", help="as pages show it")
        parser.add_argument("--network-time-zone", metavar="ZONE", help="such as Australia/Perth")
        parser.add_argument(
            "--network-code", default="", metavar="NET", help="for a table with no network column"
        )
        super().add_arguments(parser)

    def run(self, files: Sequence[Path], slug: str, options: dict[str, Any]) -> str:
        table = table_options(options)
        stored = MineGrid.objects.filter(network__slug=slug).first()
        code, grid = options["network_code"], stored.coordinates if stored else None
        sites = [site for one in files for site in read_sites(one, table, code, grid)]
        with owing():
            network = ensure_network(
                slug, options["network_name"], options["network_time_zone"], options["public"]
            )
            changes = merge_sites(network, sites)
        report_notes(changes)
        return (
            f"{slug}: {changes.sites} sites read, {changes.new_sites} new, "
            f"{changes.changed_sites} changed; {changes.new_epochs} channel epochs new, "
            f"{changes.corrected_epochs} corrected."
        )


def read_sites(
    path: Path, options: TableOptions, network_code: str = "", grid: Grid | None = None
) -> list[SiteDescription]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path} is over the limit of {MAX_FILE_BYTES // 10**6} MB.")
    if is_xml(data):
        sites = read_stationxml(data, path.name)
    else:
        sites = read_station_table(data, path.name, options, network_code, grid)
    if not sites:
        raise InputError(f"{path.name} holds no station.")
    return sites


def report_notes(changes: Changes) -> None:
    for note in changes.notes:
        print(note, file=sys.stderr)
