"""What the three commands share. The science is imported only when one of them runs."""

import argparse
from abc import abstractmethod
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from processing.surveys.method_settings import Settings
from rsn.analysis import Analysis, Findings, number
from rsn.tables import add_table_arguments

if TYPE_CHECKING:
    from processing.surveys.sources.stations import Source


class FileAnalysis(Analysis):
    tables: tuple[str, ...]
    needs_stations = False

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument(
            "files", nargs="+", type=Path, metavar="FILE", help="miniSEED, or folders of it"
        )
        parser.add_argument(
            "--stations",
            type=Path,
            metavar="F",
            required=self.needs_stations,
            help="a table or StationXML, for places, azimuths and responses",
        )
        self.add_own_arguments(parser)
        parser.add_argument("--start", type=moment, metavar="TIME", help="ISO 8601, UTC by default")
        parser.add_argument("--end", type=moment, metavar="TIME")
        parser.add_argument("--table", choices=self.tables, help="the results to print")
        add_table_arguments(parser)

    @abstractmethod
    def add_own_arguments(self, parser: argparse.ArgumentParser) -> None: ...

    @abstractmethod
    def settings(self, options: dict[str, Any], source: "Source") -> Settings: ...

    def default_table(self, options: dict[str, Any]) -> str:
        return self.tables[0]

    def run(self, options: dict[str, Any]) -> Findings:
        from processing.surveys.analyses.running import analyse

        return analyse(options, self.settings, options["table"] or self.default_table(options))


def add_band(parser: argparse.ArgumentParser, text: str, **more: Any) -> None:
    parser.add_argument("--band", nargs=2, type=number, metavar=("LO", "HI"), help=text, **more)


def add_keep_disturbed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--keep-disturbed", action="store_true", help="do not drop windows that hold transients"
    )


def moment(text: str) -> datetime:
    try:
        found = datetime.fromisoformat(text)
    except ValueError:
        found = None
    if found is None or not 1900 < found.year < 2100:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time such as 2026-03-04T14:30:00")
    return found if found.tzinfo else found.replace(tzinfo=UTC)
