"""Bringing a past catalogue in, for `rsn import events`, its page and the API alike."""

from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.db import transaction

from processing.events.catalogue_files import Listed, each_once, read_in_detail
from processing.events.exchange.planning import LONGEST_SOURCE, Choices, ImportPlan, plan_import
from processing.events.exchange.storing import store
from processing.events.models import Event
from rsn.accounts.models import User
from rsn.errors import InputError
from rsn.importer import Importer
from rsn.tables import TableOptions, table_options
from rsn.tables.limits import MAX_FILE_BYTES
from stations.models import Network, grid_of
from stations.networks import ensure_network, network_named
from stations.people.recording import as_one_change

_ROWS_PRINTED = 50


def import_file(
    network: Network,
    table: tuple[bytes, str, TableOptions],
    choices: Choices,
    author: User | None,
    *,
    is_preview: bool = False,
) -> ImportPlan:
    """With no source named, the file's name is the source."""
    data, name, options = table
    choices = replace(choices, source=choices.source or _source_of(name))
    listed, notes = read_in_detail(data, name, options, grid_of(network))
    plan = (
        plan_import(network, listed, choices)
        if is_preview
        else _bring(network, listed, choices, author)
    )
    plan.notes.extend(notes)
    return plan


@transaction.atomic
def _bring(
    network: Network, listed: Sequence[Listed], choices: Choices, author: User | None
) -> ImportPlan:
    Network.objects.select_for_update(no_key=True).get(pk=network.pk)
    plan = plan_import(network, listed, choices)
    with as_one_change("imported", Event, network.pk, f"from {choices.source}") as counts:
        store(network, plan, author)
        counts |= {"new": plan.new_count, "corrected": plan.corrected_count}
    return plan


def _source_of(file_name: str) -> str:
    return Path(file_name).stem[:LONGEST_SOURCE]


class EventImporter(Importer):
    help = "A past catalogue, from tables or QuakeML."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--source", default="", metavar="NAME", help="the catalogue's name; default: the file's"
        )
        parser.add_argument(
            "--magnitude-type", default="", metavar="TYPE", help="of magnitudes that state none"
        )
        parser.add_argument(
            "--add-lookalikes",
            action="store_true",
            help="also add the rows that look like events that the network has",
        )
        parser.add_argument(
            "--preview", action="store_true", help="say what would change, and change nothing"
        )
        super().add_arguments(parser)

    def run(self, files: Sequence[Path], slug: str, options: dict[str, Any]) -> str:
        network = network_named(slug)
        table, grid = table_options(options, network.time_zone), grid_of(network)
        sources: dict[str, list[Listed]] = {}
        notes: list[str] = []
        for path in files:
            listed, its_notes = read_in_detail(_read(path), path.name, table, grid)
            notes += its_notes
            sources.setdefault(options["source"].strip() or _source_of(path.name), []).extend(
                listed
            )
        wishes = options["magnitude_type"].strip(), options["add_lookalikes"]
        with transaction.atomic():
            plans = [
                _bring(network, each_once(listed), Choices(source, *wishes), None)
                for source, listed in sources.items()
            ]
            ensure_network(slug, public=options["public"])
            # A later file may repeat an earlier one's events, so a preview must store them too.
            transaction.set_rollback(options["preview"])
        ending = ["This is a preview: nothing was changed."] * options["preview"]
        return "\n".join(
            [*(line for one in plans for line in _report(one)), *dict.fromkeys(notes), *ending]
        )


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


def _report(plan: ImportPlan) -> list[str]:
    alike = [
        f"{one.listed.source} looks like {one.event_id}: "
        f"{one.apart_s:.1f} s and {one.apart_km:.1f} km apart."
        for one in plan.lookalikes[:_ROWS_PRINTED]
    ]
    if (more := len(plan.lookalikes) - _ROWS_PRINTED) > 0:
        alike.append(f"So do {more:,} more.")
    if plan.left_out_count:
        alike.append("--add-lookalikes adds them all the same.")
    return [f"{plan.choices.source}: {plan.summary}", *alike, *plan.notes]
