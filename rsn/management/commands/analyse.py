from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.utils.module_loading import import_string

from rsn.command import RsnCommand, check_writable
from rsn.errors import InputError
from rsn.output import add_output_arguments, as_text, write_plot


class Command(RsnCommand):
    help = "Measure recordings in files, with no server."
    uses_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        kinds = parser.add_subparsers(dest="kind", required=True)
        for kind, name in settings.RSN_ANALYSES.items():
            analysis = import_string(name)()
            one = kinds.add_parser(kind, help=analysis.help, description=analysis.help)
            analysis.add_arguments(one)
            add_output_arguments(one)

    def handle(self, *, kind: str, plot: Path | None, **options: Any) -> str:
        if plot:
            check_writable(plot)
        findings = import_string(settings.RSN_ANALYSES[kind])().run(options)
        for note in findings.notes:
            self.say(note)
        if not findings.rows:
            raise InputError("Nothing could be measured.")
        if plot:
            write_plot(findings.figure(), plot)
        return as_text(findings.rows, options["format"])
