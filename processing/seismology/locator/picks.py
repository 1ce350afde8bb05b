"""What goes into a location: the picks, checked and put in a fixed order, and the settings."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from processing.seismology.geometry import Position
from processing.seismology.locator.compiled import Floats
from processing.seismology.velocity_model import DEPTH_LIMITS_KM, Phase

MAX_OBSERVATIONS = 2000
MAX_ERROR_S = 1000.0
# A tenth of a sample at 1 kHz, and about what the travel-time tables are good to.
LEAST_ERROR_S = 1e-4
MOST_NAMES = 12


class LocationError(ValueError):
    """The picks cannot be located. The message names them and says why."""


@dataclass(frozen=True)
class Observation:
    """A pick. `timed` is false where the site's clock is not trusted, so only S−P counts.

    `uncertainty_s` is one standard deviation. `delay_s` is added to the predicted time.
    """

    site: str
    phase: Phase
    time_ns: int
    uncertainty_s: float
    sensor: Position
    timed: bool = True
    delay_s: float = 0.0


@dataclass(frozen=True)
class LocatorSettings:
    likelihood: Literal["l2", "edt"] = "edt"
    # About 5% of the travel time across a network a few kilometres wide.
    model_error_s: float = 0.05
    fixed_depth_km: float | None = None
    # For picks that state no uncertainty: a few samples at 50 Hz, and more for S, in P's coda.
    default_p_uncertainty_s: float = 0.05
    default_s_uncertainty_s: float = 0.1

    def __post_init__(self) -> None:
        if self.likelihood not in ("l2", "edt"):
            raise ValueError(f"The likelihood must be l2 or edt, not {self.likelihood!r}.")
        for name, value in (
            ("model error", self.model_error_s),
            ("default P uncertainty", self.default_p_uncertainty_s),
            ("default S uncertainty", self.default_s_uncertainty_s),
        ):
            if not 0 <= value <= MAX_ERROR_S:
                raise ValueError(f"The {name} is {value:g}, but must be 0 to {MAX_ERROR_S:g} s.")
        highest, deepest = DEPTH_LIMITS_KM
        if self.fixed_depth_km is not None and not highest <= self.fixed_depth_km <= deepest:
            raise ValueError(
                f"The fixed depth is {self.fixed_depth_km:g}, "
                f"but must be from {highest:g} to {deepest:g} km."
            )


@dataclass(frozen=True)
class Picks:
    """The picks in use: first the timed ones by time, then P and S of each untimed site in turn.

    Times are corrected for delays. Timed ones count from `zero_ns`, and an untimed site's from
    its own P pick, so that no clock error costs precision.
    """

    used: tuple[Observation, ...]
    indices: tuple[int, ...]
    timed: int
    zero_ns: int
    times_s: Floats
    variances_s2: Floats
    unknowns: int

    @property
    def differences(self) -> int:
        """How many independent time differences there are to fix the position."""
        return max(self.timed - 1, 0) + (len(self.used) - self.timed) // 2


def names(observations: Iterable[Observation]) -> str:
    return listed([f"{each.site} {each.phase}" for each in observations])


def listed(items: Sequence[str]) -> str:
    more = f" and {len(items) - MOST_NAMES} more" if len(items) > MOST_NAMES else ""
    return ", ".join(items[:MOST_NAMES]) + more


def states_uncertainty(observation: Observation) -> bool:
    return observation.uncertainty_s > 0  # false for NaN too


def usable_picks(observations: Sequence[Observation], settings: LocatorSettings) -> Picks:
    if len(observations) > MAX_OBSERVATIONS:
        raise LocationError(
            f"There are {len(observations):,} picks; the limit is {MAX_OBSERVATIONS:,} an event."
        )
    for observation in observations:
        if fault := _fault(observation):
            raise LocationError(f"Pick {names([observation])}: {fault}.")
    variances = [_variance_s2(observation, settings) for observation in observations]
    first = _first_arrivals(observations, variances)
    _check_order(observations, first)
    timed, paired = _split_by_clock(observations, first)
    used = tuple(observations[i] for i in timed + paired)
    zero_ns = int(used[len(timed) // 2].time_ns) if used else 0
    zeros_ns = [zero_ns] * len(timed) + [observations[i].time_ns for i in paired[::2] for _ in "PS"]
    times_s = [(o.time_ns - zero) / 1e9 - o.delay_s for o, zero in zip(used, zeros_ns, strict=True)]
    picks = Picks(
        used=used,
        indices=tuple(timed + paired),
        timed=len(timed),
        zero_ns=zero_ns,
        times_s=np.array(times_s),
        variances_s2=np.array([variances[i] for i in timed + paired]),
        unknowns=3 if settings.fixed_depth_km is None else 2,
    )
    if picks.differences < picks.unknowns:
        raise LocationError(_too_few(observations, picks))
    return picks


def _fault(observation: Observation) -> str | None:
    sensor, (highest, deepest) = observation.sensor, DEPTH_LIMITS_KM
    if observation.phase not in ("P", "S"):
        return "its phase must be P or S"
    if not (abs(sensor.latitude) <= 90 and abs(sensor.longitude) <= 360):
        return f"{sensor.latitude:g}, {sensor.longitude:g} is not a latitude and longitude"
    if not highest <= sensor.depth_km <= deepest:
        return f"its sensor's depth is {sensor.depth_km:g}, not from {highest:g} to {deepest:g} km"
    if not abs(observation.time_ns) < 2**63:
        return "its time must be between the years 1678 and 2262"
    if observation.uncertainty_s > MAX_ERROR_S:
        return f"its uncertainty is {observation.uncertainty_s:g}; the limit is {MAX_ERROR_S:g} s"
    if not math.fabs(observation.delay_s) <= MAX_ERROR_S:
        return f"its delay is {observation.delay_s:g}; the limit is {MAX_ERROR_S:g} s either way"
    return None


def _variance_s2(observation: Observation, settings: LocatorSettings) -> float:
    uncertainty_s = observation.uncertainty_s
    if not states_uncertainty(observation):
        is_p = observation.phase == "P"
        uncertainty_s = (
            settings.default_p_uncertainty_s if is_p else settings.default_s_uncertainty_s
        )
    return max(uncertainty_s**2 + settings.model_error_s**2, LEAST_ERROR_S**2)


def _first_arrivals(
    observations: Sequence[Observation], variances: Sequence[float]
) -> dict[tuple[str, str], int]:
    """The index of each site's earliest pick of each phase, in order of time."""
    ranked = sorted(
        (o.time_ns, o.site, o.phase, variances[i], not o.timed, o.delay_s, o.sensor.depth_km, i)
        for i, o in enumerate(observations)
    )
    first: dict[tuple[str, str], int] = {}
    for rank in ranked:
        first.setdefault((rank[1], rank[2]), rank[-1])
    return first


