"""The names of all that is measured. Rows, the API, exports, pages and the command share them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from processing.seismology.source.estimates import Estimate

if TYPE_CHECKING:
    from processing.seismology.source.parameters import Fit
    from processing.seismology.source.totals import Totals

Values = dict[str, Estimate | None]
Stored = dict[str, list[float | None]]


@dataclass(frozen=True)
class Quantity:
    label: str
    unit: str = ""
    meaning: str = ""

    @property
    def heading(self) -> str:
        return self.label + f" ({self.unit})" * bool(self.unit)


_SHARED = {
    "mw": Quantity("Mw", "", "Moment magnitude."),
    "moment_n_m": Quantity("Moment", "N·m"),
    "corner_hz": Quantity("Corner", "Hz"),
    "radius_m": Quantity("Radius", "m", "Brune's."),
    "stress_drop_mpa": Quantity("Stress drop", "MPa"),
    "energy_j": Quantity("Energy", "J", "Radiated, corrected for attenuation and bandwidth."),
    "t_star_s": Quantity("t*", "s", "Attenuation, as in exp(−π t* f)."),
    "q": Quantity("Q", "", "Travel time over t*, with the site's own term left in."),
    "f_max_hz": Quantity("f max", "Hz", "1/(π t*)."),
    "kappa_f0": Quantity("κf₀", "", "π t* times the corner. Above 1 they are hard to part."),
    "energy_lost": Quantity("Energy lost", "", "The share that attenuation took, from 0 to 1."),
}
OF_RAY = _SHARED | {"plateau_m_s": Quantity("Plateau", "m·s")}
OF_EVENT = _SHARED | {
    "apparent_stress_mpa": Quantity("Apparent stress", "MPa", "Rigidity × energy / moment."),
    "apparent_volume_m3": Quantity("Apparent volume", "m³", "Moment over twice apparent stress."),
    "s_to_p_energy": Quantity("S/P energy"),
    "r_vmax_m2_s": Quantity("R·v max", "m²/s", "Distance times the S wave's peak velocity."),
    "rho_r_amax_mpa": Quantity("ρR·a max", "MPa", "Density × distance × its peak acceleration."),
    "p_mw": Quantity("Mw from P"),
    "p_corner_hz": Quantity("P corner", "Hz"),
    "p_energy_j": Quantity("P energy", "J"),
    "s_energy_j": Quantity("S energy", "J"),
}


def ray_values(fit: "Fit | None") -> Values:
    if fit is None:
        return dict.fromkeys(OF_RAY)
    return vars(fit.size) | vars(fit.loss) | {"plateau_m_s": fit.plateau_m_s}


def event_values(totals: "Totals | None") -> Values:
    if totals is None:
        return dict.fromkeys(OF_EVENT)
    found = vars(totals) | vars(totals.size) | vars(totals.loss)
    for phase, size in totals.phases.items():
        found |= {f"{phase.lower()}_{name}": value for name, value in vars(size).items()}
    return {name: found.get(name) for name in OF_EVENT}


def rounded(value: float, digits: int = 4) -> float:
    return float(f"{value:.{digits}g}")


def stored(values: Values) -> Stored:
    """As [value, low, high], with null for the side that a bound leaves open."""
    return {
        name: [part and rounded(part) for part in (one.value, one.low, one.high)]
        for name, one in values.items()
        if one
    }


def restored(found: Mapping[str, Sequence[float]], names: Mapping[str, Quantity]) -> Values:
    return {name: Estimate(*found[name]) if name in found else None for name in names}
