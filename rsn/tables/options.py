"""What the user tells us about a table that it cannot say for itself."""

import argparse
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from rsn.errors import InputError
from rsn.tables.zones import find_zone

DATE_ORDERS = ("dmy", "mdy")


@dataclass(frozen=True)
class TableOptions:
    time_zone: str = "UTC"
    date_order: Literal["dmy", "mdy"] | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if find_zone(self.time_zone) is None:
            raise InputError(
                f"The time zone {self.time_zone!r} is not known. "
                "Give a name such as Australia/Perth, or an offset such as UTC+08:00."
            )
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(f"The date order {self.date_order!r} is not known. Give dmy or mdy.")
        if self.encoding is not None and not _is_text_encoding(self.encoding):
            raise InputError(
                f"The encoding {self.encoding!r} is not known. "
                "Give a name such as utf-8 or windows-1250."
            )


def _is_text_encoding(name: str) -> bool:
    try:
        "a".encode(name).decode(name, "replace")
    except (LookupError, ValueError):
        return False
    return True


def add_table_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading tables")
    group.add_argument(
        "--time-zone",
        metavar="ZONE",
        help="zone of times that have no offset, such as Australia/Perth or UTC+08:00",
    )
    group.add_argument(
        "--date-order",
        choices=DATE_ORDERS,
        help="whether 03/04/2026 is 3 April (dmy) or 4 March (mdy)",
    )
    group.add_argument(
        "--encoding",
        metavar="NAME",
        help="encoding of text that is not UTF-8, UTF-16 or Windows-1252, such as windows-1250",
    )


def table_options(options: Mapping[str, Any], time_zone: str = "UTC") -> TableOptions:
    """The options of a command or form; `time_zone` applies where they give none."""
    return TableOptions(
        time_zone=options.get("time_zone") or time_zone,
        date_order=options.get("date_order") or None,
        encoding=options.get("encoding") or None,
    )
