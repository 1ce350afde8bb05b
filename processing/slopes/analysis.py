"""`rsn analyse dvv`: its options. The work is in file_changes, which is slow to import."""

import argparse
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from rsn.analysis import Analysis, Findings, number


class VelocityChangeAnalysis(Analysis):
    help = "Change of seismic velocity between stations, from ambient noise. Positive is faster."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        add = parser.add_argument
        add("files", nargs="+", type=Path, metavar="FILE", help="miniSEED, or folders of it")
        both: dict[str, Any] = {"nargs": 2, "type": number, "required": True}
        add("--band", metavar=("LO", "HI"), help="in Hz", **both)
        add("--lag", metavar=("MIN", "MAX"), help="the coda that is measured, in s", **both)
        add("--stack", type=number, required=True, metavar="SECONDS", help="each stack's length")
        add("--method", choices=["stretching", "mwcs"], default="stretching")
        add("--combined", action="store_true", help="add a row for all pairs, named ALL")
        add("--start", type=_time, metavar="TIME", help="default: when two stations have data")
        add("--end", type=_time, metavar="TIME")
        add(
            "--reference",
            nargs=2,
            type=_time,
            metavar=("START", "END"),
            help="default: the mean of all stacks",
        )
        add = parser.add_argument_group("correlation").add_argument
        codes: dict[str, Any] = {"nargs": "*", "type": _components, "metavar": "ZN"}
        add("--between", default=["ZZ"], help="components of two stations (default: ZZ)", **codes)
        add("--within", default=[], help="components of one station", **codes)
        add("--window", type=number, metavar="SECONDS", help="default: 10, or 5 times MAX")
        add("--normalisation", choices=["one-bit", "clip"], default="one-bit")
        add(
            "--whitening",
            choices=["after", "before", "none"],
            default="after",
            help="after normalisation (the default), before it, or not at all",
        )
        add = parser.add_argument_group("measurement").add_argument
        add("--sides", choices=["both", "average"], default="both")
        add("--max-change", type=number, metavar="PERCENT", help="searched for (default: 10)")
        add("--moving-window", type=number, metavar="SECONDS", help="of mwcs (default: 1 / LO)")

    def run(self, options: dict[str, Any]) -> Findings:
        from processing.slopes.file_changes import changes_in_files

        return changes_in_files(options)


def _time(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time like 2026-03-04T14:30") from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _components(text: str) -> str:
    if len(text) != 2 or not set(text.upper()) <= set("ZNE"):
        raise argparse.ArgumentTypeError(f"{text!r} is not two of the letters Z, N and E")
    return text.upper()
