"""`rsn analyse ratios`."""

import argparse
from typing import TYPE_CHECKING, Any

from processing.surveys.analyses.arguments import FileAnalysis, add_band, add_keep_disturbed, moment
from processing.surveys.method_settings import Mark, RatioSettings
from rsn.analysis import number

if TYPE_CHECKING:
    from processing.surveys.sources.stations import Source

_LOW_HZ, _HIGH_HZ = 0.3, 40.0


class RatiosAnalysis(FileAnalysis):
    help = "Spectral ratios of each station to a reference, or H/V without one."
    tables = ("ratios", "peaks", "signals", "sesame", "map", "dropped")

    def add_own_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--reference", metavar="STA", help="a station on stable ground")
        add_band(
            parser, f"in Hz (default: {_LOW_HZ:g} to {_HIGH_HZ:g}, or as high as the data goes)"
        )
        parser.add_argument("--window", type=number, metavar="S", help="of noise (default: 60)")
        parser.add_argument(
            "--smoothing",
            type=number,
            metavar="B",
            help="Konno and Ohmachi's b (default: 20, and 40 for H/V)",
        )
        parser.add_argument(
            "--mark",
            nargs=2,
            type=moment,
            action="append",
            metavar=("START", "END"),
            help="use this window, such as an S wave, in place of noise; may be repeated",
        )
        add_keep_disturbed(parser)

    def settings(self, options: dict[str, Any], source: "Source") -> RatioSettings:
        marks = tuple(Mark(*pair) for pair in options["mark"] or ())
        low_hz, high_hz = options["band"] or (_LOW_HZ, min(_HIGH_HZ, source.common_top_hz()))
        return RatioSettings(
            (low_hz, high_hz),
            reference=source.named(options["reference"]) if options["reference"] else "",
            signal="marks" if marks else "noise",
            marks=marks,
            window_s=options["window"],
            smoothing=options["smoothing"],
            keeps_disturbed=options["keep_disturbed"],
        )

    def default_table(self, options: dict[str, Any]) -> str:
        """Nobody reads eight thousand rows a station."""
        return "ratios" if options["format"] == "csv" else "peaks"
