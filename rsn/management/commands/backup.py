import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from rsn.backup.saving import save
from rsn.command import RsnCommand, check_writable
from rsn.errors import InputError


class Command(RsnCommand):
    help = "Write the database and the archive to one file. The server may go on running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--replace", action="store_true", help="even if FILE exists")

    def handle(self, *, file: Path, replace: bool, **options: Any) -> None:
        check_writable(file)
        if file.exists() and not file.is_file():
            raise InputError(f"{file} is not an ordinary file.")
        if file.exists() and file.stat().st_size and not replace:
            raise InputError(f"{file} exists. Choose another name, or give --replace.")
        manifest = save(file)
        self.stdout.write(f"{file}: {manifest.summary}")
        if manifest.faulty:
            sys.exit(
                f"rsn: The backup is written, but {manifest.fault}. Keep your earlier backups, "
                "and run `rsn archive check`."
            )
