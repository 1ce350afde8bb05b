"""What may be sent."""

from typing import Any

from rest_framework import serializers

from processing.surveys import method_settings as methods
from processing.surveys.method_settings import Mark, Settings
from processing.surveys.reports.report import Choice
from processing.surveys.studies import MOST_STATIONS
from rsn.api import StrictSerializer
from rsn.errors import InputError


def _band(**more: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), min_length=2, max_length=2, **more)


def _number(text: str) -> serializers.FloatField:
    return serializers.FloatField(required=False, allow_null=True, help_text=text)


class PolarizationSettingsSerializer(StrictSerializer):
    bands_hz = serializers.ListField(
        child=_band(), required=False, help_text="By default [[2, 10], [10, 30]]."
    )
    keeps_disturbed = serializers.BooleanField(required=False)


class StretchSerializer(StrictSerializer):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()


class RatioSettingsSerializer(StrictSerializer):
    band_hz = _band(required=False, help_text="By default [0.5, 20].")
    reference = serializers.CharField(required=False, allow_blank=True, help_text="None gives H/V.")
    signal = serializers.ChoiceField(methods.SIGNALS, required=False)
    marks = StretchSerializer(many=True, required=False)
    min_magnitude = _number("Of the catalogue's events.")
    window_s = _number("By default 60 s of noise, or twice an event's S − P time.")
    smoothing = _number("Konno and Ohmachi's b: by default 20, and 40 for H/V.")
    keeps_disturbed = serializers.BooleanField(required=False)


class ArraySettingsSerializer(StrictSerializer):
    band_hz = _band(required=False, help_text="By default [2, 20].")
    method = serializers.ChoiceField(methods.BEAMS, required=False)
    window_s = _number("For waves through time. By default it follows the band.")
    dispersion_window_s = _number("By default 60 cycles of the lowest frequency.")
    averaged_windows = serializers.IntegerField(required=False, help_text="By default 5.")
    max_slowness_s_km = _number("By default it follows the array's shape.")


class ProposalSerializer(StrictSerializer):
    """Give one of `polarization`, `ratios` and `array`. It may be empty, for the defaults."""

    network = serializers.SlugField()
    name = serializers.CharField(max_length=120)
    survey = serializers.CharField(required=False, help_text="Its id. None means the sites.")
    stations = serializers.ListField(
        child=serializers.CharField(),
        max_length=MOST_STATIONS,
        default=list,
        help_text="None: all.",
    )
    start = serializers.DateTimeField(required=False, help_text="A survey's own by default.")
    end = serializers.DateTimeField(required=False)
    every_h = _number("Repeat the stretch this often, from its start onward.")
    asks_sites = serializers.BooleanField(default=True)
    polarization = PolarizationSettingsSerializer(required=False)
    ratios = RatioSettingsSerializer(required=False)
    array = ArraySettingsSerializer(required=False)

    @property
    def settings(self) -> Settings:
        kinds = methods.PolarizationSettings, methods.RatioSettings, methods.ArraySettings
        chosen = [kind for kind in kinds if kind.name in self.validated_data]
        if len(chosen) != 1:
            raise InputError("Give one of polarization, ratios and array.")
        given = self.validated_data[chosen[0].name]
        return chosen[0](**{name: _frozen(value) for name, value in given.items()})


class NewSurveySerializer(StrictSerializer):
    network = serializers.SlugField()
    name = serializers.CharField(max_length=120)


class ChoiceSerializer(StrictSerializer):
    passed_over = ("page", "page_size")

    station = serializers.CharField(required=False)
    frequency_hz = serializers.FloatField(
        required=False, min_value=0.01, max_value=1000, help_text="For the map of amplification."
    )
    azimuth_deg = serializers.FloatField(required=False, min_value=0, max_value=360)

    def choice(self, stations: list[str]) -> Choice:
        self.is_valid(raise_exception=True)
        if self.validated_data.get("station", stations[0]) not in stations:
            raise InputError(f"The study's stations are {', '.join(stations)}.")
        if any(value != value for value in self.validated_data.values()):
            raise InputError("Give the frequency and the azimuth as numbers.")
        return Choice(**self.validated_data)


class TableReadingSerializer(StrictSerializer):
    time_zone = serializers.CharField(required=False, help_text="By default the network's.")
    date_order = serializers.CharField(required=False, help_text="dmy or mdy.")
    encoding = serializers.CharField(required=False)


def _frozen(value: Any) -> Any:
    if isinstance(value, dict):
        return Mark(**value)
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
