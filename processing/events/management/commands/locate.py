import argparse
import sys
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from tqdm import tqdm

from processing.events.pick_tables import PickedEvent, read_picks, read_stations
from processing.events.setup import default_model_error_s
from processing.events.velocity_models import read_model
from processing.seismology.geometry import Position
from processing.seismology.location import Location, LocationError, LocatorSettings, locate
from processing.seismology.search_volume import SearchVolume
from processing.seismology.travel_times import travel_times_for
from rsn.analysis import number
from rsn.clock import from_ns
from rsn.command import RsnCommand, check_writable
from rsn.errors import InputError
from rsn.output import add_output_arguments, as_text
from rsn.tables import add_table_arguments, table_options

# Each column's decimals in a table, and in CSV
_DECIMALS = {
    "latitude": (5, 7),
    "longitude": (5, 7),
    "depth_km": (3, 4),
    "rms_s": (3, 5),
    "semi_major_km": (3, 4),
    "gap_deg": (0, 1),
}


class Command(RsnCommand):
    help = "Locate events from tables of stations, layers and picks, with no server."
    uses_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        for name in ("stations", "model", "picks"):
            parser.add_argument(f"--{name}", type=Path, required=True, metavar="FILE")
        parser.add_argument(
            "--likelihood",
            choices=["l2", "edt"],
            default="edt",
            help="least squares, or (the default) equal differential time, for wrong picks",
        )
        parser.add_argument(
            "--model-error", type=number, metavar="S", help="default: from the network's size"
        )
        volume = parser.add_argument_group("search volume (by default, well beyond the stations)")
        volume.add_argument("--centre", type=_pair, metavar="LAT,LON")
        volume.add_argument("--half-width", type=number, metavar="KM")
        volume.add_argument(
            "--depth",
            type=_pair,
            metavar="MIN,MAX",
            help="km below sea level, as --depth=-1,5; equal ones fix it",
        )
        add_output_arguments(parser)
        add_table_arguments(parser)

    def handle(self, *, picks: Path, plot: Path | None, **options: Any) -> None:
        if plot:
            check_writable(plot)
        table = table_options(options)
        stations = read_stations(options["stations"], table)
        model = read_model(options["model"], options["model"].name, table)
        events, passed_over = read_picks(picks, stations, table)
        if passed_over:
            self.say(f"Passed over, as not first arrivals: {', '.join(sorted(passed_over))}.")
        picked = {one.site for event in events for one in event.observations}
        used = {code: one for code, one in stations.items() if code in picked} or stations
        travel_times = travel_times_for(model)
        volume, settings = _search([one.position for one in used.values()], travel_times, options)
        located, faults = [], []
        for event in tqdm(events, "Locating", unit="event", disable=None, leave=False):
            try:
                located.append((event, locate(event.observations, travel_times, volume, settings)))
            except LocationError as error:
                faults.append(
                    f"{picks.name}, event {event.name} (from row {event.rows[0]}): {error}"
                )
        self._report(located, options["format"])
        if plot and located:
            from processing.events.location_plot import plot_locations

            plot_locations(plot, located, used, volume.plane)
        if faults:
            sys.stdout.flush()
            raise InputError("\n".join(faults))

    def _report(self, located: list[tuple[PickedEvent, Location]], form: str) -> None:
        if located:
            self.stdout.write(as_text([_row(*one, form) for one in located], form))
        for event, location in located:
            for warning in location.warnings:
                self.say(f"{event.name}: {warning.message}")


def _search(
    sensors: list[Position], travel_times: Any, options: dict[str, Any]
) -> tuple[SearchVolume, LocatorSettings]:
    volume, fixed_depth_km = SearchVolume.around(sensors), None
    error_s = options["model_error"]
    given = {}
    if options["centre"]:
        given["latitude"], given["longitude"] = options["centre"]
    if options["half_width"] is not None:
        given["half_width_km"] = options["half_width"]
    if options["depth"] and options["depth"][0] == options["depth"][1]:
        fixed_depth_km = options["depth"][0]
    elif options["depth"]:
        given["min_depth_km"], given["max_depth_km"] = options["depth"]
    try:
        if error_s is None:
            error_s = default_model_error_s(sensors, travel_times)
        return replace(volume, **given), LocatorSettings(
            options["likelihood"], error_s, fixed_depth_km
        )
    except ValueError as error:
        raise InputError(str(error)) from error


def _row(event: PickedEvent, location: Location, form: str) -> dict[str, Any]:
    position = location.position
    figures = (
        *(position.latitude, position.longitude, position.depth_km),
        *(location.rms_s, location.ellipsoid.semi_major_km, location.gap_deg),
    )
    time = f"{from_ns(location.time_ns):%Y-%m-%dT%H:%M:%S.%f}"
    return {
        "event": event.name,
        "time": f"{time if form == 'csv' else time[:-3]}Z",
        **{
            name: Decimal(f"{value:z.{decimals[form == 'csv']}f}")
            for (name, decimals), value in zip(_DECIMALS.items(), figures, strict=True)
        },
        "at_edge": int(location.at_edge),
        "picks": sum(fit.used for fit in location.fits),
        "warnings": " ".join(warning.code for warning in location.warnings),
    }


def _pair(text: str) -> tuple[float, float]:
    first, comma, second = text.partition(",")
    if not comma:
        raise argparse.ArgumentTypeError(f"{text!r} is not two numbers with a comma between")
    return number(first), number(second)
