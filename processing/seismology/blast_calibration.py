"""Speeds and site delays from blasts whose positions are known.

Scaling every layer's speed alike leaves the rays where they are, so an arrival time is linear in
all that is unknown:

    time = firing time + slowness factor of the phase × model's travel time + site's delay

Blasts in one pit cannot tell a wrong speed from delays that grow with distance. So delays are
taken to scatter about zero, by as much as best explains the picks, and the speeds' errors include
that doubt.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from processing.seismology.geometry import Position
from processing.seismology.location import Observation
from processing.seismology.recording import SECOND_NS
from processing.seismology.travel_times import travel_times_for
from processing.seismology.velocity_model import Layer, LayeredModel, Phase

Delays = Mapping[tuple[str, Phase], float]

# An electronic detonator on GPS time, and the first hole's place within the pattern
_FIRING_ERROR_S = 0.005
_SPREADS_S = 0.001 * 2.0 ** np.arange(9)
# Residuals are weighted as Student's t with this many degrees of freedom, to survive wrong picks.
_FREEDOM = 4
_ROUNDS = 12
_WRONG_BEYOND = 5


class CalibrationError(ValueError):
    """Its text says what the blasts lack."""


@dataclass(frozen=True)
class KnownBlast:
    position: Position
    observations: tuple[Observation, ...]
    fired_ns: int | None = None  # Only if it is known to a few milliseconds


@dataclass(frozen=True)
class Calibration:
    model: LayeredModel
    delays_s: dict[tuple[str, Phase], float]
    delay_errors_s: dict[tuple[str, Phase], float]
    speed_factors: dict[Phase, float]  # New speed over old
    speed_errors: dict[Phase, float]  # One standard deviation, as a share of the speed
    rms_s: float  # Of the picks that fit
    wrong_picks: int
    wrong_firing_times: tuple[int, ...]  # The blasts' places in the list


@dataclass(frozen=True)
class _Equation:
    terms: Mapping[Hashable, float]
    value: float
    error: float
    kind: str  # "pick", "firing", "delay" or "speed"


def calibrate(blasts: Sequence[KnownBlast], model: LayeredModel) -> Calibration:
    data = [one for n, blast in enumerate(blasts) for one in _equations(n, blast, model)]
    picks = sum(one.kind == "pick" for one in data)
    if picks < sum(blast.fired_ns is None for blast in blasts) + 4:
        raise CalibrationError(f"The blasts have only {picks} usable picks: too few to calibrate.")
    sites = sorted({one.site for blast in blasts for one in blast.observations})
    system = _System(data + _priors(sites, model))
    system.fit()
    return _result(system, sites, model)


def with_delays(observations: Sequence[Observation], delays_s: Delays) -> list[Observation]:
    return [replace(one, delay_s=delays_s.get((one.site, one.phase), 0.0)) for one in observations]


def _equations(number: int, blast: KnownBlast, model: LayeredModel) -> list[_Equation]:
    rays = travel_times_for(model)
    zero_ns = min((one.time_ns for one in blast.observations if one.timed), default=0)
    by_site: dict[str, dict[Phase, _Equation]] = {}
    for one in sorted(blast.observations, key=lambda one: -one.time_ns):
        travel_s = rays.time_s(one.phase, blast.position, one.sensor)
        terms: dict[Hashable, float] = {one.phase: travel_s, (one.site, one.phase): 1}
        site_zero_ns = min(o.time_ns for o in blast.observations if o.site == one.site)
        time_s = (one.time_ns - (zero_ns if one.timed else site_zero_ns)) / SECOND_NS
        equation = _Equation(
            terms | ({number: 1} if one.timed else {}), time_s, one.uncertainty_s, "pick"
        )
        by_site.setdefault(one.site, {})[one.phase] = equation
    equations: list[_Equation] = []
    for pair in by_site.values():
        if number in next(iter(pair.values())).terms:
            equations += pair.values()
        elif len(pair) == 2:
            equations.append(_difference(pair["S"], pair["P"]))
    if blast.fired_ns is not None and zero_ns:
        fired_s = (blast.fired_ns - zero_ns) / SECOND_NS
        equations.append(_Equation({number: 1}, fired_s, _FIRING_ERROR_S, "firing"))
    return equations


def _difference(s: _Equation, p: _Equation) -> _Equation:
    """S−P, which is all that a site without GPS time can give."""
    terms = {**s.terms, **{name: -size for name, size in p.terms.items()}}
    return _Equation(terms, s.value - p.value, math.hypot(s.error, p.error), "pick")


def _priors(sites: Sequence[str], model: LayeredModel) -> list[_Equation]:
    """Blasts often give no S picks. S then follows P, as it does in the model."""
    ratio = model.layers[0].vp_km_s / model.layers[0].vs_km_s
    priors = [_Equation({"P": 1}, 1, 0.5, "speed"), _Equation({"S": 1, "P": -1}, 0, 0.2, "speed")]
    for site in sites:
        priors.append(_Equation({(site, "P"): 1}, 0, 0, "delay"))
        priors.append(_Equation({(site, "S"): 1, (site, "P"): -ratio}, 0, 0, "delay"))
    return priors


class _System:
    """Weighted least squares, whose weights and two spreads are found by iteration."""

    def __init__(self, equations: Sequence[_Equation]) -> None:
        self.equations = equations
        names = dict.fromkeys(name for one in equations for name in one.terms)
        self.columns = {name: column for column, name in enumerate(names)}
        self.matrix = np.zeros((len(equations), len(names)))
        for row, one in enumerate(equations):
            self.matrix[row, [self.columns[name] for name in one.terms]] = list(one.terms.values())
        self.values = np.array([one.value for one in equations])
        self.errors = np.array([one.error for one in equations])
        self.kinds = np.array([one.kind for one in equations])

    def fit(self) -> None:
        is_data = np.isin(self.kinds, ["pick", "firing"])
        # Firing times start untrusted: one that is wrong by seconds would bend everything else.
        trust = np.where(self.kinds == "firing", 1e-6, 1.0)
        variances = self._variances(_SPREADS_S[-3], _SPREADS_S[-3])
        for round_ in range(_ROUNDS):
            if round_ % 3 == 2:
                options = (self._variances(*pair) for pair in product(_SPREADS_S, repeat=2))
                variances = max(options, key=lambda option: self._evidence(trust / option))
            self.solution, self.normal = self._solve(trust / variances)
            self.residuals = self.values - self.matrix @ self.solution
            self.deviations = np.abs(self.residuals) / np.sqrt(variances)
            weights = (_FREEDOM + 1) / (_FREEDOM + self.deviations**2)
            trust = np.where(is_data, np.minimum(weights, 1), 1)
            trust[is_data & (self.deviations > 2 * _WRONG_BEYOND)] *= 0.01

    def _variances(self, scatter_s: float, delay_spread_s: float) -> NDArray[np.float64]:
        spreads = (self.kinds == "pick") * scatter_s + (self.kinds == "delay") * delay_spread_s
        return self.errors**2 + spreads**2

    def _solve(self, weights: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray]:
        weighted = self.matrix.T * weights
        normal = weighted @ self.matrix
        return np.linalg.solve(normal, weighted @ self.values), normal

    def _evidence(self, weights: NDArray[np.float64]) -> float:
        """Twice the log of the picks' probability, the unknowns integrated out."""
        solution, normal = self._solve(weights)
        misfit = weights @ (self.values - self.matrix @ solution) ** 2
        return float(np.log(weights).sum() - misfit - np.linalg.slogdet(normal)[1])


