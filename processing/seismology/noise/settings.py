"""How noise is correlated, and how its coda is measured. Settings that cannot work are refused."""

from dataclasses import dataclass
from typing import Literal

Normalisation = Literal["one-bit", "clip"]
Whitening = Literal["after", "before", "none"]
Method = Literal["stretching", "mwcs"]
Sides = Literal["both", "average"]

# Digitisers' filters, like the agent's, are flat up to this share of the rate.
USABLE_SHARE = 0.4
MOST_LAG_SAMPLES = 15_000
# The search for a change grows with the number of cycles by which it can move the coda's end.
MOST_CYCLES_SEARCHED = 100


@dataclass(frozen=True)
class CorrelationSettings:
    """Whitening comes after normalisation in de Wit et al., and before it in Huang et al."""

    rate_hz: float
    low_hz: float
    high_hz: float
    window_s: float
    max_lag_s: float
    normalisation: Normalisation = "one-bit"
    whitening: Whitening = "after"
    clip_deviations: float = 3.0

    def __post_init__(self) -> None:
        if not 0 < self.low_hz < self.high_hz:
            raise ValueError("The band's top must be above its bottom, and both above 0 Hz.")
        check_band(self.high_hz, self.rate_hz, "data")
        if self.window_s < 2 * self.max_lag_s:
            raise ValueError(
                f"A window of {self.window_s:g} s gives lags up to {self.window_s / 2:g} s, "
                f"not {self.max_lag_s:g} s."
            )
        if self.lag_samples > MOST_LAG_SAMPLES:
            raise ValueError(
                f"At {self.rate_hz:g} Hz the largest lag can be at most "
                f"{MOST_LAG_SAMPLES / self.rate_hz:g} s."
            )

    @property
    def window_samples(self) -> int:
        return round(self.window_s * self.rate_hz)

    @property
    def lag_samples(self) -> int:
        """On each side of zero."""
        return round(self.max_lag_s * self.rate_hz)


@dataclass(frozen=True)
class CodaSettings:
    """The part of the correlations that is measured, from `start_s` to `end_s` of lag."""

    correlation: CorrelationSettings
    start_s: float
    end_s: float
    method: Method = "stretching"
    sides: Sides = "both"
    max_change_percent: float = 5.0
    min_cc: float = 0.5
    # Of the cross-spectra. None is one period of the lowest frequency.
    moving_window_s: float | None = None

    def __post_init__(self) -> None:
        made = self.correlation
        if self.end_s > made.max_lag_s:
            raise ValueError(
                f"The coda cannot end at {self.end_s:g} s: the largest lag is {made.max_lag_s:g} s."
            )
        if self.window_s * made.high_hz < 2 and self.moving_window_s:
            raise ValueError(f"The moving window must last at least {2 / made.high_hz:.3g} s.")
        least_s = max(2 / made.low_hz, 1.5 * self.window_s * (self.method == "mwcs"))
        if not 0 <= self.start_s <= self.last_s - least_s:
            raise ValueError(
                f"A coda from {self.start_s:.3g} to {self.last_s:.3g} s is too short. At these "
                f"settings it must last {least_s:.3g} s, and cannot start before 0."
            )
        most_percent = 100 * MOST_CYCLES_SEARCHED / (made.high_hz * self.end_s)
        if not 0 < self.max_change_percent <= min(most_percent, 20):
            raise ValueError(
                f"With this band and coda, changes up to {min(most_percent, 20):.3g}% can be "
                "searched for."
            )

    @property
    def window_s(self) -> float:
        return self.moving_window_s or 1 / self.correlation.low_hz

    @property
    def last_s(self) -> float:
        """The end, or as near it as the reference reaches when it is squeezed the most."""
        made = self.correlation
        return min(self.end_s, made.max_lag_s / (1 + self.max_change_percent / 100))

    @property
    def side_count(self) -> int:
        return 2 if self.sides == "both" else 1


def check_band(high_hz: float, rate_hz: float, whose: str) -> None:
    if not holds_band(high_hz, rate_hz):
        raise ValueError(
            f"The band reaches {high_hz:g} Hz, but {whose} at {rate_hz:g} Hz is usable only up to "
            f"{USABLE_SHARE * rate_hz:g} Hz."
        )


def holds_band(high_hz: float, rate_hz: float) -> bool:
    """A true rate may be a little under its nominal one."""
    return high_hz <= USABLE_SHARE * rate_hz * 1.001
