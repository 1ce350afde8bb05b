import sys
from typing import Any

from django.core.management.base import CommandParser

from rsn import stored_files
from rsn.backup.tables import check_is_in_use
from rsn.command import RsnCommand
from rsn.errors import InputError
from stations.archive.checking import Fault, findings, repair


class Command(RsnCommand):
    help = "Check the archive's files against its index, or also repair the index."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("action", choices=["check", "repair"])

    def handle(self, *, action: str, **options: Any) -> None:
        check_is_in_use()
        every = list(findings())
        found = [one for one in every if one.fault != Fault.NEW]
        for one in (one for one in every if one.fault == Fault.NEW):
            self.say(f"{one.path}: {one.fault}. Run this again in ten minutes.")
        is_lost = any(one.fault == Fault.MISSING for one in found)
        if is_lost and not any(stored_files.present()):
            raise InputError(
                "The archive has no files at all. Is its volume or bucket the right one?"
            )
        left = 0
        # Missing ones first, since sealing a day reads all of its files.
        for finding in sorted(found, key=lambda one: one.fault != Fault.MISSING):
            line = f"{finding.path}: {finding.fault}"
            try:
                self.stdout.write(f"{line}; {repair(finding)}" if action == "repair" else line)
            except InputError as error:
                self.stdout.write(f"{line}; left, since {error}")
                left += 1
        if action == "check" and found:
            sys.exit(f"rsn: Files at fault: {len(found)}. `rsn archive repair` mends the index.")
        if left:
            sys.exit(f"rsn: Files left at fault: {left}.")
        self.say(f"{'Otherwise, the' if every != found else 'The'} archive and its index agree.")
