"""Measuring stacks against a reference, saying which values hold, and combining pairs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from processing.seismology.noise.clocks import clock_offsets, set_right
from processing.seismology.noise.cross_spectra import cross_spectra
from processing.seismology.noise.resampling import Singles
from processing.seismology.noise.settings import CodaSettings
from processing.seismology.noise.stretching import stretch

Quality = Literal["good", "unlike", "beyond"]
# Whether to fit a clock's error: always, only where it is beyond doubt, or not for a shared clock.
Clocks = Literal["fitted", "trusted", "shared"]

# Unrelated codas reach this many deviations of their coefficient somewhere in the search.
_CHANCE_DEVIATIONS = 4.5
_CLEAR_ERRORS = 3
_STACKS_AT_A_TIME = 128


@dataclass(frozen=True)
class Change:
    """dv/v, positive when faster. It holds only if its quality is good.

    "unlike" is a stack too unlike its reference, and "beyond" a change at the end of the search.
    `clock_s` is what the second channel's clock has gained on the first's.
    """

    percent: float
    error_percent: float
    cc: float
    clock_s: float = 0.0
    quality: Quality = "good"

    @property
    def is_good(self) -> bool:
        return self.quality == "good"

    def after(self, earlier: "Change") -> "Change":
        """This change, measured against the stack of an earlier one, from that one's own zero."""
        percent = self.percent + earlier.percent + self.percent * earlier.percent / 100
        error_percent = math.hypot(self.error_percent, earlier.error_percent)
        return Change(percent, error_percent, self.cc, self.clock_s + earlier.clock_s, self.quality)


def measure(
    stacks: Singles, references: Singles, settings: CodaSettings, clocks: Clocks = "fitted"
) -> list[Change]:
    """One reference for all the stacks, or one each. Clock errors are taken out first."""
    references = np.atleast_2d(references).astype(np.float32)
    found: list[Change] = []
    for first in range(0, len(stacks), _STACKS_AT_A_TIME):
        some = slice(first, first + _STACKS_AT_A_TIME)
        theirs = references if len(references) == 1 else references[some]
        found += _measure(stacks[some].astype(np.float32), theirs, settings, clocks)
    return found


def least_cc(settings: CodaSettings) -> float:
    """The settings' own, or more where a coda is so short that chance would reach that."""
    made = settings.correlation
    length_s = settings.side_count * (settings.last_s - settings.start_s)
    freedom = 2 * (made.high_hz - made.low_hz) * length_s
    return max(settings.min_cc, math.tanh(_CHANCE_DEVIATIONS / math.sqrt(freedom)))


def combine(changes: Sequence[Change]) -> tuple[float, float]:
    """The mean of pairs and its error, in percent (DerSimonian and Laird 1986).

    Pairs sense different rock. The more they differ beyond their errors, the more equal their
    weights become, and the wider the error.
    """
    values = np.array([one.percent for one in changes])
    variances = np.array([one.error_percent for one in changes]).clip(1e-6) ** 2
    weights = 1 / variances
    if len(changes) > 1:
        misfit = weights @ (values - np.average(values, weights=weights)) ** 2
        scale = weights.sum() - (weights**2).sum() / weights.sum()
        weights = 1 / (variances + max(misfit - len(changes) + 1, 0) / max(scale, 1e-12))
    return float(np.average(values, weights=weights)), float(weights.sum() ** -0.5)


def _measure(
    stacks: Singles, references: Singles, settings: CodaSettings, clocks: Clocks
) -> list[Change]:
    offsets_s, widening = np.zeros(len(stacks)), np.ones(len(stacks))
    if clocks != "shared":
        fit = clock_offsets(stacks, references, settings)
        is_out = np.abs(fit.seconds) > _CLEAR_ERRORS * fit.errors_s * (clocks == "trusted")
        offsets_s, widening = np.where(is_out, fit.seconds, 0), np.where(is_out, fit.widening, 1)
        stacks = set_right(stacks, offsets_s, settings.correlation.rate_hz)
    found = (cross_spectra if settings.method == "mwcs" else stretch)(stacks, references, settings)
    rows = np.array([found.percent, found.error_percent * widening, found.cc, offsets_s]).T
    return [
        Change(percent, error, cc, clock_s, _quality(percent, cc, settings))
        for percent, error, cc, clock_s in rows.tolist()
    ]


def _quality(percent: float, cc: float, settings: CodaSettings) -> Quality:
    if not cc >= least_cc(settings):
        return "unlike"
    return "good" if abs(percent) < 0.995 * settings.max_change_percent else "beyond"
