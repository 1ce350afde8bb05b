"""What all of RSN's commands share."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.db import OperationalError

from rsn.errors import InputError
from rsn.home import prepare

_DJANGO_OPTIONS = {
    "--version",
    "--verbosity",
    "--settings",
    "--pythonpath",
    "--traceback",
    "--no-color",
    "--force-color",
}


class RsnCommand(BaseCommand):
    """Makes RSN_HOME and migrates if need be, and ends on bad input with one message."""

    uses_database = True
    requires_system_checks: list[str] = []
    suppressed_base_arguments = _DJANGO_OPTIONS

    def run_from_argv(self, argv: list[str]) -> None:
        try:
            super().run_from_argv(argv)
        except InputError as error:
            sys.exit(f"rsn: {error}")
        except OperationalError as error:
            sys.exit(f"rsn: The database cannot be used: {' '.join(str(error).split())}")

    def execute(self, *args: Any, **options: Any) -> Any:
        if self.uses_database:
            prepare()
        return super().execute(*args, **options)

    def say(self, message: str) -> None:
        """Tell the user, leaving standard output to the results."""
        self.stderr.write(message, style_func=str)


def check_writable(path: Path) -> None:
    """Refuse an output file now, and not after the work is done."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file to write.")
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}.")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"{path} cannot be written: permission denied.")


def add_port_argument(parser: CommandParser) -> None:
    parser.add_argument("--port", type=_port, default=8000, help="default: 8000")


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError(f"{text} is not a port from 1 to 65535")
    return int(text)
