"""`rsn analyse polarization`."""

import argparse
from typing import Any

from processing.surveys.analyses.arguments import FileAnalysis, add_band, add_keep_disturbed
from processing.surveys.method_settings import PolarizationSettings


class PolarizationAnalysis(FileAnalysis):
    help = "The direction in which each station's ambient noise is polarized."
    tables = ("bands", "roses", "frequencies", "frequency-roses", "times", "dropped")

    def add_own_arguments(self, parser: argparse.ArgumentParser) -> None:
        add_band(parser, "in Hz; may be repeated (default: 2 10 and 10 30)", action="append")
        add_keep_disturbed(parser)

    def settings(self, options: dict[str, Any], source: object) -> PolarizationSettings:
        bands = tuple((low, high) for low, high in options["band"] or PolarizationSettings.bands_hz)
        return PolarizationSettings(bands, options["keep_disturbed"])
