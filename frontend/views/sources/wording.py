"""Estimates as text, with the sign of a bound and only the digits that they deserve."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from frontend.templatetags.figures import NONE, fixed, significant
from processing.sources.quantities import OF_EVENT, Values

_SIGNS = {"lower": "≥ ", "upper": "≤ ", None: ""}
_IN_POWERS = ("moment_n_m", "energy_j", "apparent_volume_m3")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Figure:
    """`reach` is the 90% interval, or else why there is none."""

    label: str
    unit: str
    text: str
    reach: str


def figures(values: Values | None, names: Iterable[str]) -> list[Figure]:
    return [_figure(values or {}, name) for name in names]


def _figure(values: Values, name: str) -> Figure:
    quantity, one = OF_EVENT[name], values.get(name)
    if one is None:
        return Figure(quantity.label, "", NONE, "not known")
    reach = f"{one.bound} bound"
    if one.low is not None and one.high is not None:
        reach = f"{_number(one.low, name)} to {_number(one.high, name)}"
    return Figure(
        quantity.label, quantity.unit, _SIGNS[one.bound] + _number(one.value, name), reach
    )


def _number(value: float, name: str) -> str:
    if name.endswith("mw"):
        return fixed(value, 2)
    if name == "energy_lost":
        return f"{math.floor(100 * value)}%"
    if value == 0 or (1e-4 <= value < 1e5 and name not in _IN_POWERS):
        return significant(value)
    digits, _, power = f"{value:.1e}".partition("e")
    return f"{digits}×10{str(int(power)).translate(_RAISED)}"