def _check_order(observations: Sequence[Observation], first: dict[tuple[str, str], int]) -> None:
    faults = []
    for (site, phase), index in first.items():
        if phase == "S" and (site, "P") in first:
            lead_s = (observations[first[site, "P"]].time_ns - observations[index].time_ns) / 1e9
            if lead_s >= 0:
                when = f"{lead_s:g} s before" if lead_s else "at the same time as"
                faults.append(f"{site} S is {when} {site} P")
    if faults:
        raise LocationError(f"S must come after P, but {listed(faults)}. Move or remove a pick.")


def _split_by_clock(
    observations: Sequence[Observation], first: dict[tuple[str, str], int]
) -> tuple[list[int], list[int]]:
    """A site with one untimed pick is untimed for both: they share its clock."""
    untimed = {site for (site, _), index in first.items() if not observations[index].timed}
    timed = [index for (site, _), index in first.items() if site not in untimed]
    complete = [site for site in sorted(untimed) if (site, "P") in first and (site, "S") in first]
    return timed, [first[site, phase] for site in complete for phase in "PS"]


def _too_few(observations: Sequence[Observation], picks: Picks) -> str:
    message = (
        f"Too few picks to locate: {names(picks.used) or 'none can be used'}. It takes "
        f"{picks.unknowns + 1} picks with GPS time, or P and S at {picks.unknowns} sites without."
    )
    if unused := [each for i, each in enumerate(observations) if i not in picks.indices]:
        message += (
            f" Repeated picks, and lone ones without GPS time, do not count: {names(unused)}."
        )
    return message
