"""`rsn analyse array`."""

import argparse
from typing import Any

from processing.surveys.analyses.arguments import FileAnalysis, add_band
from processing.surveys.method_settings import BEAMS, ArraySettings
from rsn.analysis import number


class ArrayAnalysis(FileAnalysis):
    help = "Back-azimuth and slowness of the waves that cross an array, and their dispersion."
    tables = ("waves", "dispersion", "picks", "limits", "plane", "response")
    needs_stations = True

    def add_own_arguments(self, parser: argparse.ArgumentParser) -> None:
        add_band(parser, "in Hz", required=True)
        parser.add_argument("--method", choices=BEAMS, default=ArraySettings.method)
        parser.add_argument(
            "--window", type=number, metavar="S", help="for waves (default: from the band)"
        )
        parser.add_argument(
            "--dispersion-window", type=number, metavar="S", help="default: 60 cycles of LO"
        )
        parser.add_argument(
            "--averaged-windows",
            type=int,
            default=ArraySettings.averaged_windows,
            metavar="N",
            help="for each pick of the dispersion curve (default: %(default)s)",
        )
        parser.add_argument(
            "--max-slowness", type=number, metavar="S_KM", help="default: from the array's shape"
        )

    def settings(self, options: dict[str, Any], source: object) -> ArraySettings:
        low_hz, high_hz = options["band"]
        names = ("method", "window", "dispersion_window", "averaged_windows", "max_slowness")
        return ArraySettings((low_hz, high_hz), *(options[name] for name in names))
