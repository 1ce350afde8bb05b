from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.utils.module_loading import import_string

from rsn.command import RsnCommand


class Command(RsnCommand):
    help = "Bring files into a network."

    def add_arguments(self, parser: CommandParser) -> None:
        kinds = parser.add_subparsers(dest="kind", required=True)
        for kind, name in settings.RSN_IMPORTERS.items():
            importer = import_string(name)()
            one = kinds.add_parser(kind, help=importer.help, description=importer.help)
            one.add_argument("files", nargs="+", type=Path, metavar="FILE")
            one.add_argument("--network", required=True, metavar="SLUG")
            one.add_argument(
                "--public", action="store_true", help="let anyone see the network, with no account"
            )
            importer.add_arguments(one)

    def handle(self, *, kind: str, files: list[Path], network: str, **options: Any) -> str:
        return import_string(settings.RSN_IMPORTERS[kind])().run(files, network, options)
