import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from rsn.backup.restoring import opened, restore
from rsn.command import RsnCommand
from rsn.errors import InputError


class Command(RsnCommand):
    help = "Check a backup, and put it into an empty installation, on either database."
    uses_database = False  # Not until the backup has been found sound

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        how = parser.add_mutually_exclusive_group()
        how.add_argument("--check", action="store_true", help="only verify its checksums")
        how.add_argument("--replace", action="store_true", help="erase what the installation holds")

    def handle(self, *, file: Path, check: bool, replace: bool, **options: Any) -> str:
        if check:
            with opened(file) as (_, manifest):
                if manifest.faulty:
                    raise InputError(f"{file} can be restored, but {manifest.fault}.")
                return f"{file} is sound: {manifest.summary}"
        manifest = restore(file, may_replace=replace)
        if manifest.faulty:
            sys.exit(f"rsn: It is restored, but {manifest.fault}. Run `rsn archive check`.")
        return f"Restored {manifest.summary}"
