"""`rsn analyse source`."""

import argparse
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tqdm import tqdm

from processing.seismology.source.estimates import Estimate
from processing.sources.quantities import Values, event_values, ray_values
from processing.sources.setup import DEFAULTS, checked
from rsn.analysis import Analysis, Findings, number
from rsn.tables import add_table_arguments, table_options

if TYPE_CHECKING:
    from processing.seismology.source.event import SourceResult

_OPTIONS = {
    "--density": ("density_kg_m3", "KG_M3", f"at the source; default: {DEFAULTS.density_kg_m3:g}"),
    "--vs": ("vs_km_s", "KM_S", "at the source; default: the model's"),
    "--vp": ("vp_km_s", "KM_S", "default: in the model's ratio to the S speed"),
    "--free-surface": ("free_surface", "FACTOR", "for all sensors; default: by each one's burial"),
    "--radiation-p": ("radiation_p", "FACTOR", f"default: {DEFAULTS.radiation_p:g}"),
    "--radiation-s": ("radiation_s", "FACTOR", f"default: {DEFAULTS.radiation_s:g}"),
    "--min-snr": ("min_snr", "RATIO", f"of the usable band; default: {DEFAULTS.min_snr:g}"),
}
# Each column's quantity. A table has the first few, and marks bounds by a sign.
_IN_TABLE = {
    "mw": "mw",
    "fc_hz": "corner_hz",
    "t_star_s": "t_star_s",
    "stress_drop_mpa": "stress_drop_mpa",
    **{name: name for name in ("moment_n_m", "radius_m", "energy_j", "q")},
}
_MORE = (
    *("f_max_hz", "kappa_f0", "energy_lost", "apparent_stress_mpa", "s_to_p_energy"),
    *("r_vmax_m2_s", "rho_r_amax_mpa"),
)
_OF_RAY = ("network", "hypocentral_km", "used", "joint_mw", "joint_t_star_s")
_SIGNS = {"lower": "≥", "upper": "≤", None: ""}


class SourceAnalysis(Analysis):
    help = "Moment, corner frequency, attenuation, stress drop and energy, from P and S spectra."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument(
            "folder",
            type=Path,
            metavar="FOLDER",
            help="with waveforms/, stations.xml, model.csv, events.csv and any picks.csv",
        )
        for flag, (name, metavar, text) in _OPTIONS.items():
            parser.add_argument(flag, dest=name, type=number, metavar=metavar, help=text)
        parser.add_argument(
            "--band", type=number, nargs=2, metavar=("LO", "HI"), help="fit within this, in Hz"
        )
        add_table_arguments(parser)

    def run(self, options: dict[str, Any]) -> Findings:
        given = {name: options[name] for name, _, _ in _OPTIONS.values()}
        settings = checked(
            given | dict(zip(("low_hz", "high_hz"), options["band"] or (), strict=False))
        )

        from processing.events.recording_folders import read_folder
        from processing.seismology.source.event import measure_source
        from processing.seismology.source.sites import SiteRecord
        from processing.sources.spectra_plot import MOST_EVENTS, spectra_figure

        notes: list[str] = []
        rows: list[dict[str, object]] = []
        drawn: list[tuple[str, SourceResult]] = []
        events = read_folder(options["folder"], table_options(options), notes)
        for event in tqdm(events, "Measuring", unit="event", disable=None, leave=False):
            records = [SiteRecord(s.recording, s.burial_m, s.arrivals_ns) for s in event.sites]
            result = measure_source(event.position, records, event.model, settings)
            rows += _rows(event.name, result, options["format"])
            notes += _notes(event.name, result)
            if len(drawn) < MOST_EVENTS and result.totals:
                drawn.append((event.name, result))
        return Findings(rows, lambda: spectra_figure(drawn), notes)


def _rows(event: str, result: "SourceResult", form: str) -> list[dict[str, object]]:
    """The event's, then each spectrum's own fit."""
    if result.totals is None:
        return []
    found = [("ALL", result.totals.phase, event_values(result.totals), dict.fromkeys(_OF_RAY, ""))]
    rows: list[dict[str, object]] = []
    for station, phase, values, more in (*found, *_fitted(result)):
        cells = _csv_cells(values) | more if form == "csv" else _table_cells(values)
        rows.append({"event": event, "station": station, "phase": phase} | cells)
    return rows


def _fitted(result: "SourceResult") -> Iterator[tuple[str, str, Values, dict[str, Any]]]:
    for one in result.rays:
        if one.joint:
            network, station = one.observed.site.split(".")
            ray, joint = one.observed.ray, (one.joint.size.mw, one.joint.loss.t_star_s)
            more = network, _number(ray.distance_m / 1000), int(one.is_used), *map(_value, joint)
            yield station, ray.phase, ray_values(one.own), dict(zip(_OF_RAY, more, strict=True))


def _number(value: float | None) -> Decimal | str:
    return "" if value is None else Decimal(f"{value:.4g}")


def _value(one: Estimate | None) -> Decimal | str:
    return _number(one.value if one else None)


def _csv_cells(values: Values) -> dict[str, object]:
    """Values first, then each one's 90% interval, and `lower` or `upper` if it is a bound."""
    columns = _IN_TABLE | {name: name for name in _MORE}
    found = {column: values.get(name) for column, name in columns.items()}
    cells: dict[str, object] = {column: _value(one) for column, one in found.items()}
    for column, one in found.items():
        cells[f"{column}_low"] = _number(one.low if one else None)
        cells[f"{column}_high"] = _number(one.high if one else None)
        cells[f"{column}_bound"] = (one and one.bound) or ""
    return cells


class _Figure:
    """Text that a table sets to the right, as it does numbers."""

    def __init__(self, one: Estimate | None, form: str) -> None:
        self._text = f"{_SIGNS[one.bound]}{one.value:{form}}" if one else "-"

    def __str__(self) -> str:
        return self._text


def _table_cells(values: Values) -> dict[str, object]:
    forms = {"mw": "z.2f", "moment_n_m": ".1e", "energy_j": ".1e", "q": ".0f", "radius_m": ".4g"}
    return {
        column: _Figure(values[name], forms.get(name, ".3g")) for column, name in _IN_TABLE.items()
    }


def _notes(event: str, result: "SourceResult") -> list[str]:
    reasons = ((r.observed, r.observed.refusal or r.aside) for r in result.rays)
    notes = [f"{event}, {one.site} {one.ray.phase}: {why}" for one, why in reasons if why]
    own = result.totals.notes if result.totals else ["No spectrum could be fitted."]
    return notes + [f"{event}: {note}" for note in own]
