"""Locations drawn into one HTML file that needs no server and no network."""

import html
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from processing.events.pick_tables import PickedEvent, Station
from processing.seismology.geometry import LocalPlane
from processing.seismology.location import Location
from rsn.output import write_plot

_SAMPLES_IN_ALL = 20_000
_TITLES = ("Map", "Section, looking west", "Section, looking north", "Residuals")
_AXES = (
    ("East (km)", "North (km)"),
    ("North (km)", "Depth below sea level (km)"),
    ("East (km)", "Depth below sea level (km)"),
    ("Distance (km)", "Residual (s): P as circles, S as squares"),
)
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
# Which of east, north and depth each picture of the volume shows, and where it is
_VIEWS = (((0, 1), (1, 1)), ((1, 2), (1, 2)), ((0, 2), (2, 1)))


def plot_locations(
    path: Path,
    located: Sequence[tuple[PickedEvent, Location]],
    stations: Mapping[str, Station],
    plane: LocalPlane,
) -> None:
    figure = make_subplots(2, 2, subplot_titles=_TITLES, vertical_spacing=0.12)
    _add_stations(figure, stations, plane)
    for number, (event, location) in enumerate(located):
        colour = _COLOURS[number % len(_COLOURS)]
        _add_event(figure, event, location, plane, colour, _SAMPLES_IN_ALL // len(located))
    for index, (x_title, y_title) in enumerate(_AXES):
        place = {"row": index // 2 + 1, "col": index % 2 + 1}
        figure.update_xaxes(title=x_title, **place)
        figure.update_yaxes(
            title=y_title, autorange="reversed" if index in (1, 2) else True, **place
        )
    figure.update_yaxes(scaleanchor="x", row=1, col=1)
    centre = f"{plane.latitude:.4f}°, {plane.longitude:.4f}°"
    title = f"Most likely points and samples of their probability, in km from {centre}"
    figure.update_layout(title=title)
    write_plot(figure, path)


def _in_km(points: np.ndarray, plane: LocalPlane) -> np.ndarray:
    return np.array([*plane.to_km(points[:, 0], points[:, 1]), points[:, 2]])


def _add_stations(figure: go.Figure, stations: Mapping[str, Station], plane: LocalPlane) -> None:
    places = [one.position for one in stations.values()]
    points = _in_km(np.array([(p.latitude, p.longitude, p.depth_km) for p in places]), plane)
    for (x, y), cell in _VIEWS:
        trace = go.Scatter(
            x=points[x],
            y=points[y],
            text=[html.escape(code) for code in stations],
            mode="markers",
            marker={"symbol": "triangle-up", "color": "#333", "size": 9},
            name="Stations",
            legendgroup="stations",
            showlegend=cell == (1, 1),
        )
        figure.add_trace(trace, *cell)


def _add_event(
    figure: go.Figure,
    event: PickedEvent,
    location: Location,
    plane: LocalPlane,
    colour: str,
    most_samples: int,
) -> None:
    best = location.position
    step = len(location.samples) // max(most_samples, 1) + 1
    cloud = _in_km(location.samples[::step], plane)
    peak = _in_km(np.array([(best.latitude, best.longitude, best.depth_km)]), plane)
    name = html.escape(event.name)
    shared = {"mode": "markers", "name": name, "legendgroup": name, "showlegend": False}
    for (x, y), cell in _VIEWS:
        dots = {"color": colour, "size": 2, "opacity": 0.35}
        star = {"color": colour, "size": 11, "symbol": "star", "line": {"width": 1}}
        figure.add_trace(
            go.Scatter(x=cloud[x], y=cloud[y], marker=dots, hoverinfo="skip", **shared), *cell
        )
        listed = shared | {"showlegend": cell == (1, 1)}
        figure.add_trace(go.Scatter(x=peak[x], y=peak[y], marker=star, **listed), *cell)
    symbols = ["circle" if one.phase == "P" else "square" for one in event.observations]
    residuals = go.Scatter(
        x=[fit.distance_km for fit in location.fits],
        y=[fit.residual_s for fit in location.fits],
        text=[html.escape(f"{one.site} {one.phase}") for one in event.observations],
        marker={"color": colour, "symbol": symbols},
        **shared,
    )
    figure.add_trace(residuals, 2, 2)
