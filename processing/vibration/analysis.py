"""`rsn analyse ground-motion`."""

from argparse import ArgumentParser
from collections.abc import Iterator
from decimal import Decimal
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rsn.analysis import Analysis, Findings, number
from rsn.errors import InputError
from rsn.tables import add_table_arguments, table_options

if TYPE_CHECKING:
    from processing.events.recording_folders import RecordedEvent
    from processing.seismology.ground_motion import MotionSettings

Row = dict[str, Any]


class GroundMotionAnalysis(Analysis):
    help = "Peak ground motion and Richter magnitude, at each site for each event of a folder."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "folder", type=Path, help="with waveforms/, stations.xml, model.csv and events.csv"
        )
        parser.add_argument("--low-hz", type=number, default=1.0, help="the band is flat from here")
        parser.add_argument("--at-samples", action="store_true", help="do not look between samples")
        parser.add_argument(
            "--window",
            type=number,
            metavar="S",
            help="measure this long from the origin, and not by the arrivals",
        )
        add_table_arguments(parser)

    def run(self, options: dict[str, Any]) -> Findings:
        from processing.events.recording_folders import read_folder
        from processing.seismology.ground_motion import MotionSettings

        try:
            band = MotionSettings(options["low_hz"])
        except ValueError as error:
            raise InputError(str(error)) from error
        if options["window"] is not None and not 1 <= options["window"] <= 170:
            raise InputError("--window must be from 1 to 170 s.")
        notes: list[str] = []
        events = read_folder(options["folder"], table_options(options), notes)
        rows = [row for event in events for row in _rows(event, band, options, notes)]
        if options["format"] != "csv":
            rows = [{name: value for name, value in row.items() if name != "notes"} for row in rows]
        return Findings(rows, lambda: _figure(rows), notes)


def _rows(
    event: "RecordedEvent", band: "MotionSettings", options: dict[str, Any], notes: list[str]
) -> Iterator[Row]:
    from processing.seismology.geometry import hypocentral_km
    from processing.seismology.ground_motion import measure, motion_window
    from processing.seismology.magnitude import network_magnitude
    from processing.seismology.recording import to_ns
    from processing.seismology.vibration import measure_vibration

    windows = {}
    for site in event.sites:
        p_ns, s_ns = site.arrivals_ns["P"], site.arrivals_ns["S"]
        fixed = options["window"] and (event.time_ns, event.time_ns + to_ns(options["window"]))
        window = fixed or motion_window(p_ns, max(s_ns, p_ns), None)
        if not window or window[1] - window[0] > to_ns(300):
            raise InputError(f"{event.name}: the picks at {site.recording.site} are minutes apart.")
        windows[site.recording] = window
    distances_km = {one.site: hypocentral_km(event.position, one.position) for one in windows}
    size = network_magnitude(
        [measure(one, *window, band) for one, window in windows.items()], distances_km
    )
    if size.value is not None:
        notes.append(f"{event.name}: ML {size.value:.2f} ± {size.uncertainty:.2f}.")
    for (recording, window), part in zip(windows.items(), size.sites, strict=True):
        found = measure_vibration(
            recording, *window, band, between_samples=not options["at_samples"]
        )
        network, station = recording.site.split(".")
        is_missing = found.ppv_vector_mm_s is None
        figures = (
            "ppv_vector_mm_s",
            "pd_vector_mm",
            "pa_vector_mm_s2",
            "frequency_hz",
            "dominant_hz",
            "duration_s",
        )
        yield {
            "event": event.name,
            "network": network,
            "station": station,
            **{name: _digits(getattr(found, name), "4g") for name in figures[:2]},
            "ml": _digits(part.value if part.used or part.is_sound else None, "2f"),
            "standing": "missing"
            if is_missing
            else "lower-bound"
            if found.lower_bound
            else "final",
            "distance_km": _digits(part.hypocentral_km, "2f"),
            **{name: _digits(getattr(found, name), "3g") for name in (*figures[2:], "high_hz")},
            "notes": " ".join(dict.fromkeys([*found.notes, part.note])).strip(),
        }


def _digits(value: float | None, form: str) -> Decimal | str:
    return "" if value is None else Decimal(f"{Decimal(f'{value:z.{form}}'):f}")


def _figure(rows: list[Row]) -> Any:
    import plotly.graph_objects as go

    figure = go.Figure()
    for name in dict.fromkeys(row["event"] for row in rows):
        own = [row for row in rows if row["event"] == name and row["standing"] != "missing"]
        figure.add_scatter(
            x=[float(row["distance_km"]) for row in own],
            y=[float(row["ppv_vector_mm_s"]) for row in own],
            text=[row["station"] for row in own],
            marker_symbol=[
                "circle" if row["standing"] == "final" else "triangle-up-open" for row in own
            ],
            name=escape(name),
            mode="markers",
        )
    figure.update_xaxes(title="Distance from the source (km)", type="log")
    figure.update_yaxes(title="Vector peak velocity (mm/s)", type="log")
    return figure.update_layout(title="Peak ground velocity. Triangles are lower bounds.")
