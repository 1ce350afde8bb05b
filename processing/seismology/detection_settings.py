"""What a network can set about its trigger and association, and the table to build a form from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from processing.seismology.filters import FLAT_SHARE


@dataclass(frozen=True)
class Knob:
    name: str
    label: str
    unit: str
    help: str
    least: float
    most: float
    is_whole: bool = False

    def check(self, value: object) -> None:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        kind = "a whole number" if self.is_whole else "a number"
        if (
            not isinstance(value, int | float)
            or not (is_number and self.least <= value <= self.most)
            or (self.is_whole and value % 1)
        ):
            limits = f"{self.least:g} to {self.most:g} {self.unit}".strip()
            raise ValueError(f"{self.label} is {value!r}, but must be {kind} from {limits}.")


KNOBS = (
    Knob(
        "trigger_ratio",
        "Trigger ratio",
        "",
        "A site triggers when the power of its shaking rises this many times over the background. "
        "Lower finds smaller events, and more noise.",
        3,
        1000,
    ),
    Knob(
        "min_sites",
        "Least sites",
        "",
        "An event must trigger this many sites. Raise it if too many possible events are noise.",
        2,
        50,
        is_whole=True,
    ),
    Knob(
        "low_hz",
        "Lowest frequency",
        "Hz",
        "Raise it to ignore wind, surf and distant earthquakes.",
        1,
        10,
    ),
    Knob(
        "high_hz",
        "Highest frequency",
        "Hz",
        "Lower it to get below the hum of machinery. Below 20 Hz, the full-rate peaks are ignored.",
        4,
        20,
    ),
    Knob(
        "sta_s",
        "Short window",
        "s",
        "How long shaking is averaged. Longer ignores knocks, and misses the smallest events.",
        0.2,
        2,
    ),
    Knob(
        "lta_s",
        "Background window",
        "s",
        "How far back the background is measured. Longer suits slow onsets, shorter suits swarms.",
        2,
        60,
    ),
    Knob(
        "clock_error_s",
        "Clock error without GPS",
        "s",
        "How wrong the clock of a site without GPS may be. Its windows are widened by this much.",
        0,
        30,
    ),
)
# Among more sites than this, some pair is always shaken together by chance or by one machine.
_MOST_FOR_PAIRS = 12
TOP_HZ = 20.0


@dataclass(frozen=True)
class DetectionSettings:
    # Steady noise reaches this a few times an hour. Association weighs a trigger by its strength.
    trigger_ratio: float = 5.0
    min_sites: int = 2
    # Above the microseisms, and up to where the 50 Hz stream is flat.
    low_hz: float = 2.0
    high_hz: float = TOP_HZ
    # A few periods of the bands.
    sta_s: float = 0.4
    # Ten short windows steady the noise level.
    lta_s: float = 4.0
    # A computer's clock that is set over a network, now and then.
    clock_error_s: float = 2.0

    def __post_init__(self) -> None:
        for knob in KNOBS:
            knob.check(getattr(self, knob.name))
        if self.high_hz < 2 * self.low_hz:
            raise ValueError("The highest frequency must be at least twice the lowest.")
        if self.lta_s < 5 * self.sta_s:
            raise ValueError("The background window must be at least five times the short window.")

    @classmethod
    def for_network(cls, site_count: int) -> Self:
        return cls(min_sites=2 if site_count <= _MOST_FOR_PAIRS else 3)

    def overridden(self, overrides: Mapping[str, Any]) -> Self:
        """None, like an absent name, leaves a setting as it is."""
        names = [knob.name for knob in KNOBS]
        if unknown := sorted(overrides.keys() - set(names)):
            raise ValueError(f"There is no setting {unknown[0]!r}. There are {', '.join(names)}.")
        return replace(self, **{k: value for k, value in overrides.items() if value is not None})

    def bands_hz(self, rate_hz: float) -> list[tuple[float, float]]:
        """Two octaves from the bottom, two from the middle, and the top one that a rate holds."""
        high_hz = min(self.high_hz, FLAT_SHARE * rate_hz)
        low_hz = min(self.low_hz, high_hz / 2)
        corners_hz = {round(low_hz * (high_hz / 2 / low_hz) ** share, 2) for share in (0, 0.5, 1)}
        return [(corner_hz, min(4 * corner_hz, high_hz)) for corner_hz in sorted(corners_hz)]


DEFAULTS = DetectionSettings()
