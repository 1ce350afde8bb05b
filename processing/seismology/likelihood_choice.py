"""Locating by least squares where the picks bear that out, and by EDT where they do not."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from processing.seismology.location import Location, LocatorSettings, Observation, locate
from processing.seismology.search_volume import SearchVolume
from processing.seismology.travel_times import TravelTimes

_DEVIATION_OVER_MEDIAN = 1.48


def locate_as_fits(
    observations: Sequence[Observation],
    travel_times: TravelTimes,
    volume: SearchVolume,
    settings: LocatorSettings,
) -> tuple[Location, LocatorSettings]:
    """With the settings that reproduce it. Only least squares has errors of the right size.

    Where picks scatter more than the model error allows, EDT gets their scatter in its place.
    """
    settings = replace(settings, likelihood="l2")
    location = locate(observations, travel_times, volume, settings)
    if not {"poor_fit", "pick_disagrees"} & {one.code for one in location.warnings}:
        return location, settings
    typical_s = median(abs(fit.residual_s) for fit in location.fits if fit.used)
    error_s = max(settings.model_error_s, round(_DEVIATION_OVER_MEDIAN * typical_s, 3))
    settings = replace(settings, likelihood="edt", model_error_s=error_s)
    return locate(observations, travel_times, volume, settings), settings
