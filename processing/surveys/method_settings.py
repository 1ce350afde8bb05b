"""What a person can set of each method. Making one checks it."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar

from processing.surveys.packing import storable
from rsn.errors import InputError

Band = tuple[float, float]
LOWEST_HZ, HIGHEST_HZ = 0.1, 400.0
MOST_BANDS = 4
MOST_WINDOWS = 200
# Beyond this, flat layers miss the S wave by more than its window is long.
FURTHEST_EVENT_KM = 500
WINDOW_LIMITS_S = (0.5, 600)
SIGNALS = ("noise", "events", "marks")
BEAMS = ("capon", "bartlett")


@dataclass(frozen=True)
class PolarizationSettings:
    """In the paper's slope the whole mass rang in the first band, and its blocks in the second."""

    name: ClassVar[str] = "polarization"

    bands_hz: tuple[Band, ...] = ((2.0, 10.0), (10.0, 30.0))
    keeps_disturbed: bool = False

    def __post_init__(self) -> None:
        if not 1 <= len(set(self.bands_hz)) == len(self.bands_hz) <= MOST_BANDS:
            raise InputError(f"Give from 1 to {MOST_BANDS} bands, each of them once.")
        for band in self.bands_hz:
            _check_band(band)

    @property
    def top_hz(self) -> float:
        return max(high for _, high in self.bands_hz)


@dataclass(frozen=True)
class Mark:
    """A window that a person has marked."""

    start: datetime
    end: datetime

    def __post_init__(self) -> None:
        length_s = (self.end - self.start).total_seconds()
        _check(
            f"The length of the window at {self.start:%H:%M:%S}", length_s, *WINDOW_LIMITS_S, " s"
        )


@dataclass(frozen=True)
class RatioSettings:
    """Without a reference the ratio is H/V. `window_s` is of noise, or of each event's S wave."""

    name: ClassVar[str] = "ratios"

    band_hz: Band = (0.5, 20.0)
    reference: str = ""
    signal: str = "noise"
    marks: tuple[Mark, ...] = ()
    min_magnitude: float | None = None
    window_s: float | None = None
    smoothing: float | None = None
    keeps_disturbed: bool = False

    def __post_init__(self) -> None:
        _check_band(self.band_hz)
        _check("The window", self.window_s, *WINDOW_LIMITS_S, " s")
        _check("The smoothing", self.smoothing, 5, 100)
        _check("The least magnitude", self.min_magnitude, -5, 10)
        if bool(self.marks) != (self.signal == "marks"):
            raise InputError("Ratios from marked windows need some, and other ratios take none.")
        if len(self.marks) > MOST_WINDOWS:
            raise InputError(f"At most {MOST_WINDOWS} windows can be marked.")
        if self.window_s and self.window_s * self.band_hz[1] < 4:
            raise InputError(f"A window of {self.window_s:g} s is too short for this band.")

    @property
    def top_hz(self) -> float:
        return self.band_hz[1]

    @property
    def bandwidth(self) -> float:
        """Konno and Ohmachi's b: the paper's for ratios to a reference, and the usual for H/V."""
        return self.smoothing or (20 if self.reference else 40)

    @property
    def noise_window_s(self) -> float:
        """SESAME asks for ten cycles."""
        return self.window_s or max(60, math.ceil(10 / self.band_hz[0]))


@dataclass(frozen=True)
class ArraySettings:
    """`window_s` is for waves through time. Dispersion averages several windows of its own."""

    name: ClassVar[str] = "array"

    band_hz: Band = (2.0, 20.0)
    method: str = "capon"
    window_s: float | None = None
    dispersion_window_s: float | None = None
    averaged_windows: int = 5
    max_slowness_s_km: float | None = None

    def __post_init__(self) -> None:
        _check_band(self.band_hz)
        _check("The top of an array's band", self.band_hz[1], 0, 50 * self.band_hz[0], " Hz")
        # Two cycles, below which a window has no frequency of its own in the band
        limits_s = max(WINDOW_LIMITS_S[0], 2 / self.band_hz[0]), WINDOW_LIMITS_S[1]
        _check("The window", self.window_s, *limits_s, " s")
        _check("The dispersion window", self.dispersion_window_s, *limits_s, " s")
        _check("The number of windows averaged", self.averaged_windows, 1, 20)
        _check("The greatest slowness", self.max_slowness_s_km, 0.01, 50, " s/km")

    @property
    def top_hz(self) -> float:
        return self.band_hz[1]


Settings = PolarizationSettings | RatioSettings | ArraySettings
storable(PolarizationSettings, Mark, RatioSettings, ArraySettings)


def band_text(band: Band) -> str:
    return f"{band[0]:g}–{band[1]:g} Hz"


def _check_band(band: Band) -> None:
    low_hz, high_hz = band
    if not (low_hz >= LOWEST_HZ and 1.01 * low_hz <= high_hz <= HIGHEST_HZ):
        raise InputError(
            f"{low_hz:g} to {high_hz:g} Hz is no band. Give the lower frequency first, at least "
            f"1% below the higher, and both from {LOWEST_HZ:g} to {HIGHEST_HZ:g} Hz."
        )


def _check(what: str, value: float | None, least: float, most: float, unit: str = "") -> None:
    if value is not None and not least <= value <= most:
        raise InputError(f"{what} must be from {least:g} to {most:g}{unit}, not {value:g}.")
