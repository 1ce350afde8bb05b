from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils.text import slugify

from processing.events.catalogue_table import catalogue_table
from processing.events.quakeml import to_quakeml
from processing.events.replaying import load_network, play
from rsn.command import RsnCommand, check_writable
from rsn.server.supervisor import Supervisor


class Command(RsnCommand):
    help = "Play a recording through real agents and workers, and print its catalogue."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, help="with waveforms/, stations.xml and model.csv")
        parser.add_argument("--network", metavar="SLUG", help="default: the folder's name")
        parser.add_argument("--public", action="store_true", help="let anyone see the network")
        parser.add_argument("--catalogue", type=Path, metavar="FILE", help="write QuakeML here")

    def handle(self, *, folder: Path, catalogue: Path | None, **options: Any) -> str:
        if catalogue:
            check_writable(catalogue)
        slug = options["network"] or slugify(folder.resolve().name)[:50] or "replay"
        network, sites = load_network(folder, slug, public=options["public"])
        self.say(f"Replaying {len(sites)} sites into the network {slug}.")
        with Supervisor("127.0.0.1", 0) as server:
            play(server, network, sites, folder / "waveforms")
        events = list(network.events.catalogue().with_solutions().order_by("time"))
        if possible := network.events.possible().count():
            self.say(f"Possible events with no location, left for review: {possible}.")
        if catalogue:
            catalogue.write_bytes(to_quakeml(events))
        return catalogue_table(events)