def _result(system: _System, sites: Sequence[str], model: LayeredModel) -> Calibration:
    phases: tuple[Phase, ...] = ("P", "S")
    values = dict(zip(system.columns, system.solution.tolist(), strict=True))
    deviations = np.sqrt(np.diag(np.linalg.inv(system.normal)))
    errors = dict(zip(system.columns, deviations.tolist(), strict=True))
    is_pick, is_wrong = system.kinds == "pick", system.deviations > _WRONG_BEYOND
    if 3 * (is_pick & is_wrong).sum() > is_pick.sum():
        raise CalibrationError("Over a third of the picks do not fit. Check the blasts' positions.")
    wrong_times = np.flatnonzero(is_wrong & (system.kinds == "firing")).tolist()
    numbers = [name for row in wrong_times for name in system.equations[row].terms]
    return Calibration(
        model=_scaled(model, values["P"], values["S"]),
        delays_s={key: round(values[key], 4) for key in product(sites, phases)},
        delay_errors_s={key: errors[key] for key in product(sites, phases)},
        speed_factors={phase: 1 / values[phase] for phase in phases},
        speed_errors={phase: errors[phase] / values[phase] for phase in phases},
        rms_s=float(np.sqrt(np.mean(system.residuals[is_pick & ~is_wrong] ** 2))),
        wrong_picks=int((is_pick & is_wrong).sum()),
        wrong_firing_times=tuple(number for number in numbers if isinstance(number, int)),
    )


def _scaled(model: LayeredModel, p_slowness: float, s_slowness: float) -> LayeredModel:
    try:
        return LayeredModel(
            tuple(
                Layer(
                    layer.top_depth_km,
                    round(layer.vp_km_s / p_slowness, 3),
                    round(layer.vs_km_s / s_slowness, 3),
                )
                for layer in model.layers
            )
        )
    except ValueError as error:
        raise CalibrationError(
            f"The picks call for speeds that no rock has. {error} Check the blasts' positions."
        ) from error
