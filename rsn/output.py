"""A command's results, as a table for people or CSV for programs."""

import csv
import io
from argparse import ArgumentParser
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from tabulate import tabulate


def add_output_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=["table", "csv"], default="table")
    parser.add_argument("--plot", type=Path, metavar="FILE.html", help="also draw the result")


def as_text(rows: Sequence[Mapping[str, object]], form: str) -> str:
    """Numbers are written as they are given, so a Decimal keeps its digits."""
    if form == "csv":
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows([rows[0], *([inert(value) for value in row.values()] for row in rows)])
        return text.getvalue()
    sides = ["left" if isinstance(value, str) else "right" for value in rows[0].values()]
    cells = [[str(value) for value in row.values()] for row in rows]
    return tabulate(cells, list(rows[0]), "plain", disable_numparse=True, colalign=sides)


def write_plot(figure: Any, path: Path) -> None:
    """A Plotly figure, as one file that needs no server and no network."""
    figure.update_layout(template="plotly_white")
    figure.write_html(path, config={"showSendToCloud": False, "displaylogo": False})


def inert(value: object) -> object:
    """Text that a spreadsheet would take for a formula, marked as text."""
    is_formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if is_formula else value
